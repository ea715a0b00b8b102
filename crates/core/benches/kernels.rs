//! The inner loops. Compare figures within one run only: `make bench` reports their ratios.

use std::hint::black_box;

use cmtrp_core::{Metric, Problem, ProblemBuilder, Random, Travel, anneal, gvns};
use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};

fn scattered(customers: usize, vehicles: usize) -> ProblemBuilder {
    let mut random = Random::new(1);
    let points = (0..=customers).map(|_| [100.0 * random.unit(), 100.0 * random.unit()]).collect();
    Problem::builder(Travel::plane(points, Metric::Euclidean), vehicles)
}

/// The cheapest place in one route, for each of 1000 customers.
fn scan(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("scan");
    for stops in [10, 40, 160] {
        let problem = scattered(stops as usize + 1000, 1).build().unwrap();
        let scan = anneal::bench::Scan::new(&problem, stops);
        assert_eq!(scan.scalar(), scan.vector());
        group.bench_function(BenchmarkId::new("scalar", stops), |bencher| {
            bencher.iter(|| black_box(&scan).scalar())
        });
        group.bench_function(BenchmarkId::new("vector", stops), |bencher| {
            bencher.iter(|| black_box(&scan).vector())
        });
    }
}

/// 20,000 iterations on 400 customers.
fn iterations(criterion: &mut Criterion) {
    let mut random = Random::new(2);
    let mut values = |most: f64| (0..=400).map(|_| most * (0.2 + random.unit())).collect();
    let plain = scattered(400, 20).demands(values(10.0)).capacity(155.0);
    let weighted = plain.clone().weights(values(3.0)).service_times(values(2.0));
    let mut params = anneal::Params::default();
    params.iterations = Some(20_000);
    let mut group = criterion.benchmark_group("iterations");
    for (name, builder) in [("plain", plain), ("weighted", weighted)] {
        let problem = builder.build().unwrap();
        group.bench_function(name, |bencher| {
            bencher.iter(|| anneal::solve(&problem, &params, &mut Random::new(1), &mut ()))
        });
    }
}

/// One construction and descent on routes of 25 stops.
fn descent(criterion: &mut Criterion) {
    let problem = scattered(100, 4).build().unwrap();
    let mut params = gvns::Params::default();
    params.nloop = 1;
    criterion.bench_function("descent", |bencher| {
        bencher.iter(|| gvns::solve(&problem, &params, &mut Random::new(1), &mut ()))
    });
}

criterion_group! {
    name = kernels;
    config = Criterion::default()
        .sample_size(20)
        .warm_up_time(std::time::Duration::from_millis(300))
        .measurement_time(std::time::Duration::from_secs(2));
    targets = scan, iterations, descent
}
criterion_main!(kernels);
