//! How near other readings of the paper's pseudocode come to its printed tables.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use cmtrp_formats::internal::fixed;
use serde::Serialize;

use super::description::ReadingsSpec;
use super::figures::{Estimator, mean_gap};
use super::filled::as_shown;
use super::page::{budget, provenance};
use super::replication::Replication;
use super::sample::Side;
use crate::table::Table;
use crate::views::document::Document;

#[derive(Serialize)]
pub struct Fit {
    pub name: String,
    /// The figure of each column of the description.
    pub by_title: BTreeMap<String, Option<f64>>,
    /// The figure by which the readings are sorted.
    pub distance: f64,
}

#[derive(Serialize)]
pub struct Readings {
    pub printed: Fit,
    /// The constant multiple of the best known, and its fit. It is a yardstick, since it needs no search at all.
    pub factor: f64,
    pub multiple: Fit,
    /// The nearest first.
    pub readings: Vec<Fit>,
}

impl Readings {
    pub fn of(spec: &ReadingsSpec, replication: &Replication) -> Result<Self> {
        let fit = |name: String, config: usize, side: Side| {
            let replication = Replication { config: Some(config), ..*replication };
            let mut by_title = BTreeMap::new();
            for column in &spec.columns {
                by_title
                    .insert(column.title.clone(), Estimator::new(&column.figure, &replication)?.value(side)?);
            }
            let distance =
                by_title.get(&spec.sorted_by).context("readings: sorted_by is not the title of a column")?;
            anyhow::Ok(Fit { name, distance: distance.unwrap_or(f64::INFINITY), by_title })
        };

        let study = replication.study;
        let configs = study.active_configs();
        let mut readings = Vec::new();
        for &config in &configs {
            readings.push(fit(study.configs[config].label.clone(), config, Side::Ours)?);
        }
        readings.sort_by(|a, b| a.distance.total_cmp(&b.distance));

        // The printed values and the best known are the same beside any configuration.
        let any = Replication { config: Some(configs[0]), ..*replication };
        let tables = spec.multiple_of.iter().map(|id| any.table(id)).collect::<Result<Vec<_>>>()?;
        let gap =
            mean_gap(&tables, Side::Paper)?.context("readings: multiple_of has no best-known values")?;
        let factor = as_shown(1.0 + gap / 100.0, 2);
        Ok(Self {
            printed: fit("As printed".into(), configs[0], Side::Paper)?,
            factor,
            multiple: fit(format!("{factor:.2} × the best known"), configs[0], Side::Multiple(factor))?,
            readings,
        })
    }

    /// `readings.csv`: the paper's own figures, the constant multiple, and then the readings.
    pub fn table(&self, spec: &ReadingsSpec) -> Table {
        let titles = spec.columns.iter().map(|column| column.title.as_str());
        let mut table = Table::new(["Reading"].into_iter().chain(titles));
        for fit in [&self.printed, &self.multiple].into_iter().chain(&self.readings) {
            let cells = spec.columns.iter().map(|column| fixed(fit.by_title[&column.title], 2));
            table.push([fit.name.clone()].into_iter().chain(cells));
        }
        table
    }

    pub fn page(&self, spec: &ReadingsSpec, replication: &Replication) -> Document {
        let mut document = Document::new("Readings of the pseudocode");
        replication.study.warnings.iter().for_each(|warning| document.warning(warning));
        let manifest = &replication.study.sources[0].manifest;
        let nearest = &self.readings[0];
        let conclusion = if nearest.distance < self.multiple.distance {
            "So that reading comes nearer than the constant."
        } else {
            "So no reading explains the printed costs better than a constant does."
        };
        document.text(&format!(
            "By {}, the nearest reading is \"{}\", at {:.2}. Simply taking {:.2} times the best known gives {:.2}. \
             {conclusion} The factor comes from the paper's mean gap on the same instances.",
            spec.sorted_by, nearest.name, nearest.distance, self.factor, self.multiple.distance,
        ));
        document.table("readings", self.table(spec));
        document.text(&format!("{} {}", budget(manifest), spec.legend));
        document.text(&provenance(manifest));
        document.links("The figures, and each reading's parameters:", ["readings.csv", "manifest.json"]);
        document
    }
}
