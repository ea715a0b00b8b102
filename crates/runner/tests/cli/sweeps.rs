//! The report of a study that is one large grid.

use crate::support::Sandbox;

#[test]
fn a_large_grid_is_tested_against_the_defaults_and_keeps_its_long_tables_off_the_pages() {
    let sandbox = Sandbox::new();
    for seed in 0..12 {
        sandbox.run(&format!("generate -n 25 -k 3 --seed {seed} --output m{seed}.vrp")).exits(0);
    }
    let grid = "algorithm = 'gvns', alpha = [1, 3, 10, 20], nloop = [0, 49, 50]";
    sandbox.write("e.toml", format!("instances = [{{ files = 'm*.vrp' }}]\nconfigs = [{{ {grid} }}]\n"));
    sandbox.run("run e.toml --out out").exits(0);
    sandbox.run("report out --maps 0").exits(0);

    assert!(sandbox.rows("out/tables/comparison.csv").iter().all(|row| row["A"] == "gvns alpha=10 nloop=50"));
    let page = sandbox.read("out/report.html");
    assert!(page.contains("the default parameters alpha = 10 and nloop = 50"));
    assert!(page.contains("none did significantly better, and 4 significantly worse"));
    assert!(!page.contains("id=\"instances\""));
    assert_eq!(sandbox.rows("out/tables/instances.csv").len(), 12 * 12);
    let worse = sandbox
        .rows("out/tables/sweep-against-defaults.csv")
        .into_iter()
        .filter(|row| row["Verdict"] == "worse");
    assert_eq!(worse.map(|row| row["nloop"].clone()).collect::<Vec<_>>(), ["0"; 4]);
}
