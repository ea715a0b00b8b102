//! `--vehicles 3..8`: the waits for each fleet size.

use std::ops::RangeInclusive;
use std::time::Instant;

use anyhow::{Result, ensure};
use serde_json::json;

use super::{Args, Exit, LONGEST_DEFAULT, budget, search};
use crate::algorithm::Algorithm;
use crate::output::{Plan, json, summary};
use crate::table::{Table, fixed};
use crate::{console, multistart};

pub fn execute(
    args: &Args,
    sizes: RangeInclusive<usize>,
    algorithm: &Algorithm,
    began: Instant,
) -> Result<Exit> {
    ensure!(
        args.plan.output.is_empty(),
        "--output needs one fleet size; choose it from the table, and solve again"
    );
    let loaded = args.instance.read()?;
    let first = args.instance.with_fleet(loaded.clone(), Some(*sizes.start()))?;
    first.notes.iter().for_each(console::note);
    let mut best = args.plan.given(&first)?;
    multistart::catch_interrupt()?;

    let mut table =
        Table::new(["Vehicles", "Total wait", "Mean wait", "Longest wait", "Change %", "Feasible"]);
    let (mut fleets, mut last_cost) = (Vec::new(), None);
    for size in sizes.clone().take_while(|_| !multistart::was_interrupted()) {
        let instance = args.instance.with_fleet(loaded.clone(), Some(size))?;
        // Each size begins from the plan of the one before, so one more vehicle never looks worse.
        let algorithm = algorithm.clone().starting_from(best.clone());
        let (now, sizes_left) = (Instant::now(), (sizes.end() - size + 1) as u32);
        let mut budget = budget(args, instance.problem.customers(), &algorithm, now);
        let share = args.time_limit.unwrap_or(LONGEST_DEFAULT).saturating_sub(now - began) / sizes_left;
        budget.deadline = budget.deadline.map(|deadline| deadline.min(now + share));

        let found = search(&instance, &algorithm, budget)?;
        let plan = found.solution().map(|solution| Plan::checked(&instance, solution.routes()));
        let (cost, [mean, longest]) =
            (plan.as_ref().map(|plan| plan.verdict.cost), plan.as_ref().map_or([f64::NAN; 2], Plan::waits));
        let change = cost.zip(last_cost).map(|(cost, last): (f64, f64)| 100.0 * (cost / last - 1.0));
        let feasible = if plan.is_some() { "yes" } else { "no" };
        table.push([
            size.to_string(),
            fixed(cost, 2),
            fixed(mean, 2),
            fixed(longest, 2),
            fixed(change, 1),
            feasible.into(),
        ]);
        fleets.push(plan.as_ref().map_or_else(|| json::unsolved(&instance), json::solved));
        (last_cost, best) = (cost, found.solution().cloned().or(best));
    }
    if args.plan.json {
        // The usual fields describe the largest fleet.
        let mut fields = fleets.last().cloned().unwrap_or_else(|| json::unsolved(&first));
        fields.extend(json::object(json!({ "fleets": fleets, "seconds": began.elapsed().as_secs_f64() })));
        console::print_json(&fields)?;
    } else {
        let fleet = format!("{} to {} vehicles", sizes.start(), sizes.end());
        console::print(format_args!("{}\n{}", summary::problem_with_fleet(&first, &fleet), table.text()))?;
    }
    Ok(Exit::done_if(fleets.iter().any(|fleet| fleet["feasible"] == true)))
}
