//! Decimal numbers as integers.

use std::fmt;

use crate::Result;

/// Times, costs and duals count in units of 10⁻¹².
pub const DECIMALS: u32 = 12;
pub const ONE: i128 = 10i128.pow(DECIMALS);
/// No number in a file is larger. With the limits on customers, priorities and cuts, no sum over one plan then
/// reaches 2¹²⁷.
pub const LARGEST: i128 = 10i128.pow(15);

/// A number, rounded down and rounded up.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Range {
    pub low: i128,
    pub high: i128,
}

/// `word` in units of 10 to the power of minus `decimals`, which is at most 18.
pub fn parse(word: &str, decimals: u32) -> Result<Range> {
    let read = || {
        let (mantissa, exponent) = word.split_once(['e', 'E']).unwrap_or((word, "0"));
        let unsigned = mantissa.strip_prefix('-').unwrap_or(mantissa);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let digits = [whole, fraction].concat();
        (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())).then_some(())?;
        // So many digits stand before the point, once the number is in units.
        let before = whole.len() as i64 + i64::from(exponent.parse::<i16>().ok()?) + i64::from(decimals);
        let (kept, dropped) = digits.split_at(before.clamp(0, digits.len() as i64) as usize);
        let shift = 10i128.checked_pow((before - kept.len() as i64).max(0) as u32)?;
        let low = format!("0{kept}").parse::<i128>().ok()?.checked_mul(shift)?;
        (low <= LARGEST * 10i128.pow(decimals)).then_some(())?;
        let high = low + i128::from(dropped.bytes().any(|byte| byte != b'0'));
        Some(if unsigned == mantissa { Range { low, high } } else { Range { low: -high, high: -low } })
    };
    read().ok_or_else(|| format!("{:.40} is not a number, or is over 10^15", word))
}

pub fn non_negative(word: &str, decimals: u32) -> Result<Range> {
    parse(word, decimals)
        .and_then(|range| if range.low >= 0 { Ok(range) } else { Err(format!("{word:.40} is negative")) })
}

pub fn whole(word: &str) -> Result<usize> {
    word.parse::<u32>().map(|number| number as usize).map_err(|_| format!("{word:.40} is not a whole number"))
}

/// An exact number. It prints with up to twelve decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Decimal(pub(crate) i128);

impl fmt::Display for Decimal {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let text =
            format!("{}{}.{:012}", if self.0 < 0 { "-" } else { "" }, self.0.abs() / ONE, self.0.abs() % ONE);
        formatter.write_str(text.trim_end_matches('0').trim_end_matches('.'))
    }
}
