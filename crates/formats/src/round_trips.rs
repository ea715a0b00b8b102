//! Properties of the readers and writers together.

use cmtrp_core::{Random, Solution, anneal};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::{Draft, Error, FleetTable, Instance, Plan, PlanFormat, Settings};

const STOPS: &str = "id,lat,lon\ndepot,48.2,11.4\nnorth,48.3,11.4\nquay,48.2,11.5\n";
const SAMPLES: [&str; 15] = [
    "DIMENSION: 3\nCAPACITY: 9\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 9 1\nDEMAND_SECTION\n1 0\n2 5\n3 7\n",
    "DIMENSION: 3\nSCALE: 10\nEDGE_WEIGHT_FORMAT: LOWER_ROW\nEDGE_WEIGHT_SECTION\n4\n7 3\nDEPOT_SECTION\n2\n-1\nEOF\n",
    "stop_id,x,y,qty,priority (1=highest),type\na,2,1,3,1,shop\nb,5,2,2,P3,shop\nc,0,0,0,,warehouse\nTotal,,,5,,\n",
    "name,coordinates,service (min),priority\ndepot,\"48.2, 11.4\",0,\nAsh,POINT (11.39 48.21),0:05,high\n",
    ",depot,north,quay\ndepot,0,7,4\nnorth,6,,9\nquay,5,inf,0\n",
    "0\n5 0\n9 2 0\n",
    "from,to,minutes\ndepot,north,5\ndepot,quay,9\nnorth,quay,2\n",
    r#"{"code": "Ok", "durations": [[0, 4, 2], [3, 0, null], [5, 1, 0]], "sources": [{"location": [11.4, 48.2]}, {}, {}]}"#,
    "Route #1: north \"quay\"\nRoute #2:\nCost 1.5\n",
    "vehicle,order,stop\n1,1,north\n2,1,quay\n",
    "id,x,y,ready,due,penalty\nDepot 1,0,0,0,90,\na,3,4,10,20,\nb,5,1,,30,7\nDepot 2,9,9,5,,\n",
    "name,x,y,service (min),time window\ndepot,0,0,0,8:00-17:00\na,3,4,10,9:30 am - 2:00 pm\nb,1,1,5,\n",
    "C\nVEHICLE\nNUMBER CAPACITY\n2 9\nCUSTOMER\n0 0 0 0 0 99 0\n1 3 4 5 10 20 2\n2 6 1 5 0 50 2\n",
    "6 1 2 2\n0 9\n0 8\n1 3 4 0 5 1 1 1 0 20\n2 6 1 0 5 1 1 1 5 50\n3 0 0 0 0 0 0 0 99\n4 9 9 0 0 0 0 0 99\n",
    "id,count,start,capacity,from,until\nvan,2,depot,9,8:00,16:00\nbike,1,,2,,\n",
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

fn instance(bytes: impl Into<Vec<u8>>, speed: Option<f64>) -> Result<Instance, Error> {
    let settings = Settings { vehicles: Some(2), speed, ..Settings::default() };
    Instance::new("test", Draft::read(bytes.into(), "-", &settings)?, &settings)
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
    #![proptest_config(cases(6000))]

    /// Whatever still loads is also solved, and its answer must pass the checker.
    #[test]
    fn no_mutation_of_a_valid_file_panics(sample in 0..SAMPLES.len(), seed: u64) {
        let bytes = mutated(SAMPLES[sample], &mut Random::new(seed));
        let settings = Settings { vehicles: Some(2), ..Settings::default() };
        if let Ok(draft) = Draft::read(STOPS.into(), "-", &settings).unwrap().read_matrix(bytes.clone()) {
            prop_assert!(Instance::new("test", draft, &settings).is_ok());
        }
        if let Ok(fleet) = FleetTable::read(bytes.clone()) {
            let settings = Settings { fleet: Some(fleet), speed: Some(30.0), ..Settings::default() };
            let _ = Instance::new("test", Draft::read(STOPS.into(), "-", &settings).unwrap(), &settings);
        }
        let _ = instance(STOPS, None).unwrap().read_plan(bytes.clone());
        let Ok(instance) = instance(bytes, (sample == 3).then_some(30.0)) else { return Ok(()) };
        let mut params = anneal::Params::default();
        params.iterations = Some(64);
        let found = anneal::solve(&instance.problem, &params, &mut Random::new(seed), &mut ()).solution;
        prop_assert!(found.is_none_or(|found| Plan::of(&instance, &found).verdict.is_feasible()));
    }
}

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn an_instance_written_as_vrplib_is_the_same_problem(rows in prop::collection::vec([0.0..1e4f64, 0.0..1e4, 0.0..1e4, 0.0..1e4], 2..12)) {
        let lines = rows.iter().map(|[x, y, weight, service]| format!("{x},{},{weight},{service},{:.2}\n", -y, x / 7.0));
        let settings = Settings { vehicles: Some(2), capacity: Some(900.5), max_duration: Some(1e5.into()), ..Settings::default() };
        let draft = Draft::read(format!("x,y,weight,service,demand\n{}", lines.collect::<String>()).into(), "-", &settings).unwrap();
        let original = Instance::new("test", draft, &settings).unwrap();
        prop_assert_eq!(instance(original.to_vrplib("a: b"), None).unwrap().fingerprint, original.fingerprint);
    }

    #[test]
    fn a_plan_reads_back_whatever_its_stops_are_called(ids in prop::collection::hash_set("[a-c0=+'\"<:#é]([a-c0 ,;'\"\\\\]{0,4}[a-c0])?", 3..9), seed: u64) {
        let lines = ids.iter().map(|id| format!("\"{}\",1,2\n", id.replace('"', "\"\"")));
        let instance = instance(format!("id,x,y\n{}", lines.collect::<String>()), None).unwrap();
        let mut customers: Vec<usize> = (1..ids.len()).rev().collect();
        let second = customers.split_off(Random::new(seed).below(customers.len()));
        let plan = Solution::new([customers, second]);
        for format in [PlanFormat::Sol, PlanFormat::Json, PlanFormat::Csv, PlanFormat::Xlsx] {
            let read = instance.read_plan(Plan::checked(&instance, plan.routes()).to_bytes(format).unwrap()).unwrap();
            prop_assert_eq!(&read.routes, plan.routes());
        }
    }
}
