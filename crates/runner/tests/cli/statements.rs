//! The checker of certificates and the rest of cmtrp mean the same problem.

use cmtrp::{CheckLimits, Control, Draft, Instance, ProveOptions, Settings};
use cmtrp_core::Random;
use cmtrp_verify::{Certificate, Limits, Problem};

use crate::support::{Sandbox, repository};

fn case(name: &str) -> String {
    std::fs::read_to_string(repository().join("crates/runner/tests/certificates").join(name)).unwrap()
}

fn instance(text: &str) -> Result<Instance, cmtrp_formats::Error> {
    let settings = Settings::default();
    Instance::new("case", Draft::read(text.into(), "case.vrp", &settings)?, &settings)
}

#[test]
fn a_length_on_a_rounding_boundary_is_rounded_as_cmtrp_rounds_it() {
    let sandbox = Sandbox::with_copy_of("crates/runner/tests/certificates");
    sandbox.run("verify tie.vrp tie.cert").exits(1);
    sandbox.run("prove tie.vrp --certificate right.cert").exits(0);
    let verified = sandbox.run("verify tie.vrp right.cert --json --statement stated.vrp").exits(0).json();
    assert_eq!(verified["lower_bound"], 9.0);
    assert!(Problem::parse(&sandbox.read("stated.vrp"), &[]).is_ok());
}

#[test]
fn the_checker_refuses_what_cmtrp_reads_otherwise() {
    for (file, cause) in [
        ("tie.vrp", "may round either way"),
        ("mlp.vrp", "MLP"),
        ("mlp2.vrp", "MLP"),
        ("cr.vrp", "carriage return"),
        ("two-words.vrp", "one word"),
        ("empty-key.vrp", "one word"),
    ] {
        let refusal = Problem::parse(&case(file), &[]).err().expect(file);
        assert!(refusal.contains(cause), "{file}: {refusal}");
    }
}

#[test]
fn huge_numbers_are_refused_and_do_not_overflow() {
    let problem = Problem::parse(&case("over.vrp"), &[]).unwrap();
    let certificate = Certificate::parse(&case("over.cert")).unwrap();
    let refusal = cmtrp_verify::verify(&problem, &certificate, Limits::default()).unwrap_err();
    assert!(refusal.contains("too large"), "{refusal}");
}

#[test]
fn the_checker_reads_the_public_files_of_the_tables_as_they_are() {
    let Some(sandbox) = Sandbox::with_benchmarks("the_checker_reads_the_public_files") else { return };
    for line in
        sandbox.run("data list E-n30* E-n51* E-n76* E-n101* P CMT Taillard").exits(0).out.lines().skip(1)
    {
        let path = line.split_whitespace().skip(3).collect::<Vec<_>>().join(" ");
        let changes = [("VEHICLES", "9"), ("EDGE_WEIGHT_TYPE", "EXACT_2D")];
        let read = Problem::parse(&std::fs::read_to_string(&path).unwrap(), &changes);
        assert_eq!(read.err(), None, "{path}");
    }
}

/// Coordinates with one decimal on a small grid often give a length that lies on a rounding boundary.
#[test]
fn no_verified_plan_is_beaten_by_the_prover_under_any_rounding() {
    let mut random = Random::new(29);
    let mut as_matrices = 0;
    for _ in 0..1000 {
        let nodes = 4 + random.below(4);
        let vehicles = 1 + random.below(2);
        let point = |node: usize| {
            let x = random.below(60) as f64 / 10.0;
            let y = random.below(4) as f64 * 4.0 / 10.0;
            format!("{node} {x} {y}\n")
        };
        let points: String = (1..=nodes).map(point).collect();
        for kind in ["EUC_2D", "FLOOR_2D", "CEIL_2D", "EXACT_2D"] {
            let text = format!(
                "DIMENSION : {nodes}\nVEHICLES : {vehicles}\nEDGE_WEIGHT_TYPE : {kind}\nNODE_COORD_SECTION\n{points}"
            );
            let instance = instance(&text).unwrap();
            as_matrices += usize::from(instance.to_statement().contains("EXPLICIT"));
            assert_checker_agrees_with_prover(&instance, &text);
        }
    }
    assert!(as_matrices > 300, "only {as_matrices} problems had a length in doubt");
}

fn assert_checker_agrees_with_prover(instance: &Instance, text: &str) {
    let mut options = ProveOptions::default();
    options.certificate = true;
    options.threads = Some(1);
    options.iterations = Some(50);
    let proven = cmtrp::prove(instance, &options, &Control::default()).unwrap();
    let optimum = proven.solution.unwrap().check(&instance.problem).cost;
    let certificate = proven.certificate.unwrap().expect(text);
    let verified = cmtrp::verify_certificate(instance, &certificate, &CheckLimits::default()).unwrap();
    let is_optimum = |value: f64| (value - optimum).abs() <= 2e-7 * optimum + 1e-9;
    assert!(verified.cost.is_some_and(is_optimum) && verified.lower_bound.is_some_and(is_optimum), "{text}");
    if let Ok(as_written) = Problem::parse(text, &[]) {
        assert!(as_written == Problem::parse(&instance.to_statement(), &[]).unwrap(), "{text}");
    }
}

const STATEMENTS: [&str; 2] = [
    "NAME : a\nTYPE : CCVRP\nDIMENSION : 3\nVEHICLES : 2\nCAPACITY : 5\nSERVICE_TIME : 1\nDRIVING_WEIGHT : 2\n\
     EDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 1.2 7\nDEMAND_SECTION\n1 0\n2 2\n3 3\n\
     PRIORITY_SECTION\n1 0\n2 1\n3 2\nDEPOT_SECTION\n1\n-1\nEOF\n",
    "COMMENT : b\nTYPE : TSP\nDIMENSION : 3\nVEHICLES : 1\nEDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : FULL_MATRIX\n\
     EDGE_WEIGHT_SECTION\n0 1 2\n3 0 4\n5 6 0\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 1 7\nSERVICE_TIME_SECTION\n1 0\n2 2\n3 1\n",
];
const WORDS: [&str; 32] = [
    "",
    "0",
    "1",
    "7",
    "-1",
    "-0",
    "+2",
    "2.",
    ".5",
    "1.0",
    "1e1",
    "1e15",
    "2147483647",
    "0.1",
    "2.000000000000001",
    "x",
    "#",
    ":",
    "\n",
    "\r",
    "\t",
    "\u{a0}",
    "mlp",
    "MLP,",
    "TRP",
    "OVRP",
    "EOF",
    "eof",
    "CEIL_2D",
    "\ndriving_weight : 1\n",
    "\nSERVICE_TIME : 3\n",
    "\nNODE_COORD_TYPE : NO_COORDS\n",
];

#[test]
fn whatever_the_checker_accepts_is_the_same_problem_for_cmtrp() {
    let mut random = Random::new(6);
    let mut accepted = 0;
    for round in 0..60_000 {
        let spaced = STATEMENTS[round % 2].replace('\n', " \n ");
        let mut words: Vec<&str> = spaced.split(' ').collect();
        for _ in 0..1 + random.below(2) {
            let at = random.below(words.len());
            let replaced = at..at + random.below(2);
            words.splice(replaced, [WORDS[random.below(WORDS.len())]]);
        }
        let text = words.join(" ");
        let Ok(checkers) = Problem::parse(&text, &[]) else { continue };
        let ours = instance(&text).unwrap_or_else(|refusal| panic!("{refusal}\n{text}"));
        let restated = ours.to_statement();
        // A statement may give the loads in other units, and then only its other parts can be compared.
        if restated.contains("e-1") {
            let no_loads = [("DEMAND_SECTION", ""), ("CAPACITY", "")];
            assert!(Problem::parse(&text, &no_loads) == Problem::parse(&restated, &no_loads), "{text}");
        } else {
            assert!(Ok(checkers) == Problem::parse(&restated, &[]), "{text}\nbecame\n{restated}");
        }
        accepted += 1;
    }
    assert!(accepted > 3000, "{accepted}");
}
