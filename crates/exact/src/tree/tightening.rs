//! Rules out a fractional solution without branching: by larger neighbourhoods, and by cuts.

use std::sync::Arc;

use crate::cuts::clusters::Flows;
use crate::cuts::cut_set::MOST_CUTS;
use crate::cuts::memory;
use crate::cuts::rows::{Count, Row};
use crate::cuts::subset_rows::Company;
use crate::master::node::{Node, Source};
use crate::meter::Halt;
use crate::route::Support;
use crate::tree::prover::Prover;

/// Once an exact pricing takes this much work, nothing is added that makes it harder.
const HEAVY_PRICING: u64 = 1_000_000_000;
/// A cut whose dual is below this share of a customer's is dropped.
const IDLE_DUAL: f64 = 1e-6;
const FIRST_ENTRIES_OF_A_ROUND: usize = 10;

impl Prover<'_> {
    /// Says whether the fractional solution is now ruled out.
    pub fn tighten(&mut self, node: &mut Node, support: &Support) -> Result<bool, Halt> {
        let may_burden = node.has_pool() || node.pricing_work < HEAVY_PRICING;
        let has_forbidden = may_burden && forbid_cycles(node, support);
        if !self.tactics.cuts {
            return Ok(has_forbidden);
        }
        let scale = self.scale(node.bound);
        node.retain_rows(|row, dual| row.is_branch || dual > IDLE_DUAL * scale);
        let cuts = Flows::new(self.network, support, node.has_pool()).capacity_cuts(&mut self.meter)?;
        let mut count = cuts.len();
        self.findings.cuts.capacity += count;
        cuts.into_iter().for_each(|cut| node.add_row(cut));
        // With one vehicle, these cuts only forbid cycles, and at a higher price.
        if may_burden && self.network.vehicles() > 1 {
            if !node.has_pool() {
                count += self.add_first_entries(node, support)?;
            }
            count += self.add_subset_rows(node, support)?;
        }
        Ok(has_forbidden || count > 0)
    }

    /// Capacity cuts that count a route once, however often it enters. Returns how many it has added or widened.
    fn add_first_entries(&mut self, node: &mut Node, support: &Support) -> Result<usize, Halt> {
        let mut count = 0;
        for cut in Flows::new(self.network, support, true)
            .capacity_cuts(&mut self.meter)?
            .into_iter()
            .take(FIRST_ENTRIES_OF_A_ROUND)
        {
            let Count::Touch(set) = &cut.count else { continue };
            let earlier = node.rows.iter().enumerate().find_map(|(at, row)| match &row.count {
                Count::Entries(theirs) if theirs == set && !row.is_branch => Some((at, &[][..])),
                Count::FirstEntries { set: theirs, memory } if theirs == set => Some((at, &memory[..])),
                _ => None,
            });
            let (place, legs) = earlier.unzip();
            let cut = Row { count: memory::first_entries(set, support, legs.unwrap_or_default()), ..cut };
            count += usize::from(put(node, place, cut));
        }
        self.findings.cuts.first_entries += count;
        Ok(count)
    }

    /// Returns how many it has added or widened.
    fn add_subset_rows(&mut self, node: &mut Node, support: &Support) -> Result<usize, Halt> {
        let (company, mut count) = (Company::new(self.network, support), 0);
        for members in company.violated(&mut self.meter)? {
            let earlier = node.rows.iter().enumerate().find_map(|(at, row)| match &row.count {
                Count::Pairs { members: theirs, memory } if **theirs == members => {
                    Some((at, memory.as_deref().unwrap_or_default()))
                }
                _ => None,
            });
            let (place, legs) = earlier.unzip();
            let mut cut = memory::subset_row(&members, support, legs.unwrap_or_default());
            if node.has_pool() {
                cut.strengthen();
            }
            count += usize::from(put(node, place, cut));
        }
        self.findings.cuts.subset_row += count;
        Ok(count)
    }
}

/// Grows the neighbourhoods. Says whether that rules out a route of `support`.
pub(super) fn forbid_cycles(node: &mut Node, support: &Support) -> bool {
    let Source::Graphs(_, neighbourhoods) = &mut node.source else { return false };
    Arc::make_mut(neighbourhoods).forbid_cycles(support);
    support.iter().any(|(route, _)| !neighbourhoods.allows(route))
}

/// Adds `cut`, or puts it in the `place` of its weaker form. Says whether that changed anything.
fn put(node: &mut Node, place: Option<usize>, cut: Row) -> bool {
    let others = node.rows.iter().enumerate().filter(|&(at, row)| row.has_state() && Some(at) != place);
    if others.count() >= MOST_CUTS || place.is_some_and(|at| node.rows[at] == cut) {
        return false;
    }
    match place {
        Some(at) => node.rows[at] = cut,
        None => node.add_row(cut),
    }
    true
}
