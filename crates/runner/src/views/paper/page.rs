//! The page of a replication, and the summary that `cmtrp tables` prints.

use anyhow::Result;
use cmtrp_formats::internal::{count, fixed, trimmed};

use super::claims::{self, Judged, Verdict};
use super::comparison::{self, Compared};
use super::description::Measure;
use super::filled::FilledTable;
use super::replication::Replication;
use super::sample::Side;
use super::source::Paper;
use crate::experiment::records::manifest::Manifest;
use crate::table::Table;
use crate::views::document::Document;
use crate::views::plot::{Chart, Figure, Mark, Series};

const VERDICT_RULES: &str = "\
A verdict says whether the claim is true as worded. The size compares our figure with the paper's, and is \"same\" \
within the margin, which the paper's description fixes. Beside our figure is its 95% interval over the seeds. \
A star marks a verdict that another figure in that interval would change.";

const SUMMARY_LEGEND: &str = "\
A gap is the percentage by which the best run is above the best known. That is a published value, or else our own \
best; each table says which. In a mean, a negative gap counts as 0. Proven counts the instances whose optimum we have \
proven, Certified those with a certificate that the checker accepts, and Reached those on which our best run is optimal. \
No dearer counts the instances on which our best run costs no more than the paper's. T is our mean CPU seconds of a run.";

const SYNTHETIC: &str = "\
These are made-up instances, with the sizes, fleets and tightness of the paper's, because the public files could not be \
found. Their costs cannot be compared with any published figure. `cmtrp data --help` says how to get the files.";

/// All that a replication has found.
pub struct Findings<'a> {
    pub replication: Replication<'a>,
    pub tables: &'a [FilledTable<'a>],
    pub compared: Vec<Compared<'a>>,
    pub claims: Vec<Judged<'a>>,
}

impl Findings<'_> {
    pub fn manifest(&self) -> &Manifest {
        &self.replication.study.sources[0].manifest
    }

    /// The whole page.
    pub fn page(&self) -> Result<Document> {
        let Replication { paper, study, .. } = self.replication;
        let by =
            self.replication.algorithm().map_or(String::new(), |name| format!(", by `{}`", name.as_str()));
        let mut document = Document::new(format!("The tables of {}{by}", paper.description.authors));
        study.warnings.iter().for_each(|warning| document.warning(warning));
        if self.replication.is_synthetic() {
            document.warning(SYNTHETIC);
        }
        document.text(&format!(
            "This page sets our runs beside those in \"{}\". {}",
            paper.description.title,
            budget(self.manifest())
        ));
        document.text(&provenance(self.manifest()));
        document.links("Every setting and figure:", ["manifest.json", "comparison.csv"]);

        self.add_claims(&mut document);
        document.section("Summary");
        document.text(SUMMARY_LEGEND);
        document.table("summary", comparison::summary(&self.compared)?);
        if !self.replication.is_synthetic() {
            document.list(paper.description.notes.clone());
        }
        for table in self.tables {
            self.add_table(&mut document, table)?;
        }
        if self.replication.is_papers_method() {
            add_errata(&mut document, paper);
            add_departures(&mut document, paper);
        }
        Ok(document)
    }

    /// What the command prints: the paper's instances, a row for each table, and the verdicts.
    pub fn summary(&self) -> Result<Document> {
        let mut document = Document::new("");
        document.text(&budget(self.manifest()));
        document.table("instances", self.instance_table());
        document.table("summary", comparison::summary(&self.compared)?);
        document.text(&self.effort());
        if !self.claims.is_empty() {
            let differing = self.claims.iter().filter(|judged| judged.verdict == Verdict::Differs);
            let lines: Vec<String> = differing.filter_map(one_line).collect();
            let lead = if lines.is_empty() { "" } else { " These differ:" };
            document.text(&format!("{}{lead}", tally(&self.claims)));
            document.list(lines);
        }
        Ok(document)
    }

    fn effort(&self) -> String {
        let study = self.replication.study;
        let cells = (0..study.configs.len()).flat_map(|config| study.cells_of(config));
        let starts: Vec<_> = cells.flat_map(|(_, outcomes)| outcomes.starts.values()).collect();
        let feasible = starts.iter().filter(|start| start.cost.is_finite()).count();
        let seconds: f64 = starts.iter().map(|start| start.seconds).sum();
        format!("{feasible} of {} starts ended feasible, in {seconds:.0} CPU seconds.", starts.len())
    }

    /// The paper's own instances, without the stand-ins.
    fn instance_table(&self) -> Table {
        let mut table =
            Table::new(["Table", "Instance", "Init", "Best", "Average", "Improv", "T", "Paper's best"]);
        for compared in self.compared.iter().filter(|compared| compared.table.spec.stand_ins.is_none()) {
            for line in &compared.lines {
                let ours = line.ours;
                let mut row = vec![compared.table.spec.id.clone(), line.label.to_owned()];
                row.extend(
                    [ours.initial, ours.best, ours.mean, ours.improvement()].map(|value| fixed(value, 2)),
                );
                row.extend([fixed(ours.seconds, 4), fixed(line.paper, 2)]);
                table.push(row);
            }
        }
        table.without_empty_columns()
    }

    fn add_claims(&self, document: &mut Document) {
        if self.claims.is_empty() {
            return;
        }
        document.section("The paper's claims");
        document.text(&format!("{} {VERDICT_RULES}", tally(&self.claims)));
        let tested = claims_table(&self.claims);
        if !tested.rows.is_empty() {
            document.table("claims", tested);
        }
        let untestable = self.claims.iter().filter_map(|judged| {
            Some(format!("{} ({}). It cannot be tested: {}.", judged.claim, judged.place, judged.obstacle?))
        });
        document.list(untestable.collect());
        document.links("As data:", ["claims.csv"]);
    }

    fn add_table(&self, document: &mut Document, table: &FilledTable) -> Result<()> {
        let spec = table.spec;
        let name = format!("table {}", spec.id);
        document.section(&format!("Table {}: {}", spec.id, spec.title));
        if !self.replication.is_synthetic() {
            spec.note.iter().for_each(|note| document.text(note));
        }
        document.text("Our results, in the paper's columns:");
        document.table(&name, table.ours_for_print());
        document.links("As files:", [spec.file.clone(), latex_name(&spec.file)]);
        if !table.is_comparable() {
            return Ok(());
        }
        match self.compared.iter().find(|compared| compared.table.spec.id == spec.id) {
            Some(compared) => {
                document.text("Beside the paper and the best known:");
                document.table(&format!("{name} compared"), compared.for_print());
            }
            None => {
                document.text("As the paper prints it:");
                document.table(&format!("{name} printed"), table.as_printed());
            }
        }
        let caption = "The mean improvement on the construction, as nloop grows";
        document.figure(&format!("{name} evolution"), caption, evolution_figure(table)?);
        Ok(())
    }
}

/// The name of the LaTeX file beside a table's CSV file.
pub fn latex_name(csv_name: &str) -> String {
    format!("{}.tex", csv_name.strip_suffix(".csv").unwrap_or(csv_name))
}

/// Such as "Each instance has 10 runs, and a run is the best of 3 starts."
pub fn budget(manifest: &Manifest) -> String {
    let runs = count(manifest.runs, "run");
    if manifest.configs.iter().any(|config| config.seconds(1).is_some()) {
        return format!("Each instance has {runs}, with the time limits in the manifest.");
    }
    let starts = match manifest.starts_range() {
        [_, 1] => "one start".to_owned(),
        [fewest, most] if fewest == most => format!("the best of {most} starts"),
        [fewest, most] => format!("the best of {fewest} to {most} starts, so the tables differ in budget"),
    };
    format!("Each instance has {runs}, and a run is {starts}.")
}

/// When and where some records were made.
pub fn provenance(manifest: &Manifest) -> String {
    format!(
        "The runs were made by cmtrp {} on {}, from the seed {}, with {} of {} ({}).",
        manifest.version,
        manifest.day(),
        manifest.seed,
        count(manifest.hardware.threads_used, "thread"),
        manifest.hardware.cpu,
        manifest.hardware.system,
    )
}

fn tally(claims: &[Judged]) -> String {
    let [holding, differing, untestable] =
        [Verdict::Holds, Verdict::Differs, Verdict::Untestable].map(|verdict| claims::count(claims, verdict));
    format!(
        "Of {}, {holding} {}, {differing} {} and {untestable} cannot be tested.",
        count(claims.len(), "claim"),
        if holding == 1 { "holds" } else { "hold" },
        if differing == 1 { "differs" } else { "differ" },
    )
}

/// A tested claim with its figures, for the terminal.
fn one_line(judged: &Judged) -> Option<String> {
    let evidence = judged.evidence.as_ref()?;
    let paper = evidence.paper.map_or(String::new(), |paper| format!("paper {}, ", evidence.show(paper)));
    let close = if evidence.is_close { ", a close call for these seeds" } else { "" };
    Some(format!(
        "{}: {paper}ours {} ({}){close}",
        judged.claim,
        evidence.show(evidence.ours),
        evidence.full_unit()
    ))
}

/// The claims that were tested, for a page.
pub fn claims_table(claims: &[Judged]) -> Table {
    let mut table = Table::new(["Claim", "Where", "Paper", "Ours", "Size", "Verdict"]);
    for judged in claims {
        let Some(evidence) = &judged.evidence else { continue };
        let mut ours = evidence.show(evidence.ours);
        if let Some([low, high]) = evidence.interval.filter(|[low, high]| low < high) {
            ours += &format!(" ({} to {})", evidence.show(low), evidence.show(high));
        }
        let mut size = evidence.size.map_or("", |size| size.as_str()).to_owned();
        if evidence.size.is_some() && evidence.margin > 0.0 {
            size += &format!(" (margin\u{a0}{})", trimmed(evidence.margin, 6));
        }
        table.push([
            format!("{} ({})", judged.claim, evidence.full_unit()),
            judged.place.to_owned(),
            evidence.show(evidence.paper),
            ours,
            size,
            format!("{}{}", judged.verdict.as_str(), if evidence.is_close { "*" } else { "" }),
        ]);
    }
    table.with_prose(&[0.30, 0.14, 0.09, 0.18, 0.17, 0.12])
}

/// The improvement at each checkpoint, for a table that has several.
pub fn evolution_figure(table: &FilledTable) -> Result<Option<Figure>> {
    let curve = |label: &str, side: Side| {
        let point = |index: usize| {
            let column =
                table.spec.column_at(index).filter(|column| column.measure == Measure::Improvement)?;
            Some([f64::from(column.level?), table.mean(index, side)?])
        };
        let points = (0..table.spec.printed.header.len()).filter_map(point).collect();
        Series { label: label.into(), points, ..Series::default() }
    };
    let series = vec![curve("Ours", Side::Ours), curve("The paper's", Side::Paper)];
    Chart::new(["nloop", "Improvement %"], Mark::Line, series).figure()
}

/// `errata.csv` has the same rows under a header in lower case.
pub fn errata_table(paper: &Paper, header: [&str; 3]) -> Table {
    let mut table = Table::new(header);
    for erratum in &paper.errata {
        table.push([&erratum.place, &erratum.what, &erratum.evidence].map(String::clone));
    }
    table.with_prose(&[0.17, 0.33, 0.50])
}

pub fn departures_table(paper: &Paper) -> Table {
    let mut table = Table::new(["The paper", "We run", "Reason"]);
    for departure in &paper.departures {
        table.push([&departure.paper, &departure.ours, &departure.reason].map(String::clone));
    }
    table.with_prose(&[0.31, 0.38, 0.31])
}

fn add_errata(document: &mut Document, paper: &Paper) {
    if !paper.errata.is_empty() {
        document.section("Errata");
        document.text("In these places the paper disagrees with itself. No run can decide them, so they have no verdict.");
        document.table("errata", errata_table(paper, ["Where", "What", "Evidence"]));
        document.links("As data:", ["errata.csv"]);
    }
}

fn add_departures(document: &mut Document, paper: &Paper) {
    if !paper.departures.is_empty() {
        document.section("Departures from the paper");
        document.table("departures", departures_table(paper));
    }
}
