//! Judges the paper's claims. A verdict says whether a claim is true as worded, and the size how our figure compares.

use anyhow::{Context, Result};
use cmtrp_formats::internal::{fixed, trimmed};
use serde::Serialize;

use super::description::{Claim, Condition, Direction, Test};
use super::figures::Estimator;
use super::filled::as_shown;
use super::replication::Replication;
use super::sample::Side;
use crate::table::Table;
use crate::views::statistics::deviation;

/// The bootstrap gives only a standard error, for which a few hundred resamples are enough.
const RESAMPLES: u64 = 400;
/// A 95% interval reaches this many standard errors to either side.
const STANDARD_ERRORS: f64 = 1.96;
/// Keeps the error of a floating-point subtraction from tipping a figure over its margin.
const SLACK: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Holds,
    Differs,
    Untestable,
}

/// How our figure compares with the paper's.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Size {
    Same,
    Better,
    Worse,
    Larger,
    Smaller,
}

/// The figures behind a verdict, rounded as they are shown.
#[derive(Serialize)]
pub struct Evidence<'a> {
    pub unit: &'a str,
    pub paper: Option<f64>,
    pub is_printed: bool,
    pub ours: f64,
    /// The 95% interval of `ours` over the seeds.
    pub interval: Option<[f64; 2]>,
    /// For a count, the rows that were looked at.
    pub total: Option<usize>,
    pub margin: f64,
    pub size: Option<Size>,
    /// Whether some figure in the interval would get the other verdict.
    pub is_close: bool,
    pub decimals: usize,
}

#[derive(Serialize)]
pub struct Judged<'a> {
    pub id: &'a str,
    pub claim: &'a str,
    pub place: &'a str,
    pub verdict: Verdict,
    pub evidence: Option<Evidence<'a>>,
    /// Why the claim is untestable.
    pub obstacle: Option<&'a str>,
}

impl Verdict {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Differs => "differs",
            Self::Untestable => "untestable",
        }
    }
}

impl Size {
    fn of(ours: f64, paper: f64, test: &Test) -> Self {
        let direction = if ours > paper { Direction::Higher } else { Direction::Lower };
        match (test.better, direction) {
            _ if (ours - paper).abs() <= test.margin + SLACK => Self::Same,
            (Some(better), _) if better == direction => Self::Better,
            (Some(_), _) => Self::Worse,
            (None, Direction::Higher) => Self::Larger,
            (None, Direction::Lower) => Self::Smaller,
        }
    }

    pub fn as_str(self) -> &'static str {
        match self {
            Self::Same => "same",
            Self::Better => "better",
            Self::Worse => "worse",
            Self::Larger => "larger",
            Self::Smaller => "smaller",
        }
    }
}

/// Every claim of the paper. There are none for the records of another search than the paper's.
pub fn judge_all<'a>(replication: &Replication<'a>) -> Result<Vec<Judged<'a>>> {
    if !replication.is_papers_method() {
        return Ok(Vec::new());
    }
    let judged =
        |claim: &'a Claim| judge(claim, replication).with_context(|| format!("the claim \"{}\"", claim.id));
    replication.paper.description.claims.iter().map(judged).collect()
}

fn judge<'a>(claim: &'a Claim, replication: &Replication<'a>) -> Result<Judged<'a>> {
    let untestable = |obstacle: &'a str| Judged {
        id: &claim.id,
        claim: &claim.claim,
        place: &claim.place,
        verdict: Verdict::Untestable,
        evidence: None,
        obstacle: Some(obstacle),
    };
    let Some(test) = &claim.test else {
        return Ok(untestable(claim.untestable.as_deref().unwrap_or_default()));
    };
    if replication.is_synthetic() {
        return Ok(untestable("these instances are made up"));
    }
    let estimator = Estimator::new(&test.figure, replication)?;
    let decimals = estimator.decimals();
    let shown = |side: Side| anyhow::Ok(estimator.value(side)?.map(|value| as_shown(value, decimals)));
    let ours = match shown(Side::Ours)? {
        Some(ours) if ours.is_finite() => ours,
        Some(_) => return Ok(untestable("we have no finite figure, as when a run finds no solution")),
        None => return Ok(untestable("no instance has the values to compare")),
    };
    let paper = shown(Side::Paper)?;
    let total = estimator.total()?;
    let Some(is_true) = holds(ours, paper, total, test) else {
        return Ok(untestable("the paper has no figure on these instances"));
    };

    let interval = interval(&estimator, ours, total)?;
    // Under `Same`, an interval may reach across the paper's figure with both its ends outside the margin.
    let nearest = interval.zip(paper).map(|([low, high], paper)| paper.clamp(low, high));
    let is_close = interval
        .into_iter()
        .flatten()
        .chain(nearest)
        .any(|other| holds(other, paper, total, test) != Some(is_true));
    let evidence = Evidence {
        unit: &test.unit,
        paper,
        is_printed: estimator.is_printed(),
        ours,
        interval,
        total,
        margin: test.margin,
        size: paper.map(|paper| Size::of(ours, paper, test)),
        is_close,
        decimals,
    };
    let verdict = if is_true { Verdict::Holds } else { Verdict::Differs };
    Ok(Judged { verdict, evidence: Some(evidence), obstacle: None, ..untestable("") })
}

/// `None` if the condition needs a figure that the paper lacks.
fn holds(ours: f64, paper: Option<f64>, total: Option<usize>, test: &Test) -> Option<bool> {
    Some(match test.holds_if {
        Condition::Same => Size::of(ours, paper?, test) == Size::Same,
        Condition::NoLarger => ours <= paper? + test.margin + SLACK,
        Condition::All => ours >= total? as f64,
        Condition::Above(threshold) => ours > threshold,
    })
}

/// The interval is symmetric, from the standard error of a bootstrap over each instance's runs. A percentile interval
/// would not do for the best of ten runs, since no resample has a better best than the runs themselves.
fn interval(estimator: &Estimator, ours: f64, total: Option<usize>) -> Result<Option<[f64; 2]>> {
    let mut resampled = Vec::new();
    for number in 0..RESAMPLES {
        resampled.extend(estimator.value(Side::Resampled(number))?);
    }
    let reach = STANDARD_ERRORS * deviation(&resampled);
    if estimator.fewest_runs() < 2 || !reach.is_finite() {
        return Ok(None);
    }
    let least = if estimator.is_never_negative() { 0.0 } else { f64::NEG_INFINITY };
    let most = total.map_or(f64::INFINITY, |total| total as f64);
    Ok(Some([ours - reach, ours + reach].map(|end| as_shown(end.clamp(least, most), estimator.decimals()))))
}

impl Evidence<'_> {
    /// One of the figures, as text.
    pub fn show(&self, figure: impl Into<Option<f64>>) -> String {
        fixed(figure, self.decimals)
    }

    /// The unit, which for a count says out of how many.
    pub fn full_unit(&self) -> String {
        self.total.map_or(self.unit.to_owned(), |total| format!("{}, of {total}", self.unit))
    }
}

/// `claims.csv`.
pub fn table(claims: &[Judged]) -> Table {
    let mut table = Table::new([
        "claim", "where", "paper", "ours", "low", "high", "verdict", "size", "margin", "paper_is",
    ]);
    for judged in claims {
        let mut row = vec![String::new(); table.header.len()];
        let [claim, place, paper, ours, low, high, verdict, size, margin, paper_is] = &mut row[..] else {
            unreachable!("the row has a cell for each column")
        };
        *place = judged.place.into();
        *verdict = judged.verdict.as_str().into();
        match &judged.evidence {
            None => {
                *claim = format!("{} (untestable: {})", judged.claim, judged.obstacle.unwrap_or_default())
            }
            Some(evidence) => {
                *claim = format!("{} ({})", judged.claim, evidence.full_unit());
                *paper = evidence.show(evidence.paper);
                *ours = evidence.show(evidence.ours);
                *low = evidence.show(evidence.interval.map(|[low, _]| low));
                *high = evidence.show(evidence.interval.map(|[_, high]| high));
                if let Some(compared) = evidence.size {
                    *size = compared.as_str().into();
                    *margin = trimmed(evidence.margin, 6);
                    *paper_is = if evidence.is_printed { "printed" } else { "derived" }.into();
                }
            }
        }
        table.push(row);
    }
    table
}

/// How many claims have this verdict.
pub fn count(claims: &[Judged], verdict: Verdict) -> usize {
    claims.iter().filter(|judged| judged.verdict == verdict).count()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::views::paper::description::Figure;

    fn test(holds_if: Condition, better: Option<Direction>) -> Test {
        Test {
            figure: Figure::Gap { tables: Vec::new() },
            unit: String::new(),
            holds_if,
            margin: 0.1,
            better,
        }
    }

    #[test]
    fn each_condition_can_go_either_way() {
        for (condition, true_at, false_at) in [
            (Condition::Same, 0.3, 0.29),
            (Condition::NoLarger, 0.5, 0.51),
            (Condition::NoLarger, 0.0, 9.0),
            (Condition::All, 3.0, 2.0),
            (Condition::Above(0.0), 0.01, 0.0),
        ] {
            let verdicts =
                [true_at, false_at].map(|ours| holds(ours, Some(0.4), Some(3), &test(condition, None)));
            assert_eq!(verdicts, [Some(true), Some(false)], "{condition:?}");
        }
        assert_eq!(holds(0.4, None, None, &test(Condition::Same, None)), None);
    }

    #[test]
    fn the_size_follows_the_margin_and_the_good_direction() {
        let sizes = |better| [0.2, 0.5, 0.6].map(|ours| Size::of(ours, 0.4, &test(Condition::Same, better)));
        assert_eq!(sizes(Some(Direction::Lower)), [Size::Better, Size::Same, Size::Worse]);
        assert_eq!(sizes(Some(Direction::Higher)), [Size::Worse, Size::Same, Size::Better]);
        assert_eq!(sizes(None), [Size::Smaller, Size::Same, Size::Larger]);
    }
}
