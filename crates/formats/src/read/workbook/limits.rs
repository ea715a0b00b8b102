//! Refuses a workbook that would unpack beyond the limits, before it takes any memory.

use std::io::{BufReader, Cursor, Read};

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::damaged;
use crate::error::{Error, Result};

/// Room for a million stops of ten columns.
pub const MOST_BYTES: u64 = 500_000_000;
/// What calamine holds for each cell of an OpenDocument sheet, empty or not: a value and a formula.
const BYTES_OF_A_CELL: u64 = 56;

pub enum Container {
    Xlsx,
    Xlsb,
    Ods,
}

pub fn too_large() -> Error {
    let megabytes = MOST_BYTES / 1_000_000;
    error!(TooLarge, "the workbook unpacks to over {megabytes} MB, which is the limit; save the sheet as CSV")
}

pub fn screen(bytes: &[u8]) -> Result<Container> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut total = 0u64;
    for index in 0..archive.len() {
        total = total.saturating_add(archive.by_index_raw(index).map_err(damaged)?.size());
    }
    if total > MOST_BYTES {
        return Err(too_large());
    }
    let mut container = None;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let (name, stated) = (String::from_utf8_lossy(part.name_raw()).to_lowercase(), part.size());
        let mut content = part.take(stated + 1);
        if name.ends_with("content.xml") {
            container = container.or(Some(Container::Ods));
            screen_repeats(&mut content)?;
        } else if name.ends_with("workbook.xml") {
            container = Some(Container::Xlsx);
        } else if name.ends_with("workbook.bin") {
            container = Some(Container::Xlsb);
        }
        std::io::copy(&mut content, &mut std::io::sink()).map_err(damaged)?;
        if content.limit() == 0 {
            return Err(damaged("a part is larger than it says"));
        }
    }
    container
        .ok_or_else(|| error!(Unsupported, "this is a zip archive, not a text file or a workbook; unpack it"))
}

/// OpenDocument lets a cell, a row or a space stand for any number of them, and calamine spells them all out.
fn screen_repeats(content: impl Read) -> Result<()> {
    let (mut reader, mut buffer) = (quick_xml::Reader::from_reader(BufReader::new(content)), Vec::new());
    // Of the sheet so far: the rows and columns that are passed, and those up to the last filled cell.
    let ([mut rows, mut columns], [mut height, mut width]) = ([0u64; 2], [0u64; 2]);
    let ([mut row_copies, mut cell_copies], mut bytes) = ([1u64; 2], 0u64);
    loop {
        let mut text = 0;
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(tag) | Event::Empty(tag) => match tag.local_name().as_ref() {
                "table" => {
                    bytes = bytes.saturating_add(height * width * BYTES_OF_A_CELL);
                    (rows, height, width) = (0, 0, 0);
                }
                "table-row" => {
                    row_copies = repeats(&tag, "table:number-rows-repeated");
                    (rows, columns) = (rows.saturating_add(row_copies), 0);
                }
                "table-cell" | "covered-table-cell" => {
                    cell_copies = repeats(&tag, "table:number-columns-repeated");
                    columns = columns.saturating_add(cell_copies);
                    let is_content = |name: &str| name.starts_with("office:") || name == "table:formula";
                    if tag.attributes().flatten().any(|attribute| is_content(attribute.key.as_ref())) {
                        (height, width) = (rows, width.max(columns));
                        // A value may stand in an attribute; a short one fits into the cell.
                        text = tag.len().saturating_sub(200) as u64;
                    }
                }
                "s" => text = repeats(&tag, "text:c"),
                _ => {}
            },
            Event::Text(words) => text = words.len() as u64,
            Event::Eof => return Ok(()),
            _ => {}
        }
        bytes = bytes.saturating_add(text.saturating_mul(row_copies).saturating_mul(cell_copies));
        if bytes.saturating_add(height.saturating_mul(width).saturating_mul(BYTES_OF_A_CELL)) > MOST_BYTES {
            return Err(too_large());
        }
        buffer.clear();
    }
}

fn repeats(tag: &BytesStart, name: &str) -> u64 {
    let attribute = tag.try_get_attribute(name).ok().flatten();
    attribute.and_then(|attribute| attribute.value.trim().parse().ok()).unwrap_or(1)
}
