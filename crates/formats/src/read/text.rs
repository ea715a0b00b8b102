//! Turns a file's bytes into text, however it was saved.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::foreign;
use crate::draft::LARGEST_NUMBER;
use crate::error::Result;
use crate::words::quoted;

/// UTF-8, UTF-16 or else Windows-1252, with every line ended by `\n`.
pub fn decode(bytes: Vec<u8>) -> Result<String> {
    foreign::screen_bytes(&bytes)?;
    let marked = Encoding::for_bom(&bytes).or(match bytes[..] {
        [1..=255, 0, 1..=255, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=255, 0, 1..=255, ..] => Some((UTF_16BE, 0)),
        _ => None,
    });
    let mut text = match marked {
        Some((encoding, mark)) => encoding.decode_without_bom_handling(&bytes[mark..]).0.into_owned(),
        None => String::from_utf8(bytes).unwrap_or_else(|error| {
            WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned()
        }),
    };
    // Old DOS tools end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches(['\u{1a}', '\0']).len());
    ensure!(!text.contains('\0'), Unsupported, "this is not a text file; save it as CSV or as a workbook");
    ensure!(!text.trim().is_empty(), "the file is empty");
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    Ok(text)
}

/// A finite number of any sign. `what` names it in the error.
pub fn number(word: &str, what: &str) -> Result<f64> {
    match word.parse::<f64>() {
        // Adding zero turns -0.0 into 0.0.
        Ok(value) if value.abs() <= LARGEST_NUMBER => Ok(value + 0.0),
        Ok(value) if value.is_finite() => {
            bail!(TooLarge, "the {what} {} is too large; the limit is 1e15", quoted(word))
        }
        _ => bail!("the {what} {} is not a number", quoted(word)),
    }
}

/// A finite number of 0 or more.
pub fn non_negative(word: &str, what: &str) -> Result<f64> {
    let value = number(word, what)?;
    ensure!(value >= 0.0, "the {what} {value} is negative; it must be 0 or more");
    Ok(value)
}

pub fn whole(word: &str, what: &str) -> Result<usize> {
    let value = non_negative(word, what)?;
    ensure!(value.fract() == 0.0, "the {what} {value} is not a whole number");
    Ok(value as usize)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_and_line_end_gives_the_same_text() {
        let utf16 =
            |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
        for bytes in [
            "Café\nb\n".into(),
            "\u{feff}Café\r\nb\r\n\u{1a}".into(),
            b"Caf\xe9\rb\r".to_vec(),
            utf16("\u{feff}Café\r\nb\n", u16::to_le_bytes),
            utf16("\u{feff}Café\nb\n", u16::to_be_bytes),
            utf16("Café\nb\n", u16::to_le_bytes),
        ] {
            assert_eq!(decode(bytes).unwrap(), "Café\nb\n");
        }
    }

    #[test]
    fn archives_and_empty_files_are_named_as_such() {
        assert!(
            decode(b"PK\x03\x04\x14\0\0\0x".to_vec()).unwrap_err().to_string().contains("not a text file")
        );
        assert_eq!(decode(b" \n".to_vec()).unwrap_err().to_string(), "the file is empty");
    }
}
