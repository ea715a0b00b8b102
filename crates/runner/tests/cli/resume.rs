//! Nothing is lost, and nothing is mixed.

use std::process::Stdio;
use std::time::Duration;

use crate::run::{EXPERIMENT, prepared, timeless};
use crate::support::{Ran, Row, Sandbox};

fn clean_records(sandbox: &Sandbox) -> Vec<Row> {
    sandbox.run("run e.toml --out clean").exits(0);
    timeless(sandbox.rows("clean/records.csv"))
}

#[test]
fn killed_twenty_times_it_ends_with_the_records_of_a_clean_run() {
    let sandbox = prepared();
    sandbox.write("e.toml", EXPERIMENT.replace("runs = 2", "runs = 150"));
    let mut random = cmtrp_core::Random::new(1);
    let size = || sandbox.path("out/records.csv").metadata().map_or(0, |file| file.len());
    for kill in 0..20 {
        let before = size();
        let mut child =
            sandbox.command("run e.toml --out out --quiet").stdout(Stdio::null()).spawn().unwrap();
        // Every other kill waits for the first new row, so that it falls among the jobs on any machine.
        while kill % 2 == 1 && size() <= before && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(1));
        }
        std::thread::sleep(Duration::from_micros(random.below(20_000) as u64));
        child.kill().unwrap();
        child.wait().unwrap();
    }
    sandbox.run("run e.toml --out out").exits(0).says("done before");
    assert_eq!(timeless(sandbox.rows("out/records.csv")), clean_records(&sandbox));
}

#[test]
fn a_torn_row_is_dropped_and_whole_rows_are_kept_as_they_are() {
    let sandbox = prepared();
    sandbox.run("run e.toml --out out").exits(0);
    let kept: String = sandbox.read("out/records.csv").split_inclusive('\n').take(11).collect();
    sandbox.write("out/records.csv", format!("{kept}1,m1,\"torn"));
    sandbox.run("run e.toml --out out").exits(0).says("14 jobs").says("10 done before");
    assert!(sandbox.read("out/records.csv").starts_with(&kept));
    assert_eq!(timeless(sandbox.rows("out/records.csv")), clean_records(&sandbox));
}

/// A limit on the size of files stands in for a full disk.
#[cfg(unix)]
#[test]
fn a_full_disk_is_an_error_and_the_run_goes_on_later() {
    let sandbox = prepared();
    let mut limited = std::process::Command::new("sh");
    limited.args([
        "-c",
        "trap '' XFSZ; ulimit -f 8; exec \"$0\" run e.toml --out out",
        env!("CARGO_BIN_EXE_cmtrp"),
    ]);
    Ran::of(&limited.current_dir(sandbox.path("")).output().unwrap())
        .exits(2)
        .says("earlier records are kept");
    sandbox.run("run e.toml --out out").exits(0).says("done before");
    assert_eq!(timeless(sandbox.rows("out/records.csv")), clean_records(&sandbox));
}

#[test]
fn a_folder_of_something_else_is_refused_and_left_alone() {
    let sandbox = prepared();
    sandbox.run("run e.toml --out out").exits(0);
    let records = sandbox.read("out/records.csv");
    for (file, from, to, message) in [
        ("e.toml", "runs = 2", "seed = 9", "with seed = 1, not 9"),
        (
            "e.toml",
            "nloop =",
            "alpha = 3\nnloop =",
            "with alpha = 10 in the configuration \"gvns nloop=0\", not 3",
        ),
        ("made/m2.vrp", "1 500 500", "1 500 501", "other content or other problem flags for the instance m2"),
        ("out/manifest.json", "\"build\": \"", "\"build\": \"0", "by another build"),
        ("out/manifest.json", "\"format\": 1", "\"format\": 99", "needs a newer cmtrp"),
    ] {
        let original = sandbox.read(file);
        sandbox.write(file, original.replace(from, to));
        sandbox.run("run e.toml --out out").exits(2).says(message);
        sandbox.write(file, original);
    }
    sandbox.run("run e.toml --out out --shard 1/2").exits(2).says("with --shard I/1");
    std::fs::remove_file(sandbox.path("out/manifest.json")).unwrap();
    sandbox.run("run e.toml --out out").exits(2).says("no manifest.json");
    assert_eq!(sandbox.read("out/records.csv"), records);
}

#[test]
fn a_second_writer_of_a_shard_is_refused() {
    let sandbox = prepared();
    sandbox.run("run e.toml --out out --shard 1/2").exits(0);
    let writer = std::fs::File::open(sandbox.path("out/.records-1-of-2.csv.lock")).unwrap();
    writer.lock().unwrap();
    sandbox.run("run e.toml --out out --shard 1/2").exits(2).says("another cmtrp is writing");
    sandbox.run("run e.toml --out out --shard 2/2").exits(0);
}

#[test]
fn shards_make_up_the_whole_and_a_report_misses_an_absent_one() {
    let sandbox = prepared();
    sandbox.run("run e.toml --out out --shard 1/3").exits(0);
    sandbox.run("run e.toml --out out --shard 3/3").exits(0);
    sandbox.run("report out").exits(0).says("shard 2 of 3 is absent");
    assert!(sandbox.read("out/report.html").contains("shard 2 of 3 is absent"));
    sandbox.run("run e.toml --out elsewhere --shard 2/3").exits(0);
    assert_eq!(sandbox.run("report out elsewhere").exits(0).err, "");

    let shards = ["out/records-1", "elsewhere/records-2", "out/records-3"]
        .map(|stem| sandbox.rows(&format!("{stem}-of-3.csv")));
    assert_eq!(timeless(shards.concat()), clean_records(&sandbox));
    sandbox.run("run e.toml --out out --shard 0/3").exits(2).says("I from 1 to N");
}
