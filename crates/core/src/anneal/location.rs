//! Where only some depots may be used, sets of them race: each has a short search, and the better half goes on with
//! longer ones. The winner has the rest of the budget.

use crate::anneal::Params;
use crate::anneal::budget::{Deadline, default_iterations};
use crate::anneal::stages::{Share, Stages};
use crate::medians::cheapest_sets;
use crate::{Observer, Outcome, Problem, Solution};

/// The share of the budget for the race, and for a first search that shows how many iterations it holds.
const RACE: f64 = 0.45;
const TRIAL: f64 = 0.002;
/// On a time limit, the most of it that goes to ranking the sets before the race.
const RANKING: f64 = 0.25;
/// The first round gives each set at least this many iterations for each customer.
const LEAST_EFFORT: f64 = 15.0;
const MOST_SETS: usize = 32;
/// Sets are ranked by about this many customers.
const SAMPLE: usize = 500;

struct Entrant {
    depots: Vec<usize>,
    best: Option<Solution>,
    /// Its cost and its total wait.
    standing: [f64; 2],
}

/// `search` has so many `workers`, and is given problems with no limit on their depots.
pub fn run<O: Observer + ?Sized>(
    problem: &Problem,
    params: &Params,
    (workers, observer): (usize, &mut O),
    mut search: impl FnMut(&Problem, &Params, &mut Share<&mut Deadline<O>>) -> Outcome,
) -> Outcome {
    let observer = &mut Deadline { observer, is_timed: params.iterations.is_none() };
    let Some(most) = problem.max_depots() else {
        return search(
            problem,
            params,
            &mut Share { whole: observer, begin: 0.0, length: 1.0, reports: true },
        );
    };
    let left =
        params.iterations.or_else(|| observer.time_used().is_none().then(|| default_iterations(problem)));
    let mut should_stop = || {
        observer.should_stop() || (left.is_none() && observer.time_used().is_some_and(|used| used > RANKING))
    };
    let mut entrants = entrants(problem, params, most, &mut should_stop);
    let mut stages = Stages { observer, left, done: 0 };
    let mut heat = |stages: &mut Stages<Deadline<O>>, entrant: &Entrant, share: f64, reports: bool| {
        stages.run(share, workers, |iterations, part| {
            let params = Params { iterations, start_from: entrant.best.clone(), ..params.clone() };
            search(&problem.with_open_depots(entrant.depots.clone()), &params, &mut Share { reports, ..part })
        })
    };
    let effort =
        heat(&mut stages, &entrants[0], TRIAL, false).iterations as f64 / TRIAL / problem.customers() as f64;
    let affordable = (RACE * effort / f64::from(MOST_SETS.ilog2()) / LEAST_EFFORT) as usize;
    entrants.truncate(affordable.max(1));

    let (rounds, mut spent, mut least) = (entrants.len().next_power_of_two().ilog2(), 0.0, f64::INFINITY);
    while entrants.len() > 1 {
        let share = RACE / f64::from(rounds) / entrants.len() as f64;
        for entrant in &mut entrants {
            if let Some(found) = heat(&mut stages, entrant, share / (1.0 - spent), false).solution {
                let verdict = found.check(problem);
                (entrant.best, entrant.standing) = (Some(found), [verdict.cost, verdict.total_wait]);
            }
            spent += share;
            if entrant.standing[0] < least {
                least = entrant.standing[0];
                stages.observer.improved(least);
            }
            if stages.observer.should_stop() {
                break;
            }
        }
        entrants.sort_by(|a, b| a.standing.partial_cmp(&b.standing).unwrap_or(std::cmp::Ordering::Equal));
        entrants.truncate(if stages.observer.should_stop() { 1 } else { entrants.len().div_ceil(2) });
    }
    let outcome = heat(&mut stages, &entrants[0], 1.0, true);
    Outcome { iterations: stages.done, ..outcome }
}

/// That of a given plan, and then those from which the customers are nearest.
fn entrants(
    problem: &Problem,
    params: &Params,
    most: usize,
    should_stop: &mut dyn FnMut() -> bool,
) -> Vec<Entrant> {
    let (choices, types) = (problem.depot_choices(), problem.vehicle_types());
    let share = problem.driving_weight() * problem.useful_vehicles() as f64 / problem.customers() as f64;
    let cost = |customer: usize, depot: usize| {
        let (leg, due) = (problem.road(types[depot].start, customer), problem.window(customer)[1]);
        let cost = (problem.weight(customer) + 2.0 * share) * leg;
        let cost = if types[depot].shift()[0] + leg > due { cost + problem.no_road } else { cost };
        problem.penalty(customer).map_or(cost, |penalty| penalty.min(cost))
    };
    let sample = (1..=problem.customers()).step_by(problem.customers().div_ceil(SAMPLE));
    let costs =
        Vec::from_iter(sample.map(|customer| (0..choices).map(|depot| cost(customer, depot)).collect()));
    let entrant = |depots| Entrant { depots, best: None, standing: [f64::INFINITY; 2] };
    let mut entrants =
        Vec::from_iter(cheapest_sets(&costs, choices, most, MOST_SETS, should_stop).into_iter().map(entrant));
    if let Some(given) = &params.start_from {
        let mut used =
            Vec::from_iter(given.check(problem).trips.iter().map(|trip| trip.vehicle_type % choices));
        used.sort_unstable();
        used.dedup();
        let at = entrants.iter().position(|entrant| used.iter().all(|depot| entrant.depots.contains(depot)));
        if let Some(own) = at.map(|at| entrants.remove(at)).or((used.len() <= most).then(|| entrant(used))) {
            entrants.insert(0, Entrant { best: Some(given.clone()), ..own });
        }
    }
    entrants
}
