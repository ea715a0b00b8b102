//! Checks the plan, and then that no plan is cheaper.

use crate::certificate::{Certificate, Count, Line, Step};
use crate::limits::{Limits, Meter};
use crate::listing::Lister;
use crate::number::{Decimal, ONE};
use crate::problem::{MOST_CUSTOMERS, Problem};
use crate::set::Set;
use crate::{Check, Result, require};

/// Unless costs are whole numbers, the bound is this part of the cost below it.
const TOLERANCE: i128 = 10_000_000;

/// What a verified certificate proves.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Proven {
    /// Its plan is feasible, and costs no more.
    pub cost: Decimal,
    /// No plan costs less.
    pub lower_bound: Decimal,
}

/// An error means "not verified", and says why.
pub fn verify(problem: &Problem, certificate: &Certificate, limits: Limits) -> Result<Proven> {
    if let Some(stranger) =
        certificate.customers().find(|customer| !(1..=problem.customers).contains(customer))
    {
        return Err(format!("{stranger} is not a customer"));
    }
    let cost = cost_of(problem, &certificate.routes)?;
    // Every plan is shown to cost at least the goal.
    let (mut goal, mut lower_bound) = (cost - cost / TOLERANCE, cost - cost / TOLERANCE);
    if problem.has_whole_costs() && cost - ONE < goal {
        (goal, lower_bound) = (cost - ONE + 1, cost);
    }
    let Some(Line::Step(first) | Line::Close(first)) = certificate.lines.first() else {
        return Err("it branches before its first step".into());
    };
    let meter = Meter::new(limits);
    match (problem.customers + 1).max(first.cuts.len()) {
        0..=128 => Proof::<2>::new(problem, certificate, goal, meter).run(first),
        129..=256 => Proof::<4>::new(problem, certificate, goal, meter).run(first),
        257..=512 => Proof::<8>::new(problem, certificate, goal, meter).run(first),
        bits if bits <= MOST_CUSTOMERS + 1 => Proof::<24>::new(problem, certificate, goal, meter).run(first),
        _ => Err(format!("its first step has over {MOST_CUSTOMERS} cuts")),
    }?;
    Ok(Proven { cost: Decimal(cost), lower_bound: Decimal(lower_bound) })
}

/// Rounded up.
fn cost_of(problem: &Problem, routes: &[Vec<usize>]) -> Result<i128> {
    let mut visits = routes.concat();
    visits.sort_unstable();
    require(Check::Visits, visits.into_iter().eq(1..=problem.customers), || {
        "the plan does not visit each customer once".into()
    })?;
    let (routes, mut cost) = (Vec::from_iter(routes.iter().filter(|route| !route.is_empty())), 0);
    require(Check::Vehicles, routes.len() <= problem.vehicles, || "the plan has too many routes".into())?;
    for route in routes {
        let load: i128 = route.iter().map(|&stop| problem.demands[stop].high).sum();
        require(Check::Capacity, load <= problem.capacity.low, || "the plan overloads a vehicle".into())?;
        let (mut here, mut clock) = (0, 0);
        for &stop in route.iter().chain(&[0]) {
            let leg = problem
                .leg(here, stop)
                .ok_or_else(|| format!("the plan has no road from {here} to {stop}"))?;
            (here, clock) = (stop, clock + leg.time.high);
            cost += problem.priorities[stop] as i128 * clock + leg.driving.high;
        }
    }
    Ok(cost)
}

/// In every plan, the sum over its routes of `sign` times the count is at most `limit`.
#[derive(Clone, Copy)]
struct Row<const N: usize> {
    count: Count,
    members: Set<N>,
    sign: i128,
    limit: i128,
}

/// A route's customers, and the least cost of any order of them.
type Route<const N: usize> = (Set<N>, i128);

/// A step, with its rows looked up.
struct Duals<'a, const N: usize> {
    customers: &'a [i128],
    rows: Vec<(Row<N>, i128)>,
}

impl<const N: usize> Duals<'_, N> {
    /// What a route's reduced cost is less than its cost.
    fn discount(&self, route: Set<N>) -> i128 {
        let charge = |(row, dual): &(Row<N>, i128)| match (row.count, (route & row.members).len()) {
            (_, 0) | (Count::Pairs, 1) => 0,
            (Count::Touch, _) => row.sign * dual,
            (Count::Pairs, visits) => row.sign * dual * (visits / 2) as i128,
        };
        route.sum(self.customers) - self.rows.iter().map(charge).sum::<i128>()
    }

    /// A plan costs at least this, plus the reduced costs of its routes.
    fn base(&self) -> i128 {
        self.customers.iter().sum::<i128>()
            - self.rows.iter().map(|(row, dual)| row.limit * dual).sum::<i128>()
    }
}

struct Proof<'a, const N: usize> {
    problem: &'a Problem,
    certificate: &'a Certificate,
    goal: i128,
    meter: Meter,
    cuts: Vec<Row<N>>,
    /// Those above the present node.
    branches: Vec<Row<N>>,
    lines: std::slice::Iter<'a, Line>,
}

impl<'a, const N: usize> Proof<'a, N> {
    fn new(problem: &'a Problem, certificate: &'a Certificate, goal: i128, meter: Meter) -> Self {
        let cuts = certificate.cuts.iter().map(|cut| {
            let (count, members) = (cut.count, Set::of(cut.members.iter().copied()));
            let load: i128 =
                (1..=problem.customers).filter(|&at| members.has(at)).map(|at| problem.demands[at].low).sum();
            // So many vehicles are needed for the load. No plan has more routes than customers.
            let vehicles = (load + problem.capacity.high.max(1) - 1) / problem.capacity.high.max(1);
            match count {
                Count::Touch => Row {
                    count,
                    members,
                    sign: -1,
                    limit: -vehicles.max(i128::from(!members.is_empty())).min(problem.customers as i128),
                },
                Count::Pairs => Row { count, members, sign: 1, limit: (members.len() / 2) as i128 },
            }
        });
        Self {
            problem,
            certificate,
            goal,
            meter,
            cuts: cuts.collect(),
            branches: Vec::new(),
            lines: certificate.lines.iter(),
        }
    }

    fn duals(&self, step: &'a Step) -> Result<Duals<'a, N>> {
        let find = |rows: &[Row<N>], &(at, dual): &(usize, i128)| Some((*rows.get(at)?, dual));
        let rows = step
            .cuts
            .iter()
            .map(|cut| find(&self.cuts, cut))
            .chain(step.branches.iter().map(|branch| find(&self.branches, branch)));
        let rows = rows.collect::<Option<_>>().filter(|_| step.customers.len() == self.problem.customers + 1);
        let refusal = || {
            format!(
                "line {}: it needs a dual for each customer, and may name only rows that exist",
                step.line
            )
        };
        Ok(Duals { customers: &step.customers, rows: rows.ok_or_else(refusal)? })
    }

    /// If no reduced cost is below `floor`, a route with this one or more is in no plan below the goal.
    fn threshold(&self, duals: &Duals<N>, floor: i128) -> i128 {
        // A threshold that saturates is above every reduced cost, like the true one, so it drops no route.
        let other_routes = (self.problem.vehicles as i128 - 1).saturating_mul(-floor);
        (self.goal - duals.base()).saturating_add(other_routes.min(i128::MAX / 2))
    }

    fn run(mut self, first: &'a Step) -> Result<()> {
        let (duals, floor) = (self.duals(first)?, self.certificate.floor);
        let lister = Lister::<N>::new(
            self.problem,
            self.certificate,
            first,
            self.threshold(&duals, floor).max(floor),
            &mut self.meter,
        )?;
        let mut routes = lister.routes(&mut self.meter)?;
        require(Check::Floor, routes.iter().all(|&(_, reduced)| reduced >= floor), || {
            "a route lies below the floor".into()
        })?;
        routes.sort_unstable();
        routes.dedup_by_key(|route| route.0);
        for (customers, cost) in &mut routes {
            self.meter.spend(duals.rows.len() + 1)?;
            *cost += duals.discount(*customers);
        }
        self.node(routes.iter().collect())
    }

    /// Shows that no plan of this node is below the goal, given that such a plan could use only `routes`.
    fn node(&mut self, mut routes: Vec<&Route<N>>) -> Result<()> {
        loop {
            match self.lines.next().ok_or("it ends too soon")? {
                Line::Step(step) => {
                    let (reduced, threshold) = self.reduced_costs(step, &routes)?;
                    let mut reduced = reduced.into_iter();
                    routes.retain(|_| reduced.next().is_some_and(|cost| cost < threshold));
                }
                Line::Close(step) => {
                    // With no route left, no plan is left.
                    let (reduced, threshold) = self.reduced_costs(step, &routes)?;
                    let why = || format!("line {}: the bound does not reach the plan's cost", step.line);
                    return require(Check::Bound, reduced.iter().all(|&cost| cost >= threshold), why);
                }
                &Line::Branch(count, most, ref members) => {
                    let (members, most) = (Set::of(members.iter().copied()), most as i128);
                    self.meter.hold(size_of_val(&routes[..]))?;
                    for (sign, limit) in [(1, most), (-1, -most - 1)] {
                        self.branches.push(Row { count, members, sign, limit });
                        self.node(routes.clone())?;
                        self.branches.pop();
                    }
                    self.meter.release(size_of_val(&routes[..]));
                    return Ok(());
                }
            }
        }
    }

    /// Of each route, and the threshold that follows from the least of them.
    fn reduced_costs(&mut self, step: &'a Step, routes: &[&Route<N>]) -> Result<(Vec<i128>, i128)> {
        let duals = self.duals(step)?;
        let reduced = |&&(customers, cost): &&Route<N>| {
            self.meter.spend(duals.rows.len() + 1).map(|()| cost - duals.discount(customers))
        };
        let reduced = routes.iter().map(reduced).collect::<Result<Vec<_>>>()?;
        let floor = reduced.iter().copied().fold(0, i128::min);
        Ok((reduced, self.threshold(&duals, floor)))
    }
}
