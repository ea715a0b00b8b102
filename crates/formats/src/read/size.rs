//! Refuses a file that is past the limits before it is read into memory.

use std::io::{BufRead, Read};
use std::path::Path;

use super::{Kind, vrplib, workbook};
use crate::draft::MOST_WITH_COORDINATES;
use crate::error::Result;

const HEAD: u64 = 64 << 10;
/// Room for titles and empty rows.
const SPARE_LINES: usize = 1000;

/// Passes whatever it cannot judge or read: the reader proper has the last word.
pub fn screen_size(mut file: impl BufRead, path: &Path) -> Result<()> {
    let mut head = Vec::new();
    if file.by_ref().take(HEAD).read_to_end(&mut head).is_err() || workbook::is_workbook(&head) {
        return Ok(());
    }
    let text = String::from_utf8_lossy(&head);
    if Kind::of(path, &text) == Kind::Vrplib {
        return vrplib::screen_dimension(text.rsplit_once('\n').map_or("", |(whole_lines, _)| whole_lines));
    }
    let mut lines = head.iter().filter(|&&byte| byte == b'\n').count();
    while let Ok(length @ 1..) = file.skip_until(b'\n') {
        lines += usize::from(length > 2);
        ensure!(
            lines <= MOST_WITH_COORDINATES + SPARE_LINES,
            TooLarge,
            "there are over {MOST_WITH_COORDINATES} stops, which is the limit"
        );
    }
    Ok(())
}
