//! `verify` believes a folder's experiment file, and not its manifest or its records.

use std::collections::BTreeSet;

use cmtrp_core::Random;
use serde_json::{Value, json};

use crate::support::{Ran, Row, Sandbox, repository};

const STUDY: &str = r#"
runs = 2
instances = [{ files = ["a.vrp", "b.vrp"] }]
configs = [
    { name = "ours", algorithm = "anneal", iterations = 300 },
    { name = "rival", algorithm = "gvns", nloop = 2, checkpoints = [1] },
]
"#;
const VERIFY: &str = "verify out --experiment e.toml --rerun 60";

/// Words that the verdict must have, and the edit that calls for them.
type Forgery = (&'static str, fn(&mut Folder));

/// The manifest and the records of a folder, to be edited.
#[derive(Clone)]
struct Folder {
    manifest: Value,
    columns: Vec<String>,
    rows: Vec<Row>,
}

impl Folder {
    /// Runs `experiment` into the folder `name`.
    fn run(sandbox: &Sandbox, name: &str, experiment: &str) -> Self {
        sandbox.write(&format!("{name}.toml"), experiment);
        sandbox.run(&format!("run {name}.toml --out {name} --threads 1")).exits(0);
        let records = format!("{name}/records.csv");
        Self {
            manifest: serde_json::from_str(&sandbox.read(&format!("{name}/manifest.json"))).unwrap(),
            columns: sandbox.read(&records).lines().next().unwrap().split(',').map(String::from).collect(),
            rows: sandbox.rows(&records),
        }
    }

    /// Writes it as the folder `out`, and checks that.
    fn verify(&self, sandbox: &Sandbox, command: &str) -> Ran {
        sandbox.write("out/manifest.json", self.manifest.to_string());
        let mut writer = csv::Writer::from_path(sandbox.path("out/records.csv")).unwrap();
        writer.write_record(&self.columns).unwrap();
        for row in &self.rows {
            writer.write_record(self.columns.iter().map(|column| &row[column])).unwrap();
        }
        writer.flush().unwrap();
        sandbox.run(command)
    }

    /// Sets `cells` in all the rows of `config`.
    fn set(&mut self, config: &str, cells: &[(&str, &str)]) {
        for row in self.rows.iter_mut().filter(|row| row["config"] == config) {
            row.extend(cells.iter().map(|&(column, value)| (column.into(), value.into())));
        }
    }

    fn list(&mut self, key: &str) -> &mut Vec<Value> {
        self.manifest[key].as_array_mut().unwrap()
    }

    /// Gives the rows of "ours" the plans that "rival" found in the same runs.
    fn steal_plans(&mut self) {
        let honest = self.rows.clone();
        for row in self.rows.iter_mut().filter(|row| row["config"] == "ours") {
            let is_twin = |other: &&Row| {
                other["config"] == "rival" && ["instance", "run"].iter().all(|&key| other[key] == row[key])
            };
            let twin = honest.iter().find(is_twin).unwrap();
            for column in ["routes", "cost", "initial_cost", "cost_by_seconds"] {
                row.insert(column.into(), twin[column].clone());
            }
        }
    }
}

fn studied() -> (Sandbox, Folder) {
    let sandbox = Sandbox::new();
    sandbox.run("generate -n 25 -k 3 --seed 1 --output a.vrp").exits(0);
    sandbox.run("generate -n 25 -k 3 --seed 2 --output b.vrp").exits(0);
    let folder = Folder::run(&sandbox, "out", STUDY);
    sandbox.write("e.toml", STUDY);
    (sandbox, folder)
}

#[test]
fn the_verdict_on_an_honest_folder_says_what_is_unchecked() {
    let (sandbox, honest) = studied();
    let ran = honest.verify(&sandbox, VERIFY).exits(0).prints("Repeated      8");
    ran.prints("Unchecked     the recorded times").prints("yes, except for what is unchecked");
    sandbox.run("verify out").exits(0).prints("the routes of 8 jobs are those of their seeds");
}

#[test]
fn a_manifest_that_differs_from_the_experiment_fails() {
    let (sandbox, honest) = studied();
    let forgeries: [Forgery; 10] = [
        ("has `runs` 1, but the experiment gives 2", |folder| {
            folder.manifest["runs"] = 1.into();
            folder.rows.retain(|row| row["run"] == "1");
        }),
        ("lacks the experiment's instance b", |folder| {
            folder.list("instances").pop();
            folder.list("cells").retain(|cell| cell["instance"] == 0);
            folder.rows.retain(|row| row["instance"] == "a");
        }),
        ("lacks the experiment's configuration \"rival\"", |folder| {
            folder.list("configs").pop();
            folder.list("cells").retain(|cell| cell["config"] == 0);
            folder.rows.retain(|row| row["config"] == "ours");
        }),
        ("\"rival\" on b has 0 starts a run in the manifest", |folder| {
            folder.list("cells").retain(|cell| cell["instance"] == 0 || cell["config"] == 0);
            folder.rows.retain(|row| row["instance"] == "a" || row["config"] == "ours");
        }),
        ("an instance invented more than the experiment", |folder| {
            let mut invented = folder.manifest["instances"][0].clone();
            invented["name"] = "invented".into();
            invented["problem"] = "0123456789abcdef".into();
            folder.list("instances").push(invented);
        }),
        ("configuration \"ours\" has `algorithm` \"gvns\"", |folder| {
            for (config, name) in folder.list("configs").iter_mut().zip(["rival", "ours"]) {
                config["name"] = name.into();
                config["grid"] = name.into();
            }
            for (from, to) in [("ours", "spare"), ("rival", "ours"), ("spare", "rival")] {
                folder.set(from, &[("config", to)]);
            }
        }),
        ("an instance CMT1 more than the experiment", |folder| {
            folder.manifest["instances"][0]["name"] = "CMT1".into();
            for row in folder.rows.iter_mut().filter(|row| row["instance"] == "a") {
                row.insert("instance".into(), "CMT1".into());
            }
        }),
        ("has `best_known` 1", |folder| folder.manifest["instances"][0]["best_known"] = 1.0.into()),
        ("has `customers` 250", |folder| folder.manifest["instances"][0]["customers"] = 250.into()),
        ("has `vehicles` 2", |folder| folder.manifest["instances"][0]["vehicles"] = 2.into()),
    ];
    for (words, forge) in forgeries {
        let mut folder = honest.clone();
        forge(&mut folder);
        folder.verify(&sandbox, VERIFY).exits(1).says(words);
    }
}

#[test]
fn a_falsified_record_fails() {
    const NO_PLAN: [(&str, &str); 7] = [
        ("feasible", "false"),
        ("cost", ""),
        ("initial_cost", ""),
        ("routes", "[]"),
        ("stages", "[]"),
        ("stage_seconds", "[]"),
        ("cost_by_seconds", "[]"),
    ];
    let (sandbox, honest) = studied();
    let forgeries: [Forgery; 10] = [
        ("another `status`", |folder| {
            folder.set("rival", &NO_PLAN);
            folder.set("rival", &[("status", "failed")]);
        }),
        ("our own searches are never stopped", |folder| folder.set("rival", &[("status", "overrun")])),
        ("another `initial_cost`", |folder| folder.set("rival", &[("initial_cost", "999999")])),
        ("another `attempts`", |folder| folder.set("rival", &[("attempts", "77")])),
        ("one of its times is negative", |folder| folder.set("ours", &[("cpu_seconds", "-1")])),
        ("another `routes`", Folder::steal_plans),
        ("our own searches are never stopped", |folder| {
            folder.steal_plans();
            folder.set("ours", &[("status", "overrun")]);
        }),
        ("another `routes`", |folder| {
            folder.steal_plans();
            folder.manifest.as_object_mut().unwrap().remove("source");
        }),
        ("has `time_limit` 5", |folder| {
            folder.steal_plans();
            folder.manifest["configs"][0]["time_limit"] = 5.0.into();
        }),
        ("revision", |folder| {
            folder.steal_plans();
            folder.set("ours", &[("revision", "1")]);
        }),
    ];
    for (words, forge) in forgeries {
        let mut folder = honest.clone();
        forge(&mut folder);
        folder.verify(&sandbox, VERIFY).exits(1).says(words);
    }
}

#[test]
fn the_real_records_of_another_experiment_fail() {
    let (sandbox, honest) = studied();
    for (index, (from, to, words)) in [
        ("runs = 2", "runs = 2\nseed = 9", "has `seed` 9"),
        ("iterations = 300", "iterations = 900", "has `parameters`"),
        ("runs = 2", "runs = 2\nstarts = 2", "has 2 starts a run in the manifest"),
    ]
    .into_iter()
    .enumerate()
    {
        let mut other = Folder::run(&sandbox, &format!("other{index}"), &STUDY.replace(from, to));
        other.manifest["source"] = honest.manifest["source"].clone();
        other.verify(&sandbox, VERIFY).exits(1).says(words);
    }
}

#[test]
fn the_record_of_an_older_search_is_not_repeated_and_not_called_forged() {
    let (sandbox, mut folder) = studied();
    folder.steal_plans();
    folder.set("ours", &[("build", "0123456789ab"), ("revision", "1")]);
    let ran = folder.verify(&sandbox, VERIFY).exits(0).prints("Repeated      4");
    ran.prints("4 records: made by an older search, and not repeated").prints("as far as it can be");
}

/// The fields that `docs/experiments.md` lists as unchecked in `file`.
fn documented_as_unchecked(file: &str) -> BTreeSet<String> {
    let doc = std::fs::read_to_string(repository().join("docs/experiments.md")).unwrap();
    let row = doc.lines().find_map(|line| line.strip_prefix(&format!("| Unchecked in `{file}` |"))).unwrap();
    row.split('`').skip(1).step_by(2).map(String::from).collect()
}

/// Another text of the same form: one digit is changed, if there is any.
fn altered(text: &str, random: &mut Random) -> String {
    // The last digits of a sum may differ from one version to the next, so they do not count as an edit.
    let mut digits_in_a_row = 0;
    let mut places = Vec::new();
    for (place, character) in text.char_indices() {
        digits_in_a_row =
            if character.is_ascii_digit() || character == '.' { digits_in_a_row + 1 } else { 0 };
        places.extend((character.is_ascii_digit() && digits_in_a_row <= 7).then_some(place));
    }
    let others: &[&str] = match text {
        "" => &["1", "2.5", "[0]"],
        "[]" => &["[0]", "[[1]]"],
        "true" => &["false"],
        "ok" => &["infeasible", "overrun", "failed"],
        _ if places.is_empty() => &["other", ""],
        _ => {
            let place = places[random.below(places.len())];
            let digit = (usize::from(text.as_bytes()[place] - b'0') + 1 + random.below(9)) % 10;
            return format!("{}{digit}{}", &text[..place], &text[place + 1..]);
        }
    };
    others[random.below(others.len())].into()
}

/// The JSON pointer of each value inside `value`, at any depth.
fn pointers(value: &Value, prefix: &str) -> Vec<String> {
    let members: Vec<(String, &Value)> = match value {
        Value::Object(fields) => fields.iter().map(|(key, member)| (key.clone(), member)).collect(),
        Value::Array(items) => items.iter().enumerate().map(|(at, item)| (at.to_string(), item)).collect(),
        _ => Vec::new(),
    };
    if members.is_empty() {
        return vec![prefix.to_owned()];
    }
    members.iter().flat_map(|(key, member)| pointers(member, &format!("{prefix}/{key}"))).collect()
}

#[test]
fn any_edit_of_one_cell_of_the_records_fails_unless_the_doc_calls_its_column_unchecked() {
    let (sandbox, honest) = studied();
    let mut random = Random::new(29);
    let mut passed = BTreeSet::new();
    for column in &honest.columns {
        for _ in 0..4 {
            let mut folder = honest.clone();
            let cell = folder.rows[random.below(honest.rows.len())].get_mut(column).unwrap();
            *cell = altered(cell, &mut random);
            let ran = folder.verify(&sandbox, VERIFY);
            assert!(matches!(ran.status, Some(0..=2)), "{ran:?}");
            passed.extend((ran.status == Some(0)).then(|| column.clone()));
        }
    }
    let unchecked = documented_as_unchecked("records.csv");
    assert!(passed.contains("cpu_seconds") && passed.is_subset(&unchecked), "{passed:?}");
}

#[test]
fn any_edit_of_one_field_of_the_manifest_fails_unless_the_doc_calls_it_unchecked() {
    let (sandbox, honest) = studied();
    let mut random = Random::new(29);
    let unchecked = documented_as_unchecked("manifest.json");
    let mut passed = BTreeSet::new();
    for pointer in pointers(&honest.manifest, "") {
        let mut folder = honest.clone();
        let field = folder.manifest.pointer_mut(&pointer).unwrap();
        *field = match &*field {
            Value::String(text) => altered(text, &mut random).into(),
            Value::Number(number) if number.is_u64() => json!(number.as_u64().unwrap() + 1),
            Value::Number(number) => json!(number.as_f64().unwrap() + 0.5),
            Value::Array(_) => json!([1]),
            _ => json!(1),
        };
        let ran = folder.verify(&sandbox, VERIFY);
        assert!(matches!(ran.status, Some(0..=2)), "{ran:?}");
        let keys: Vec<&str> = pointer[1..].split('/').filter(|key| key.parse::<usize>().is_err()).collect();
        passed.extend((ran.status == Some(0)).then(|| keys.join(".")));
    }
    assert!(passed.contains("date"));
    passed
        .retain(|field| !unchecked.contains(field) && !unchecked.contains(field.split('.').next().unwrap()));
    assert!(passed.is_empty(), "{passed:?}");
}

#[test]
fn grown_resumed_and_sharded_studies_verify() {
    let (sandbox, mut folder) = studied();
    let verify = |name: &str| sandbox.run(&format!("verify {name} --rerun 99 --json")).exits(0).json();
    folder.rows.truncate(3);
    folder.verify(&sandbox, VERIFY).exits(0).prints("5 of 8 jobs have no record");
    sandbox.run("run out.toml --out out").exits(0);
    assert_eq!(verify("out")["lacks"], json!([]));

    sandbox.run("generate -n 9 -k 2 --output c.vrp").exits(0);
    let grown = STUDY
        .replace("runs = 2", "runs = 3")
        .replace("[\"a.vrp\"", "[\"c.vrp\", \"a.vrp\"")
        .replace("configs = [", "configs = [{ algorithm = 'gvns', nloop = 1 },");
    sandbox.write("out.toml", grown);
    sandbox.run("run out.toml --out out").exits(0);
    let found = verify("out");
    assert_eq!([&found["repeated"], &found["lacks"]], [&json!(27), &json!([])]);

    for shard in 1..=2 {
        sandbox.run(&format!("run out.toml --out parts --shard {shard}/2")).exits(0);
        assert_eq!(verify("parts")["lacks"].as_array().unwrap().len(), 2 - shard);
    }
}

#[test]
fn a_name_in_a_manifest_cannot_send_codes_to_the_terminal() {
    let (sandbox, mut folder) = studied();
    folder.manifest["experiment"] = "\u{1b}[2Jstudy".into();
    folder.manifest["configs"][0]["name"] = "\u{1b}]0;ours\u{7}".into();
    for command in ["verify out", "status out", "compare out"] {
        let ran = folder.verify(&sandbox, command);
        assert!(!format!("{}{}", ran.out, ran.err).contains(['\u{1b}', '\u{7}']), "{ran:?}");
    }
}

#[test]
fn a_huge_number_of_shards_hangs_nothing() {
    let (sandbox, _) = studied();
    sandbox.run("run e.toml --out many --shard 1/99999999999").exits(0);
    for command in ["status", "verify", "export"] {
        assert!(matches!(sandbox.run(&format!("{command} many")).status, Some(0 | 2)));
    }
}
