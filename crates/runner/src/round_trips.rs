//! Properties of the readers and writers together.

use std::path::Path;

use cmtrp_core::{Random, Solution};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::algorithm::{Algorithm, AlgorithmName, Parameters};
use crate::input::{matrix, read_instance, solution, text};
use crate::instance::{Instance, ProblemFlags};
use crate::output::{Destination, Plan, vrplib};

const SAMPLES: [&str; 8] = [
    include_str!("../data/examples/small.vrp"),
    include_str!("../data/examples/lower-row.vrp"),
    include_str!("../data/examples/plane.csv"),
    include_str!("../data/examples/meal-round.csv"),
    include_str!("../data/examples/one-way-times.csv"),
    include_str!("../data/examples/one-way-osrm.json"),
    "Route #1: north \"quay\"\nRoute #2: hill\nCost 1.5\n",
    "vehicle,order,stop\n1,1,north\n2,1,hill\n",
];
const SPLICES: [&str; 14] = [
    "-",
    "0",
    "1e15",
    "1e-300",
    "NaN",
    ",",
    ";",
    "\"",
    "\n",
    " ",
    ":",
    "é",
    "99999999999999999999",
    "TOUR_SECTION\n",
];

fn instance(text: &str, speed: Option<f64>) -> anyhow::Result<Instance> {
    let flags = ProblemFlags { vehicles: Some(2..=2), speed, ..ProblemFlags::default() };
    Instance::new("test".into(), read_instance(text, Path::new("-"), false)?, &flags)
}

fn mutated(sample: &str, random: &mut Random) -> Vec<u8> {
    let mut bytes = sample.as_bytes().to_vec();
    for _ in 0..=random.below(3) {
        let start = random.below(bytes.len());
        let end = (start + random.below(4) * random.below(4)).min(bytes.len());
        match random.below(4) {
            0 => drop(bytes.splice(start..end, [random.below(256) as u8])),
            1 => drop(bytes.drain(start..end)),
            _ => drop(bytes.splice(start..end, SPLICES[random.below(SPLICES.len())].bytes())),
        }
    }
    bytes
}

fn cases(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2026), failure_persistence: None, ..Config::default() }
}

proptest! {
    #![proptest_config(cases(4000))]

    /// Whatever still loads is also solved, and its answer must pass the checker.
    #[test]
    fn no_mutation_of_a_valid_file_panics(sample in 0..SAMPLES.len(), seed: u64) {
        let Ok(text) = text::decode(mutated(SAMPLES[sample], &mut Random::new(seed))) else { return Ok(()) };
        let stops = read_instance(include_str!("../data/examples/one-way-stops.csv"), Path::new("-"), false).unwrap();
        if let Ok(times) = matrix::read(&text, &stops) {
            prop_assert!(times.len() == 16 && times.iter().all(|&time| time >= 0.0));
        }
        let _ = solution::read(&text, &solution::Names::new(&stops.ids, true));
        let Ok(instance) = instance(&text, (sample == 3).then_some(30.0)) else { return Ok(()) };
        let parameters = Parameters { iterations: Some(64), ..Parameters::default() };
        let found = Algorithm::new(AlgorithmName::Anneal, &parameters).unwrap().start(&instance.problem, seed, &mut ()).solution;
        prop_assert!(found.is_none_or(|found| Plan::checked(&instance, found.routes()).verdict.is_feasible()));
    }
}

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn an_instance_written_as_vrplib_is_the_same_problem(rows in prop::collection::vec([0.0..1e4f64, 0.0..1e4, 0.0..1e4, 0.0..1e4], 2..12)) {
        let lines = rows.iter().map(|[x, y, weight, service]| format!("{x},{},{weight},{service},{:.2}\n", -y, x / 7.0));
        let draft = read_instance(&format!("x,y,weight,service,demand\n{}", lines.collect::<String>()), Path::new("-"), false).unwrap();
        let flags = ProblemFlags { vehicles: Some(2..=2), capacity: Some(900.5), max_duration: Some(1e5), ..ProblemFlags::default() };
        let original = Instance::new("test".into(), draft, &flags).unwrap();
        prop_assert_eq!(instance(&vrplib::render(&original, "a: b"), None).unwrap().fingerprint, original.fingerprint);
    }

    #[test]
    fn a_plan_reads_back_whatever_its_stops_are_called(ids in prop::collection::hash_set("[a-c0=+'\"<:#é]([a-c0 ,;'\"\\\\]{0,4}[a-c0])?", 3..9), seed: u64) {
        let lines = ids.iter().map(|id| format!("\"{}\",1,2\n", id.replace('"', "\"\"")));
        let instance = instance(&format!("id,x,y\n{}", lines.collect::<String>()), None).unwrap();
        let mut customers: Vec<usize> = (1..ids.len()).rev().collect();
        let second = customers.split_off(Random::new(seed).below(customers.len()));
        let plan = Solution::new([customers, second]);
        let folder = tempfile::tempdir().unwrap();
        for path in ["p.sol", "p.json", "p.csv"].map(|name| folder.path().join(name)) {
            Destination::new(&path, &[], &instance).unwrap().write(&Plan::checked(&instance, plan.routes())).unwrap();
            let read = text::parse_file(&path, |text| solution::read(text, &instance.names())).unwrap();
            prop_assert_eq!(&read.routes, plan.routes());
        }
    }
}
