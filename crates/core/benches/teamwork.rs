//! How much of a search by many workers is serial, and how long they wait for each other at a merge.
//!
//! The tasks of a round run one after another and are timed, so this needs only one core. It prints CSV: customers,
//! workers, the serial share of the work, the share of the rounds that is waiting, and the speed-up that they predict.

use std::cell::Cell;
use std::time::Instant;

use cmtrp_core::{Metric, Problem, Random, Threads, Travel, anneal};

/// Seconds in all tasks, and in the slowest of each round.
#[derive(Default)]
struct Stopwatch(Cell<[f64; 2]>);

impl Threads for Stopwatch {
    fn count(&self) -> usize {
        1
    }

    fn for_each(&self, count: usize, task: &(dyn Fn(usize) + Sync)) {
        let time = |index| {
            let began = Instant::now();
            task(index);
            began.elapsed().as_secs_f64()
        };
        let (times, [all, slowest]) = (Vec::from_iter((0..count).map(time)), self.0.get());
        self.0.set([all + times.iter().sum::<f64>(), slowest + times.into_iter().fold(0.0, f64::max)]);
    }
}

fn main() {
    for (customers, vehicles) in [(400, 20), (10_000, 400)] {
        let mut random = Random::new(7);
        let points = (0..=customers).map(|_| [random.unit(), random.unit()]).collect();
        let problem = Problem::builder(Travel::plane(points, Metric::Euclidean), vehicles)
            .demands((0..=customers).map(|_| 1.0 + random.below(9) as f64).collect())
            .capacity(5.3 * customers as f64 / vehicles as f64)
            .build()
            .expect("a valid problem");
        for workers in [16, 64] {
            let (mut params, stopwatch, began) =
                (anneal::Params::default(), Stopwatch::default(), Instant::now());
            params.iterations = Some(100_000);
            anneal::solve_together(&problem, &params, workers, &stopwatch, &mut random, &mut ());
            let (total, [all, slowest]) = (began.elapsed().as_secs_f64(), stopwatch.0.get());
            let (serial, waiting) = (total - all, 1.0 - all / (slowest * workers as f64));
            println!("{customers},{workers},{},{waiting},{}", serial / total, total / (serial + slowest));
        }
    }
}
