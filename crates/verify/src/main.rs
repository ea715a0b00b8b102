//! `cmtrp-verify`: checks one certificate.

use std::io::{Write, stderr, stdout};
use std::process::ExitCode;
use std::time::Duration;

use cmtrp_verify::{Certificate, Limits, Problem, Proven, verify};

const USAGE: &str = "\
usage: cmtrp-verify PROBLEM CERTIFICATE [KEY=VALUE ...] [--seconds=600] [--megabytes=2000]

PROBLEM is a plain VRPLIB file. KEY=VALUE replaces one of its keys, and KEY= removes one:
  cmtrp-verify E-n51-k5.vrp E-n51-k5.cert VEHICLES=5 EDGE_WEIGHT_TYPE=EXACT_2D

It exits with 0 if the certificate holds, 1 if not, and 2 if a file cannot be read.";

fn read(words: &[String]) -> Result<(Problem, String, Limits), String> {
    let [problem, certificate, rest @ ..] = words else { return Err(USAGE.into()) };
    let (mut limits, mut changes) = (Limits::default(), Vec::new());
    for word in rest {
        let (key, value) = word.split_once('=').ok_or(USAGE)?;
        match (key, value.parse::<u32>()) {
            ("--seconds", Ok(seconds)) => limits.time = Duration::from_secs(seconds.into()),
            ("--megabytes", Ok(megabytes)) => limits.memory = (megabytes as usize).saturating_mul(1_000_000),
            _ => changes.push((key, value)),
        }
    }
    let text = |path: &String| std::fs::read_to_string(path).map_err(|cause| format!("{path}: {cause}"));
    let (stated, proof) = (text(problem)?, text(certificate)?);
    Certificate::recognise(&proof).map_err(|cause| format!("{certificate}: {cause}"))?;
    Ok((Problem::parse(&stated, &changes).map_err(|cause| format!("{problem}: {cause}"))?, proof, limits))
}

fn main() -> ExitCode {
    let words = Vec::from_iter(std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()));
    let outcome =
        read(&words).map(|(problem, text, limits)| verify(&problem, &Certificate::parse(&text)?, limits));
    // If nobody reads the output, the exit status still tells.
    let (_, status) = match outcome {
        Ok(Ok(Proven { cost, lower_bound, .. })) => {
            (writeln!(stdout(), "verified: the plan costs {cost}, and none costs less than {lower_bound}"), 0)
        }
        Ok(Err(cause)) => (writeln!(stdout(), "not verified: {}", cause.replace(char::is_control, " ")), 1),
        Err(cause) => (writeln!(stderr(), "{cause}"), 2),
    };
    ExitCode::from(status)
}
