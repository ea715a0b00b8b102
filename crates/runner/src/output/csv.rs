//! A row for each stop, with the spreadsheet's own columns after ours.

use super::Plan;
use crate::table::{Table, trimmed};

const COLUMNS: [&str; 5] = ["vehicle", "order", "stop", "arrival", "load"];

/// The spreadsheet's headers, renamed where they would repeat one of ours.
pub fn carried_headers<'a>(plan: &'a Plan) -> impl Iterator<Item = String> + 'a {
    let renamed = |(header, _): &(String, usize)| {
        if COLUMNS.iter().any(|ours| header.eq_ignore_ascii_case(ours)) {
            format!("{header} (input)")
        } else {
            header.clone()
        }
    };
    plan.instance.sheet.iter().flat_map(|sheet| &sheet.carried).map(renamed)
}

pub fn render(plan: &Plan) -> String {
    let mut table = Table::new(COLUMNS.map(String::from).into_iter().chain(carried_headers(plan)));
    for visit in plan.visits() {
        let numbers = [visit.vehicle, visit.order].map(|number| number.to_string());
        let ours = [plan.instance.label(visit.vertex), trimmed(visit.arrival, 6), trimmed(visit.load, 9)];
        table.push(
            numbers.into_iter().chain(ours).chain(plan.instance.carried(visit.vertex).map(str::to_owned)),
        );
    }
    table.csv()
}
