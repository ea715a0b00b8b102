//! Refuses a file that is past the limits before it is read into memory.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use anyhow::{Result, ensure};

use super::{Kind, MOST_WITH_COORDINATES, vrplib};

/// A smaller file is read at once anyway.
const LARGE_FILE: u64 = 4 << 20;
const HEAD: u64 = 64 << 10;
/// Room for titles and empty rows.
const SPARE_LINES: usize = 1000;

/// Passes whatever it cannot judge: the reader proper has the last word.
pub fn screen(path: &Path) -> Result<()> {
    let is_large = path.metadata().is_ok_and(|file| file.is_file() && file.len() > LARGE_FILE);
    let (true, Ok(file)) = (is_large, File::open(path)) else { return Ok(()) };
    let (mut reader, mut head) = (BufReader::new(file), Vec::new());
    reader.by_ref().take(HEAD).read_to_end(&mut head)?;
    let text = String::from_utf8_lossy(&head);
    if Kind::of(path, &text) == Kind::Vrplib {
        return vrplib::screen_dimension(text.rsplit_once('\n').map_or("", |(whole_lines, _)| whole_lines));
    }
    let mut lines = head.iter().filter(|&&byte| byte == b'\n').count();
    while let length @ 1.. = reader.skip_until(b'\n')? {
        lines += usize::from(length > 2);
        ensure!(
            lines <= MOST_WITH_COORDINATES + SPARE_LINES,
            "there are over {MOST_WITH_COORDINATES} stops, which is the limit"
        );
    }
    Ok(())
}
