//! A row for each stop, with the spreadsheet's own columns after ours.

use super::{COLUMNS, Plan};
use crate::words::{as_text, trimmed};

pub fn render(plan: &Plan) -> Vec<u8> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let mut write = |cells: &mut dyn Iterator<Item = String>| {
        writer.write_record(cells.map(|cell| as_text(&cell).into_owned())).expect("writing to memory");
    };
    write(&mut COLUMNS.map(String::from).into_iter().chain(plan.carried_headers()));
    for visit in plan.visits() {
        let numbers = [visit.vehicle, visit.order].map(|number| number.to_string());
        let ours = [plan.instance.label(visit.vertex), trimmed(visit.arrival, 6), trimmed(visit.load, 9)];
        write(
            &mut numbers
                .into_iter()
                .chain(ours)
                .chain(plan.instance.carried(visit.vertex).map(str::to_owned)),
        );
    }
    writer.into_inner().expect("writing to memory")
}
