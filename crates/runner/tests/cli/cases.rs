//! Small inputs with their right outcomes: every row of `cases.csv` in `tests/cases` and `tests/cases-2`.

use crate::support::{Ran, Row, Sandbox};

/// `text` in lower case, without the names of the files in `arguments`, which would prove nothing.
fn without_files(text: &str, arguments: &str) -> String {
    let files =
        arguments.split(' ').filter(|word| word.contains('.') && word.starts_with(char::is_alphabetic));
    files.fold(text.to_owned(), |text, file| text.replace(file, "")).to_lowercase()
}

fn faults_of(folder: &str, least: usize, fault: impl Fn(&Sandbox, &Row) -> Option<String>) {
    let sandbox = Sandbox::with_copy_of(&format!("crates/runner/tests/{folder}"));
    let cases = sandbox.rows("cases.csv");
    let described = |case: &Row| Some(format!("{}: {}\n", case["arguments"], fault(&sandbox, case)?));
    let faults: String = cases.iter().filter_map(described).collect();
    assert!(cases.len() >= least && faults.is_empty(), "{faults}");
}

#[test]
fn every_case_has_its_exit_status_its_words_and_its_cost() {
    faults_of("cases", 56, |sandbox, case| {
        let ran = sandbox.run(&case["arguments"]);
        let status = ran.status.map_or("a signal".into(), |status| status.to_string());
        let exits = if case["exit"].is_empty() { "0 or 2" } else { &case["exit"] };
        // The summary's first line has the file's name too.
        let summary = ran.out.lines().filter(|line| !line.starts_with("Instance"));
        let words = without_files(
            &format!("{}\n{}", Vec::from_iter(summary).join("\n"), ran.err),
            &case["arguments"],
        );
        if !exits.split(" or ").any(|allowed| allowed == status)
            || !words.contains(&case["says"].to_lowercase())
        {
            return Some(format!("exit {status}: {words}"));
        }
        let (cost, is_bound) =
            case["cost"].strip_suffix(" or less").map_or((&case["cost"][..], false), |cost| (cost, true));
        let cost: f64 = cost.parse().ok()?;
        let answer = sandbox.run(&format!("{} --json", case["arguments"])).json();
        let excess = answer["cost"].as_f64().unwrap() - cost;
        let has_first = case["first"].is_empty() || answer["routes"][0][0] == case["first"].as_str();
        (excess > 0.005 || (excess < -0.005 && !is_bound) || !has_first).then(|| answer.to_string())
    });
}

#[test]
fn every_case_has_its_cost_or_says_what_it_passed_over() {
    faults_of("cases-2", 58, |sandbox, case| {
        let ran = sandbox.run(&format!("{} --json", case["arguments"]));
        let said = without_files(&ran.err, &case["arguments"]);
        let answer: serde_json::Value = serde_json::from_str(&ran.out).unwrap_or_default();
        let costs = case["cost"].parse::<f64>().ok().zip(answer["cost"].as_f64());
        let has_cost =
            ran.status == Some(0) && costs.is_some_and(|(right, ours)| (right - ours).abs() <= 0.01);
        let says = !case["says"].is_empty()
            && case["says"].to_lowercase().split(" + ").all(|word| said.contains(word));
        let misleads = !case["never"].is_empty() && said.contains(&case["never"].to_lowercase());
        let notes = Vec::from_iter(ran.err.lines().filter_map(|line| line.strip_prefix("note: ")));
        let json_has_notes = answer.is_null() || answer["notes"] == serde_json::json!(notes);
        (!(has_cost || says) || misleads || !json_has_notes)
            .then(|| format!("{}, {}", answer["cost"], ran.err))
    });
}

/// Each flag that `line` advises, with a value that can be passed. "leave out --flag" has none.
fn advice(line: &str) -> Vec<(String, String)> {
    let stand_ins = [("A,B", "1,1"), ("KMH", "30"), ("K", "2"), ("Q", "100"), ("s|min|h", "min")];
    let one = |rest: &str| {
        let (flag, rest) = rest.split_once(' ')?;
        let value = match rest.strip_prefix('"') {
            Some(quoted) => quoted.split('"').next()?,
            None => rest.split(' ').next()?.trim_end_matches([',', ';', '.']),
        };
        let stand_in = stand_ins.iter().find(|(word, _)| *word == value).map(|(_, value)| *value);
        let takes_words = ["column", "fleet-column", "matrix-column", "ignore", "depot"].contains(&flag)
            || flag.ends_with("sheet");
        let is_own = ["HEADER", "ID", "NAME"].iter().all(|word| !value.contains(word));
        let value =
            stand_in.or((is_own && (takes_words || value.starts_with(char::is_numeric))).then_some(value))?;
        Some((format!("--{flag}"), value.to_owned()))
    };
    line.split(" --").skip(1).filter_map(one).collect()
}

#[test]
fn all_advice_gives_a_plan_or_another_message() {
    let followed = std::cell::Cell::new(0);
    for folder in ["cases", "cases-2"] {
        faults_of(folder, 56, |sandbox, case| {
            let arguments = case["arguments"].replace("-k ", "--vehicles ");
            let quick = if arguments.starts_with("solve") && !arguments.contains("--time") {
                " --iterations 50"
            } else {
                ""
            };
            let said = sandbox.run(&format!("{arguments}{quick}")).err;
            let pieces =
                said.lines().flat_map(|line| advice(line).into_iter().map(move |piece| (line, piece)));
            pieces.into_iter().find_map(|(line, (flag, value))| {
                let mut words = Vec::from_iter(arguments.split(' ').chain(quick.split_whitespace()));
                if let Some(at) = words.iter().position(|word| *word == flag && !flag.ends_with("column")) {
                    words.drain(at..at + 2);
                }
                followed.set(followed.get() + 1);
                let ran = Ran::of(&sandbox.command("").args(words).args([&flag, &value]).output().unwrap());
                let is_refused = ran.err.contains("--help") || ran.err.contains("there is no column");
                (is_refused || ran.err.lines().any(|again| again == line))
                    .then(|| format!("{flag} {value}: {}", ran.err))
            })
        });
    }
    assert!(followed.get() > 50, "{followed:?}");
}

#[test]
fn an_impossible_date_an_engine_s_error_and_shuffled_rows_are_named() {
    let sandbox = Sandbox::with_copy_of("crates/runner/tests/reading-cases");
    sandbox
        .run("solve february.csv -k 1 --speed 30")
        .exits(2)
        .says("\"2026-02-31 09:00\" has a date that does not");
    for (reply, cause) in
        [("error", "must be <= 625"), ("not-found", "Internal error"), ("status", "Origin not found")]
    {
        sandbox
            .run(&format!("solve engine-stops.csv -k 1 --matrix google-{reply}.json"))
            .exits(2)
            .says(cause);
    }
    sandbox
        .run("solve top-stops.csv -k 1 --matrix top-matrix.csv --iterations 50")
        .says("not on the diagonal");
}
