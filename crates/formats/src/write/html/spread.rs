//! How many stops wait how long.

use crate::words::trimmed;
use crate::write::{Plan, round_step};

const MOST_BARS: f64 = 10.0;

pub fn render(plan: &Plan) -> String {
    let (longest, unit) = (plan.longest_wait(), plan.instance.time_unit);
    // Nobody thinks of a wait in seconds.
    let per_minute = unit.map(|unit| 60.0 / unit.seconds()).filter(|&per_minute| longest >= 3.0 * per_minute);
    let (factor, symbol) =
        per_minute.map_or((1.0, unit.map_or("", |unit| unit.symbol())), |factor| (factor, "min"));
    let step = if longest > 0.0 { round_step(2.5 * longest / factor / MOST_BARS) } else { 1.0 };
    // The first bar is for those who do not wait at all.
    let bar = |wait: f64| (wait / factor / step - 1e-9).ceil() as usize;
    let mut counts = vec![0usize; bar(longest) + 1];
    plan.visits().for_each(|visit| counts[bar(visit.wait)] += 1);
    let Some(&most @ 1..) = counts.iter().max() else { return String::new() };
    let row = |(at, &count): (usize, &usize)| {
        let [from, to] = [at as f64 - 1.0, at as f64].map(|bound| trimmed(bound * step, 6));
        let label = if at == 0 { "none".into() } else { format!("{from} to {to} {symbol}") };
        format!(
            "<span>{label}</span><span><i style=\"width: {:.1}%\"></i>{count}</span>\n",
            85.0 * count as f64 / most as f64
        )
    };
    let rows: String = counts.iter().enumerate().skip(usize::from(counts[0] == 0)).map(row).collect();
    format!(
        "<h2>Waits</h2>\n<p class=\"quiet\">The number of stops, by how long they wait.</p>\n<div class=\"spread\">\n{rows}</div>\n"
    )
}
