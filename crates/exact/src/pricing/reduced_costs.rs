//! What the duals add to each visit and each leg, for labelling.

use std::ops::Range;

use crate::cuts::counter::Pairing;
use crate::cuts::cut_set::{CutValues, MOST_CUTS};
use crate::cuts::rows::{Count, Row, members_of};
use crate::network::Network;
use crate::pricing::duals::Duals;

pub(crate) struct ReducedCosts {
    /// For each class, what a visit adds, apart from detours and `pairing`.
    pub visits: Vec<Vec<f64>>,
    /// For each customer, the layers that branches have left it.
    pub layers: Vec<Range<usize>>,
    /// For each class, what a route adds.
    pub starts: Vec<f64>,
    pub pairing: Pairing,
    /// What each cut of `pairing` charges, dearest first.
    pub cut_duals: CutValues,
    pub has_cuts: bool,
    pub least_arc_dual: f64,
    /// Empty if all are 0.
    arc_duals: Vec<f64>,
    size: usize,
}

impl ReducedCosts {
    pub fn new(network: &Network, rows: &[Row], duals: &Duals) -> Self {
        let size = network.size;
        let visits: Vec<f64> = (0..size).map(|at| network.visit_cost(at) - duals.customers[at]).collect();
        let (mut visits, mut starts) =
            (vec![visits; network.classes.len()], vec![0.0; network.classes.len()]);
        let (mut arc_duals, mut cuts) = (Vec::new(), Vec::new());
        let mut layers = vec![0..usize::MAX; size];
        for row in rows {
            if let Count::Early { customer, layer } = row.count {
                let Range { start, end } = layers[customer];
                layers[customer] = if row.sign > 0.0 { start..end.min(layer) } else { start.max(layer)..end };
            }
        }
        for (row, &dual) in rows.iter().zip(&duals.rows).filter(|&(_, &dual)| dual > 0.0) {
            let charge = row.sign * dual;
            match &row.count {
                // Each visit is an entry, unless it comes from inside.
                Count::Entries(set) | Count::FirstEntries { set, .. } => {
                    let members: Vec<usize> = members_of(set).collect();
                    arc_duals.resize(size * size, 0.0);
                    for &from in &members {
                        visits.iter_mut().for_each(|visits| visits[from] += charge);
                        members.iter().for_each(|to| arc_duals[from * size + to] -= charge);
                    }
                }
                &Count::Class { class, customer: Some(customer) } => visits[class][customer] += charge,
                &Count::Class { class, customer: None } => starts[class] += charge,
                // Of the visits that are left, the one branch counts none and the other all.
                &Count::Early { customer, .. } if row.sign < 0.0 => {
                    visits.iter_mut().for_each(|visits| visits[customer] += charge)
                }
                Count::Early { .. } | Count::Pairs { .. } => {}
                Count::Touch(_) => unreachable!("only a node with a pool has these"),
            }
            cuts.extend(row.has_state().then_some((dual, row)));
        }
        // A sum that may end early ends soonest in this order.
        cuts.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut cut_duals = Box::new([0.0; MOST_CUTS]);
        cuts.iter().zip(cut_duals.iter_mut()).for_each(|((dual, _), slot)| *slot = *dual);
        Self {
            pairing: Pairing::new(size, cuts.iter().map(|&(_, row)| row)),
            has_cuts: !cuts.is_empty(),
            least_arc_dual: arc_duals.iter().copied().fold(0.0, f64::min),
            visits,
            layers,
            starts,
            cut_duals,
            arc_duals,
            size,
        }
    }

    /// The same in both directions.
    #[inline(always)]
    pub fn arc_dual(&self, from: usize, to: usize) -> f64 {
        self.arc_duals.get(from * self.size + to).copied().unwrap_or(0.0)
    }
}
