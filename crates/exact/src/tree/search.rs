//! The search tree. The node of least bound comes first, so that the overall bound rises as early as it can.

use cmtrp_core::{Problem, Solution};

use crate::cuts::rows::CutCounts;
use crate::master::node::Node;
use crate::meter::{Halt, Meter};
use crate::network::Network;
use crate::pricing::neighbourhoods::Neighbourhoods;
use crate::tree::explore::Fate;
use crate::tree::generation::Precision;
use crate::tree::incumbent::Incumbent;
use crate::tree::prover::{Prover, Tactics};

/// The bytes of all tables that have an entry for each two vertices.
const BYTES_OF_A_LEG: usize = 64;

/// Why a proof ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The solution is optimal, within [`TOLERANCE`](crate::TOLERANCE).
    Optimal,
    /// There is no feasible solution.
    Infeasible,
    /// The monitor asked for it.
    Stopped,
    /// Going on would exceed the memory limit.
    OutOfMemory,
    /// Floating-point accuracy was not enough to close the gap.
    Stalled,
}

/// What is known when a proof ends.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Proof {
    /// The best feasible solution, which is no worse than a feasible start.
    pub solution: Option<Solution>,
    /// No solution costs less. It is the solution's cost if that is optimal, and infinite if there can be none.
    pub lower_bound: f64,
    /// Why it ended.
    pub ending: Ending,
    /// How many nodes of the search tree were begun.
    pub nodes: u64,
    #[cfg_attr(not(test), expect(dead_code, reason = "the tests show with it that each kind of cut fires"))]
    pub(crate) cuts: CutCounts,
}

/// Also returns the highest bound that it claimed on the way.
pub(crate) fn search(
    problem: &Problem,
    network: &Network,
    start: Option<&Solution>,
    tactics: Tactics,
    meter: Meter,
) -> (Proof, f64) {
    let fits = problem.least_fleet().is_some_and(|fleet| fleet <= problem.vehicles());
    if !fits || network.soonest.iter().any(|arrival| arrival.is_infinite()) {
        let (lower_bound, cuts) = (f64::INFINITY, CutCounts::default());
        return (
            Proof { solution: None, lower_bound, ending: Ending::Infeasible, nodes: 0, cuts },
            lower_bound,
        );
    }
    let mut prover = Prover {
        network,
        tactics,
        neighbourhoods: Neighbourhoods::new(network, tactics.nearest),
        incumbent: Incumbent::new(problem, network),
        meter,
        elsewhere: f64::INFINITY,
        pricing_work: 0,
        certain_bound: 0.0.into(),
        cuts: CutCounts::default(),
    };
    if let Some(start) = start {
        prover.incumbent.offer(start.routes().to_vec());
    }
    let root = Node::root(network, prover.incumbent.best.as_ref().map(|(_, solution)| solution));

    // Each with its bytes, by falling bound.
    let mut open = vec![(root.bytes(), root)];
    let (mut abandoned, mut nodes, mut halt) = (f64::INFINITY, 0, None);
    while let Some((bytes, mut node)) = open.pop().filter(|(_, node)| !prover.is_closed(node)) {
        nodes += 1;
        prover.elsewhere = open.last().map_or(abandoned, |(_, next)| next.bound.min(abandoned));
        prover.meter.held =
            BYTES_OF_A_LEG * network.size.pow(2) + bytes + open.iter().map(|(bytes, _)| bytes).sum::<usize>();
        let early = if nodes == 1 { prover.relax(&mut node, Precision::Rough).map(drop) } else { Ok(()) };
        match early.and_then(|()| prover.explore(&mut node)) {
            Ok(Fate::Closed) => {}
            Ok(Fate::Stuck) => abandoned = abandoned.min(node.bound),
            Ok(Fate::Split(children)) => {
                let at = open.partition_point(|(_, other)| other.bound >= node.bound);
                open.splice(at..at, children.map(|child| (child.bytes(), child)));
            }
            Err(reason) => {
                (abandoned, halt) = (node.bound.min(prover.elsewhere), Some(reason));
                break;
            }
        }
    }
    let lower_bound = prover.incumbent.overall(abandoned);
    let ending = match halt {
        _ if lower_bound.is_infinite() => Ending::Infeasible,
        _ if Some(lower_bound) == prover.incumbent.cost() => Ending::Optimal,
        Some(Halt::Stopped) => Ending::Stopped,
        Some(Halt::Memory) => Ending::OutOfMemory,
        Some(Halt::Abandoned) | None => Ending::Stalled,
    };
    let solution = prover.incumbent.best.map(|(_, solution)| solution);
    (
        Proof { solution, lower_bound, ending, nodes, cuts: prover.cuts },
        prover.certain_bound.get().max(lower_bound),
    )
}
