//! Vehicles that differ, as a table gives them.

use crate::clock::Span;
use crate::error::Message;

/// A row for each kind of vehicle. [`FleetTable::read`] makes one, for [`Settings::fleet`](crate::Settings::fleet).
#[derive(Clone, Debug, PartialEq)]
pub struct FleetTable {
    pub(crate) rows: Vec<FleetRow>,
    /// To follow "from".
    pub(crate) origin: &'static str,
    /// Whether it is part of a benchmark file, whose vehicles have only numbers.
    pub(crate) is_numbered: bool,
    pub(crate) notes: Vec<Message>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct FleetRow {
    pub id: String,
    pub count: usize,
    /// The ids of the start and of the end.
    pub depots: [Option<String>; 2],
    pub capacity: Option<f64>,
    /// With the row's line.
    pub shift: Span,
}

impl FleetTable {
    /// One vehicle for each of `rows`, numbered from 1.
    pub(crate) fn numbered(rows: impl IntoIterator<Item = FleetRow>) -> Self {
        let rows = (1..).zip(rows).map(|(number, row): (usize, _)| FleetRow {
            id: number.to_string(),
            count: 1,
            ..row
        });
        Self { rows: rows.collect(), origin: "the file", is_numbered: true, notes: Vec::new() }
    }

    pub(crate) fn has_capacity(&self) -> bool {
        self.rows.iter().any(|row| row.capacity.is_some())
    }
}
