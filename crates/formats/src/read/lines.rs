//! Reads the lines of a large text on all cores.

use std::panic::resume_unwind;
use std::sync::Mutex;
use std::thread;

/// A smaller text is read sooner than threads start.
const LEAST_BYTES_OF_A_THREAD: usize = 1 << 18;

fn threads_for(bytes: usize) -> usize {
    thread::available_parallelism().map_or(1, usize::from).min(bytes / LEAST_BYTES_OF_A_THREAD).max(1)
}

/// The result of `work` for each part, in order, with a thread for each. Those that start do the work of any that cannot.
fn on_threads<P: Send, T: Send>(parts: Vec<P>, work: impl Fn(P) -> T + Sync) -> impl Iterator<Item = T> {
    let (helpers, queue) = (parts.len().saturating_sub(1), Mutex::new(parts.into_iter().enumerate()));
    let next = || queue.lock().ok()?.next();
    let drain = || Vec::from_iter(std::iter::from_fn(next).map(|(at, part)| (at, work(part))));
    let mut done = thread::scope(|scope| {
        let threads =
            Vec::from_iter((0..helpers).flat_map(|_| thread::Builder::new().spawn_scoped(scope, drain)));
        let mut done = drain();
        done.extend(
            threads.into_iter().flat_map(|thread| thread.join().unwrap_or_else(|panic| resume_unwind(panic))),
        );
        done
    });
    done.sort_by_key(|&(at, _)| at);
    done.into_iter().map(|(_, result)| result)
}

/// A square of numbers, each of whose rows `read` fills from a line. Fresh memory is slow, so nothing is copied.
/// `None` if `read` gives that.
pub fn square(lines: &[&str], read: impl Fn(&str, &mut [f64]) -> Option<()> + Sync) -> Option<Vec<f64>> {
    let (size, bytes) = (lines.len(), lines.iter().map(|line| line.len()).sum::<usize>());
    // A short file must not claim the memory of a large square.
    (size > 0 && bytes / size >= size).then_some(())?;
    let (mut cells, share) = (vec![0.0; size * size], size.div_ceil(threads_for(bytes)));
    on_threads(lines.chunks(share).zip(cells.chunks_mut(share * size)).collect(), |(lines, cells)| {
        lines.iter().zip(cells.chunks_mut(size)).try_for_each(|(line, row)| read(line, row))
    })
    .collect::<Option<()>>()?;
    Some(cells)
}

/// The result of `read` for each line, in order. `None` from `read` ends the reading.
pub fn each<'a, T: Send>(text: &'a str, read: impl Fn(&'a str) -> Option<T> + Sync) -> Option<Vec<T>> {
    let share = text.len() / threads_for(text.len());
    let (mut parts, mut rest) = (Vec::new(), text);
    while let Some(end) = rest.as_bytes().iter().skip(share).position(|&byte| byte == b'\n') {
        let (part, later) = rest.split_at(share + end + 1);
        parts.push(part);
        rest = later;
    }
    parts.push(rest);
    let results = on_threads(parts, |part| part.lines().map(&read).collect::<Option<Vec<T>>>());
    Some(results.collect::<Option<Vec<_>>>()?.into_iter().flatten().collect())
}

/// The number at the start of `bytes`, and its length, if it is up to 15 plain digits with at most one `mark` among
/// them. Both parts are then exact, so their quotient is what `str::parse` gives.
#[inline]
pub fn plain_number(bytes: &[u8], mark: u8) -> Option<(f64, usize)> {
    const POWERS: [f64; 16] =
        [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
    let (mut whole, mut length) = (0i64, 0);
    let mut digits = |length: &mut usize| {
        let first = *length;
        while let Some(digit @ 0..=9) = bytes.get(*length).map(|byte| byte.wrapping_sub(b'0')) {
            whole = whole.wrapping_mul(10).wrapping_add(digit.into());
            *length += 1;
        }
        *length - first
    };
    let before = digits(&mut length);
    let has_mark = bytes.get(length) == Some(&mark);
    length += usize::from(has_mark);
    let after = if has_mark { digits(&mut length) } else { 0 };
    (before > 0 && before + after < POWERS.len() && has_mark == (after > 0))
        .then(|| (whole as f64 / POWERS[after], length))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn a_plain_number_is_what_parse_gives(word in "[0-9]{1,9}(\\.[0-9]{1,9})?") {
            let expected = (word.replace('.', "").len() <= 15).then(|| (word.parse().unwrap(), word.len()));
            prop_assert_eq!(plain_number(format!("{word},1").as_bytes(), b'.'), expected);
        }
    }

    #[test]
    fn a_square_keeps_its_rows_across_threads() {
        let texts = Vec::from_iter((0..1001).map(|row| format!("{row:1001}")));
        let lines = Vec::from_iter(texts.iter().map(String::as_str));
        let cells =
            square(&lines, |line, row| line.trim().parse().ok().map(|value| row.fill(value))).unwrap();
        assert!(cells.iter().enumerate().all(|(at, &cell)| cell == (at / 1001) as f64));
        assert_eq!(square(&lines, |line, _| (line.trim() != "900").then_some(())), None);
    }

    #[test]
    fn lines_keep_their_order_across_threads() {
        let text: String = (0..200_000).map(|line| format!("{line}\n")).collect();
        assert_eq!(each(&text, |line| line.parse().ok()), Some(Vec::from_iter(0..200_000)));
        assert_eq!(each(&text, |line| (line != "7").then_some(())), None);
    }
}
