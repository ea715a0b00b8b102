//! A paper's `paper.toml`, as written. `docs/papers.md` describes each key.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::printed::Printed;
use crate::solve::AlgorithmName;

/// The version of this format.
pub const FORMAT: u32 = 1;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Description {
    pub format: u32,
    pub title: String,
    pub authors: String,
    /// The search that stands for the paper's method. Without it, every configuration of the experiment runs.
    pub algorithm: Option<AlgorithmName>,
    /// The checkpoint at which a configuration that has checkpoints is read.
    pub level: Option<u32>,
    /// Paragraphs that the page shows before the tables.
    #[serde(default)]
    pub notes: Vec<String>,
    /// The names of the CSV files of errata and of departures.
    pub errata: Option<String>,
    pub departures: Option<String>,
    /// The names of the article's LaTeX templates.
    #[serde(default)]
    pub article: Vec<String>,
    /// Our name for each instance that the paper calls otherwise.
    #[serde(default)]
    pub instances: BTreeMap<String, String>,
    pub tables: Vec<TableSpec>,
    #[serde(default)]
    pub claims: Vec<Claim>,
    pub readings: Option<ReadingsSpec>,
    pub starts: Option<StartsSpec>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TableSpec {
    /// The table's number in the paper, such as "IV".
    pub id: String,
    pub title: String,
    /// The CSV file of the printed table. Ours gets the same name.
    pub file: String,
    /// The label of the row of means.
    pub footer: Option<String>,
    pub note: Option<String>,
    /// The only search for which the table has a meaning.
    pub algorithm: Option<AlgorithmName>,
    /// What the experiment adds to the names of this table's instances.
    #[serde(default)]
    pub suffix: String,
    /// A pattern of benchmarks that replace the paper's rows, where its instances cannot be had.
    pub stand_ins: Option<String>,
    /// Where each row is a mean over another table's instances: that table's id, by the row's label.
    #[serde(default)]
    pub means_of: BTreeMap<String, String>,
    /// The columns that we fill. Any other is quoted from the paper.
    pub columns: Vec<Column>,
    #[serde(skip)]
    pub printed: Printed,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Column {
    /// The title in the printed table's header.
    pub title: String,
    #[serde(rename = "is")]
    pub measure: Measure,
    /// Replaces the paper's `level`.
    pub level: Option<u32>,
    /// Replaces the table's `suffix`.
    pub suffix: Option<String>,
    /// Replaces the title on pages, though not in the CSV file.
    pub heading: Option<String>,
}

/// What one of our columns holds.
#[derive(Clone, Debug, Deserialize, PartialEq)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Measure {
    /// The printed cell. This is for a column that needs only a `heading`.
    Quoted,
    Initial,
    Best,
    Mean,
    Improvement,
    Seconds,
    BestKnown,
    Optimum,
    /// The gap of the best cost to the best known.
    Gap,
    /// By how many percent the column `of` is above the column `above`.
    Percent {
        of: String,
        above: String,
    },
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Claim {
    /// What the article calls the claim.
    pub id: String,
    pub claim: String,
    #[serde(rename = "where")]
    pub place: String,
    /// Why no run can decide the claim. It stands in place of `test`.
    pub untestable: Option<String>,
    pub test: Option<Test>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Test {
    pub figure: Figure,
    /// What the figure is, in a few words.
    pub unit: String,
    pub holds_if: Condition,
    /// The difference from the paper's figure that still counts as the same.
    #[serde(default)]
    pub margin: f64,
    /// Which direction is good, if either is.
    pub better: Option<Direction>,
}

/// A number that is computed in the same way from the paper's tables and from ours.
#[derive(Debug, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case", deny_unknown_fields)]
pub enum Figure {
    /// The mean of a column, as the table's last row shows it.
    Mean { table: String, column: String },
    /// The mean of one column less that of another.
    Difference { table: String, column: String, minus: String },
    /// The mean of one column divided by that of another.
    Ratio { table: String, column: String, over: String },
    /// The mean distance between the means of some columns and the printed means.
    MeansOff { table: String, columns: Vec<String> },
    /// The mean gap of the best cost to the best known.
    Gap { tables: Vec<String> },
    /// The mean percentage by which a column is above another value.
    PercentAbove { tables: Vec<String>, column: String, against: Operand },
    /// The mean distance of a column from its printed value, in percent.
    PercentOff { tables: Vec<String>, column: String },
    /// The rows in which a column is below, equal to or above another value.
    Count {
        tables: Vec<String>,
        /// The labels of the rows that count. The default is all.
        #[serde(default)]
        rows: Vec<String>,
        column: String,
        is: Relation,
        against: Operand,
    },
    /// The instances on which every run found a feasible solution.
    Solved { tables: Vec<String> },
}

/// What a row's cell is compared with.
#[derive(Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Operand {
    /// Another cell of the same row.
    Column(String),
    /// The same cell as the paper prints it.
    Printed,
    Optimum,
    LowerBound,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Relation {
    Below,
    Equal,
    Above,
}

/// When a claim is true as worded.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq)]
#[serde(rename_all = "snake_case")]
pub enum Condition {
    /// Our figure is the paper's, within the margin.
    Same,
    /// Our figure is at most the paper's, plus the margin.
    NoLarger,
    /// Our count is that of all the rows.
    All,
    Above(f64),
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum Direction {
    Lower,
    Higher,
}

/// A study of other readings of the paper's pseudocode.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ReadingsSpec {
    pub experiment: String,
    pub legend: String,
    /// The tables to which a constant multiple of the best known is fitted, as a yardstick for the readings.
    pub multiple_of: Vec<String>,
    /// The title of the column by which the readings are sorted.
    pub sorted_by: String,
    pub columns: Vec<ReadingsColumn>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ReadingsColumn {
    pub title: String,
    pub figure: Figure,
}

/// A study of the gap against the number of starts in a run.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StartsSpec {
    pub experiment: String,
    pub tables: Vec<String>,
    /// The runs of which a table shows the best.
    pub runs: usize,
    /// The numbers of starts in a run to try.
    pub counts: Vec<usize>,
}

/// A place where the paper contradicts itself.
#[derive(Debug, Deserialize, Serialize)]
pub struct Erratum {
    #[serde(rename = "where")]
    pub place: String,
    pub what: String,
    pub evidence: String,
}

/// A place where we run something else than the paper prints, or fill a gap in it.
#[derive(Debug, Deserialize, Serialize)]
pub struct Departure {
    pub paper: String,
    pub ours: String,
    pub reason: String,
}

impl TableSpec {
    /// The titles of the columns that we fill, and whose printed cells must therefore be numbers.
    pub fn numeric_titles(&self) -> Vec<&str> {
        let filled = self.columns.iter().filter(|column| column.measure != Measure::Quoted);
        filled.map(|column| column.title.as_str()).collect()
    }

    /// What we put into the column with this index, unless it is quoted.
    pub fn column_at(&self, index: usize) -> Option<&Column> {
        self.columns.iter().find(|column| column.title == self.printed.header[index])
    }

    /// The index of the column that holds `measure` for the row's own instance, if just one does.
    pub fn column_of(&self, measure: &Measure) -> Option<usize> {
        let mut holders = self.columns.iter().filter(|column| column.measure == *measure);
        let only = holders.next().filter(|_| holders.next().is_none())?;
        self.printed.column(&only.title).ok()
    }

    /// The decimals that our table shows in the column with this index.
    pub fn decimals(&self, index: usize) -> usize {
        match self.column_at(index).map(|column| &column.measure) {
            Some(Measure::Seconds) => 4,
            _ => 2,
        }
    }
}
