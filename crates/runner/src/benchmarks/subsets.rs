//! The 150 stand-ins for Tables VI to VIII: vertices drawn from TSPLIB files.

use std::sync::LazyLock;

use serde::Deserialize;

use cmtrp_formats::Draft;

pub static SUBSETS: LazyLock<Vec<Subset>> =
    LazyLock::new(|| super::embedded(include_str!("../../data/subsets.csv")));

#[derive(Debug, Deserialize)]
pub struct Subset {
    pub name: String,
    pub source: String,
    pub vehicles: usize,
    /// Ids in the source file. The first is the depot.
    nodes: String,
}

impl Subset {
    pub fn vertices(&self) -> usize {
        self.nodes.split_whitespace().count()
    }

    /// `source` is the catalogued file, whose hash was checked: its ids run from 1.
    pub fn draw_from(&self, source: &Draft) -> Draft {
        let positions = source.positions().expect("the sources have coordinates");
        let point = |id: &str| positions[id.parse::<usize>().expect("ids are numbers") - 1];
        let points = self.nodes.split_whitespace().map(point).collect();
        Draft::plane(points).with_fleet(self.vehicles, None, "the subset's definition")
    }
}
