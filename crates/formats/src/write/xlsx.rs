//! The CSV plan as a workbook, in which no setting of the reader's Excel can garble accents or decimals.

use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};

use super::{COLUMNS, Plan};
use crate::settings::Role;

/// Excel's limit, in characters.
const LONGEST_CELL: usize = 32_767;
/// In pixels.
const WIDEST_COLUMN: u32 = 350;

pub fn render(plan: &Plan) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    let formats = Formats { header: Format::new().set_bold(), time: Format::new().set_num_format("0.00") };
    stops(workbook.add_worksheet().set_name("Plan")?, plan, &formats)?;
    summary(workbook.add_worksheet().set_name("Summary")?, plan, &formats)?;
    workbook.save_to_buffer()
}

struct Formats {
    header: Format,
    time: Format,
}

fn stops(sheet: &mut Worksheet, plan: &Plan, formats: &Formats) -> Result<(), XlsxError> {
    let instance = plan.instance;
    let headers: Vec<String> = COLUMNS.map(String::from).into_iter().chain(plan.carried_headers()).collect();
    sheet.write_row_with_format(0, 0, &headers, &formats.header)?;
    let is_numeric: Vec<bool> = (instance.sheet.iter())
        .flat_map(|sheet| {
            sheet
                .carried()
                .map(|column| sheet.roles.iter().any(|&(role, at)| at == column && role != Role::Depot))
        })
        .collect();
    for (row, visit) in (1..).zip(plan.visits()) {
        sheet.write_row(row, 0, [visit.vehicle as f64, visit.order as f64])?;
        write_cell(sheet, (row, 2), &instance.label(visit.vertex))?;
        sheet.write_with_format(row, 3, visit.arrival, &formats.time)?.write(row, 4, visit.load)?;
        for ((column, text), &is_numeric) in
            (5..=u16::MAX).zip(instance.carried(visit.vertex)).zip(&is_numeric)
        {
            // The reader has refused any comma here that could mark thousands.
            match text.replace(',', ".").parse::<f64>() {
                Ok(number) if is_numeric && number.is_finite() => drop(sheet.write(row, column, number)?),
                _ => write_cell(sheet, (row, column), text)?,
            }
        }
    }
    sheet.autofilter(0, 0, plan.visits().count() as u32, headers.len() as u16 - 1)?.set_freeze_panes(1, 0)?;
    sheet.set_autofit_max_width(WIDEST_COLUMN).autofit();
    // Fitting measures all of an arrival's digits, of which two decimals are shown.
    sheet.set_column_width(3, 11)?;
    Ok(())
}

/// A number only if that reads back as the same text, so `007` and long codes stay as they are.
fn write_cell(sheet: &mut Worksheet, (row, column): (u32, u16), text: &str) -> Result<(), XlsxError> {
    match text.parse::<f64>() {
        Ok(number) if number.is_finite() && text.len() < 12 && number.to_string() == text => {
            sheet.write(row, column, number)
        }
        _ => sheet.write_string(row, column, text.chars().take(LONGEST_CELL).collect::<String>()),
    }
    .map(drop)
}

fn summary(sheet: &mut Worksheet, plan: &Plan, formats: &Formats) -> Result<(), XlsxError> {
    let unit = plan.instance.time_unit.map_or(String::new(), |unit| format!(" ({})", unit.symbol()));
    let waits = [
        (if plan.instance.problem.driving_weight() > 0.0 { "Cost" } else { "Total wait" }, plan.verdict.cost),
        ("Mean wait", plan.mean_wait()),
        ("Longest wait", plan.longest_wait()),
    ];
    for (row, (name, value)) in (0..).zip(waits) {
        sheet.write_with_format(row, 0, format!("{name}{unit}"), &formats.header)?;
        sheet.write_with_format(row, 1, value, &formats.time)?;
    }
    sheet.write_row_with_format(
        4,
        0,
        ["Vehicle", "Stops", "Load", &format!("Last arrival{unit}")],
        &formats.header,
    )?;
    for (number, trip) in (1u32..).zip(&plan.verdict.trips) {
        let [load, arrival] =
            [&trip.loads, &trip.arrivals].map(|values| values.last().copied().unwrap_or(0.0));
        sheet.write_row(4 + number, 0, [f64::from(number), trip.arrivals.len() as f64, load])?;
        sheet.write_with_format(4 + number, 3, arrival, &formats.time)?;
    }
    sheet.autofit();
    Ok(())
}
