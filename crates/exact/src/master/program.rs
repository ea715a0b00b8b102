//! The linear program over a node's routes, solved by Clarabel.
//!
//! It is posed in the duals, with a proximal term that draws them towards the node's current ones. That steadies column
//! generation, and leaves a solution even where the routes cover nothing. No bound relies on its accuracy.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultInfo, DefaultSettings, DefaultSolver, IPSolver, NonnegativeConeT};

use crate::master::node::Node;
use crate::meter::{Halt, Meter};
use crate::network::Network;
use crate::pricing::reduced_costs::{Duals, ReducedCosts};

/// In units of `Proximal::scale`. Smaller duals of rows are the interior-point method's dust.
const DUST: f64 = 1e-9;
/// A dearer route is given this reduced cost, which keeps the numbers in range.
const DEAREST: f64 = 1e6;

/// The proximal term, and how accurately to solve.
#[derive(Clone, Copy)]
pub(crate) struct Proximal {
    /// The size of a typical dual.
    pub scale: f64,
    /// A dual moves by this many `scale` for each unit by which its row is broken.
    pub step_size: f64,
    /// The error that the objective may have.
    pub accuracy: f64,
}

pub(crate) struct Answer {
    pub duals: Duals,
    /// For each of the node's routes.
    pub shares: Vec<f64>,
    /// The most by which the shares break a row.
    pub residual: f64,
}

pub(crate) fn solve(
    network: &Network,
    node: &Node,
    proximal: Proximal,
    meter: &mut Meter,
) -> Result<Answer, Halt> {
    // The variables are the changes of the duals: the fleet's, the customers', then the rows'.
    let variables = network.size + node.rows.len();
    let costs = ReducedCosts::new(network, &node.rows, &node.duals);
    let fleet_dual = -costs.least(&node.routes);
    let mut entries: Vec<Vec<(usize, f64)>> = vec![Vec::new(); variables];
    let mut limits = Vec::new();
    let mut work = variables.pow(2) * variables.min(300) / 3;
    for (index, route) in node.routes.iter().enumerate() {
        entries[0].push((index, -1.0));
        for stop in route.stops() {
            match entries[stop].last_mut() {
                Some((last, visits)) if *last == index => *visits += 1.0,
                _ => entries[stop].push((index, 1.0)),
            }
        }
        let mut filled = route.stops().len();
        for (row, entries) in node.rows.iter().zip(&mut entries[network.size..]) {
            let coefficient = row.coefficient(route);
            if coefficient != 0.0 {
                entries.push((index, -coefficient));
                filled += 1;
            }
        }
        work += 200 + filled * filled;
        limits.push(((costs.reduced_cost(route) + fleet_dual) / proximal.scale).min(DEAREST));
    }
    for (variable, value) in
        [(0, fleet_dual)].into_iter().chain((network.size..).zip(node.duals.rows.clone()))
    {
        entries[variable].push((limits.len(), -1.0));
        limits.push(value / proximal.scale);
    }
    let mut objective = vec![-1.0; network.size];
    objective[0] = network.vehicles as f64;
    objective.extend(node.rows.iter().map(|row| row.limit()));
    let stiffness: Vec<_> = (0..variables)
        .map(|at| if at == 0 { Vec::new() } else { vec![(at, 1.0 / proximal.step_size)] })
        .collect();

    meter.fit(100 * entries.iter().map(Vec::len).sum::<usize>() + 8 * variables * variables)?;
    let tolerance = (proximal.accuracy / proximal.scale).clamp(1e-10, 1e-3);
    let settings = DefaultSettings {
        verbose: false,
        max_iter: 60,
        tol_gap_abs: tolerance,
        tol_gap_rel: 1e-10,
        tol_feas: tolerance.min(1e-6),
        iterative_refinement_enable: tolerance < 1e-7,
        equilibrate_enable: false,
        presolve_enable: false,
        ..DefaultSettings::default()
    };
    let (quadratic, constraints) = (matrix(variables, &stiffness), matrix(limits.len(), &entries));
    let cones = [NonnegativeConeT(limits.len())];
    let mut solver = DefaultSolver::new(&quadratic, &objective, &constraints, &limits, &cones, settings)
        .expect("the dimensions agree");
    let monitor = meter.monitor.clone();
    solver.set_termination_callback(move |_: &DefaultInfo<f64>| monitor.should_stop());
    solver.solve();
    meter.work += work as u64 * u64::from(solver.solution.iterations);
    meter.look()?;

    let number = |value: &f64| if value.is_finite() { *value } else { 0.0 };
    let changes: Vec<f64> = solver.solution.x.iter().map(number).collect();
    let mut duals = node.duals.clone();
    network.customers().for_each(|customer| duals.customers[customer] += proximal.scale * changes[customer]);
    for (dual, change) in duals.rows.iter_mut().zip(&changes[network.size..]) {
        *dual =
            Some(*dual + proximal.scale * change).filter(|&dual| dual > DUST * proximal.scale).unwrap_or(0.0);
    }
    Ok(Answer {
        duals,
        shares: solver.solution.z[..node.routes.len()].iter().map(number).collect(),
        residual: changes[1..].iter().fold(0.0, |most: f64, change| most.max(change.abs()))
            / proximal.step_size,
    })
}

/// Each column lists its rows in order, with their values.
fn matrix(rows: usize, columns: &[Vec<(usize, f64)>]) -> CscMatrix<f64> {
    let mut starts = vec![0];
    columns.iter().for_each(|column| starts.push(starts[starts.len() - 1] + column.len()));
    let (indices, values) = columns.iter().flatten().copied().unzip();
    CscMatrix::new(rows, columns.len(), starts, indices, values)
}
