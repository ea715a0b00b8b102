//! A search's revision rises whenever its routes change.

use sha2::{Digest, Sha256};

use crate::support::{Sandbox, repository, rows};

/// The baseline shows a change in any cost. These routes also show one that leaves the costs alone.
const SAMPLE: &str = r#"
runs = 3
instances = [{ files = "cross.vrp" }, { files = "town.vrp", vehicles = ["+0", "+2"] }]
configs = [{ algorithm = "gvns", nloop = 2 }, { algorithm = "anneal", iterations = 2000 }]
"#;

#[test]
fn each_search_has_the_revision_of_its_routes_and_of_its_rows_in_the_baseline() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "town.vrp",
        std::fs::read(repository().join("crates/runner/tests/release-3/town.vrp")).unwrap(),
    );
    sandbox.write("e.toml", SAMPLE);
    sandbox.run("run e.toml --out out --threads 1").exits(0);
    let baseline = rows(&repository().join("data/baseline.csv"));
    let revisions = rows(&repository().join("data/revisions.csv"));

    for algorithm in ["gvns", "anneal"] {
        let mut records = sandbox.rows("out/records.csv");
        records.retain(|record| record["config"] == algorithm);
        // Every other configuration of the baseline is one of `anneal`.
        let stored = baseline.iter().filter(|row| (row["config"] == "gvns") == (algorithm == "gvns"));
        let mut lines: Vec<String> =
            stored.map(|row| format!("{} {} {}", row["problem"], row["best"], row["mean"])).collect();
        lines.extend(records.iter().map(|record| format!("{} {}", record["seed"], record["routes"])));
        lines.sort();
        let digest: String =
            Sha256::digest(lines.join("\n"))[..8].iter().map(|byte| format!("{byte:02x}")).collect();

        let latest = revisions.iter().rfind(|row| row["algorithm"] == algorithm).unwrap();
        assert_eq!(
            [&latest["revision"], &latest["digest"]],
            [&records[0]["revision"], &digest],
            "If the routes of {algorithm} have changed, raise `AlgorithmName::revision`, and add a row to \
             data/revisions.csv. If the baseline has only gained or lost problems, replace the last row's digest."
        );
    }
}
