//! An experiment that changes does only what is new, in the same folder.

use std::process::Stdio;
use std::time::Duration;

use crate::run::{EXPERIMENT, prepared, timeless};
use crate::support::Sandbox;

/// The sizes of runs, starts, instances, values of alpha, and values of iterations, of which there may be none.
fn file([runs, starts, instances, alphas, budgets]: [usize; 5]) -> String {
    let files: Vec<String> = (1..=instances).map(|seed| format!("made/m{seed}.vrp")).collect();
    let anneal = format!(
        "[[configs]]\nalgorithm = 'anneal'\niterations = {:?}\n",
        Vec::from_iter((1..=budgets).map(|n| 40 * n))
    );
    format!(
        "runs = {}\nstarts = {starts}\n[[instances]]\nfiles = {files:?}\n{}[[configs]]\nalgorithm = 'gvns'\nnloop = 1\nalpha = {:?}\n",
        12 * runs,
        if budgets > 0 { &anneal } else { "" },
        Vec::from_iter((1..=alphas).rev())
    )
}

#[test]
fn grown_in_random_steps_and_killed_between_it_ends_with_the_records_of_a_clean_run() {
    let sandbox = Sandbox::new();
    (1..=6).for_each(|seed| {
        sandbox.write(&format!("made/m{seed}.vrp"), sandbox.run(&format!("generate -n 20 --seed {seed}")).out)
    });
    for (seed, shards) in [(1, 1), (2, 1), (3, 1), (4, 3)] {
        let (mut random, mut sizes) = (cmtrp_core::Random::new(seed), [1, 1, 1, 1, 0]);
        let commands = |out: &str| {
            Vec::from_iter(
                (1..=shards).map(|shard| format!("run e.toml --out {out}{seed} --shard {shard}/{shards}")),
            )
        };
        for step in 0..=5 {
            sizes[random.below(5)] += usize::from(step > 0);
            sandbox.write("e.toml", file(sizes));
            let mut child = sandbox
                .command(&commands("out")[random.below(shards)])
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .spawn()
                .unwrap();
            let size = || {
                sandbox
                    .path(&format!("out{seed}/manifest.json"))
                    .metadata()
                    .and_then(|file| file.modified())
                    .ok()
            };
            let before = size();
            while size() == before && child.try_wait().unwrap().is_none() {
                std::thread::sleep(Duration::from_millis(1));
            }
            std::thread::sleep(Duration::from_micros(random.below(25_000) as u64));
            child.kill().and_then(|()| child.wait()).unwrap();
        }
        let [grown, clean] = ["out", "clean"].map(|out| {
            commands(out).iter().for_each(|command| drop(sandbox.run(command).exits(0)));
            let name = |shard| {
                if shards == 1 { "records.csv".into() } else { format!("records-{shard}-of-{shards}.csv") }
            };
            timeless(
                (1..=shards)
                    .flat_map(|shard| sandbox.rows(&format!("{out}{seed}/{}", name(shard))))
                    .collect(),
            )
        });
        assert_eq!(grown, clean, "{sizes:?}");
    }
}

#[test]
fn a_job_is_known_by_its_content_and_what_is_taken_out_is_kept() {
    let sandbox = prepared();
    let run = |nloop: &str| {
        sandbox.write("e.toml", EXPERIMENT.replace("[0, 4]", nloop));
        sandbox.run("run e.toml --out out").exits(0)
    };
    run("4").says("12 jobs");
    run("[0, 4]").says("12 jobs").says("12 done before");
    std::fs::rename(sandbox.path("made/m1.vrp"), sandbox.path("made/renamed.vrp")).unwrap();
    run("0").says("0 jobs").says("12 done before");
    assert_eq!(sandbox.rows("out/records.csv").len(), 24);
    let status = sandbox.run("status out --json").exits(0).json();
    assert_eq!([&status["done"], &status["missing"], &status["left_out"]], [12, 0, 12]);
    let export = sandbox.run("export out").exits(0).prints("renamed,gvns,2,");
    assert_eq!((export.out.lines().count(), export.err.as_str()), (5, ""));
    run("[4, 0]").says("0 jobs").says("24 done before");
}

#[test]
fn status_counts_what_is_missing_by_configuration() {
    let sandbox = prepared();
    sandbox.run("run e.toml --out out --shard 1/3").exits(0);
    let status = sandbox.run("status out --json").exits(0).json();
    assert_eq!(
        [&status["done"], &status["failed"], &status["missing"], &status["configs"][1]["missing"]],
        [8, 0, 16, 8]
    );
    assert!(status["seconds_left"].as_f64().unwrap() > 0.0);
    sandbox.run("status out").exits(0).prints("8 done, 0 failed and 16 missing").prints("Time left");
}

#[test]
fn folders_of_release_1_grow_and_keep_their_rows() {
    let sandbox = Sandbox::with_copy_of("crates/runner/tests/release-1");
    let before = sandbox.rows("whole/records.csv");
    let grown = sandbox
        .read("experiment.toml")
        .replace("runs = 2", "runs = 3")
        .replace("iterations = 20000", "iterations = [20000, 9]");
    sandbox.write("experiment.toml", grown);
    sandbox.run("run experiment.toml --out whole").exits(2).says("--allow-new-build");
    sandbox
        .run("run experiment.toml --out whole --allow-new-build")
        .exits(0)
        .says("36 jobs")
        .says("36 done before");
    let after = sandbox.rows("whole/records.csv");
    for (old, new) in before.iter().zip(&after) {
        assert!(old.iter().all(|(column, value)| column == "config" || new[column] == *value));
        assert_ne!(new["build"], after[71]["build"]);
    }
    sandbox.run("compare whole").exits(0).says("come from 2 builds").prints("anneal iterations=20000");

    // The second shard still has the old names and columns.
    sandbox.run("run experiment.toml --out shards --shard 1/2 --allow-new-build").exits(0);
    assert_eq!(sandbox.run("status shards --json").json()["left_out"], 0);
    sandbox.run("run experiment.toml --out shards --shard 2/2").exits(0);
    assert_eq!(sandbox.run("status shards --json").json()["done"], 72);
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_says_how_to_go_on_and_keeps_no_half_done_job() {
    let sandbox = prepared();
    sandbox.write("e.toml", EXPERIMENT.replace("nloop = [0, 4]", "time_limit = 900"));
    let child = sandbox.command("run e.toml --out out --quiet").stderr(Stdio::piped()).spawn().unwrap();
    crate::support::interrupt(child).exits(130).says("after 0 of 4 jobs").says("the same command goes on");
    assert_eq!(sandbox.rows("out/records.csv"), []);
}
