use crate::support::{Row, Sandbox, number, repository, rows};

fn header(text: &str) -> &str {
    text.lines().next().unwrap()
}

/// Our ten tables in `folder`, each with the paper's, after a check of their shape.
fn ten_tables(sandbox: &Sandbox, folder: &str) -> Vec<(Vec<Row>, Vec<Row>)> {
    let pair = |number| {
        let (ours, printed) = (
            format!("{folder}/table_{number:02}.csv"),
            format!("crates/runner/data/paper/table_{number:02}.csv"),
        );
        assert_eq!(
            header(&sandbox.read(&ours)),
            header(&std::fs::read_to_string(repository().join(&printed)).unwrap())
        );
        let (ours, printed) = (sandbox.rows(&ours), rows(&repository().join(printed)));
        assert_eq!(ours.len(), printed.len());
        (ours, printed)
    };
    (1..=10).map(pair).collect()
}

#[test]
fn without_the_public_files_the_tables_are_synthetic_and_say_so() {
    let sandbox = Sandbox::new();
    let ran =
        sandbox.run("tables --runs 1 --starts 1").exits(0).says("set CMTRP_DATA").prints("results/synthetic");
    ran.prints("196 of 196 starts ended feasible");
    assert!(!sandbox.path("results/tables").exists());
    let tables = ten_tables(&sandbox, "results/synthetic");
    for row in tables.iter().flat_map(|(ours, _)| ours) {
        assert!(row["Instances"].starts_with("synthetic") || row["Instances"] == "aver");
        assert!(
            ["OPT", "BKS", "Ban", "Ezzine", "Nucamendi"]
                .iter()
                .all(|column| row.get(*column).is_none_or(String::is_empty))
        );
    }
    assert!(sandbox.rows("results/synthetic/comparison.csv").iter().all(|row| row["paper"].is_empty()));
    assert!(!sandbox.read("results/synthetic/README.md").contains("2419.1"));
}

#[test]
fn the_tables_follow_from_the_records() {
    let Some(sandbox) = Sandbox::with_benchmarks("the_tables_follow_from_the_records") else { return };
    sandbox.write("out/records/records.csv", "left by an earlier call\n");
    sandbox.run("tables --runs 2 --starts 1 --out out").exits(0);
    let tables = ten_tables(&sandbox, "out");
    for (ours, printed) in [0, 1, 2, 3, 4, 8, 9].map(|index| &tables[index]) {
        assert!(ours.iter().zip(printed).all(|(ours, printed)| ours["Instances"] == printed["Instances"]));
    }
    for set in 0..3 {
        let (average, evolution) = (tables[set].0.last().unwrap(), &tables[3].0[set]);
        assert_eq!((&average["Improv"], &average["T"]), (&evolution["Improv@50"], &evolution["T@50"]));
        assert!(number(evolution, "Improv@1") < number(evolution, "Improv@100"));
    }
    assert_eq!(tables[4].0[2]["CmTRP"], tables[0].0[2]["Best.Sol"]);
    assert_eq!(tables[4].0[2]["mTRP"], tables[8].0[2]["Best.Sol"]);

    let proofs = rows(&repository().join("crates/runner/data/proofs.csv"));
    for row in tables[5..8].iter().flat_map(|(ours, _)| ours) {
        let proof = proofs.iter().find(|proof| proof["instance"] == row["Instances"]).unwrap();
        assert_eq!(row["OPT"], format!("{:.2}", number(proof, "lower_bound")));
        assert!(number(row, "OPT") <= number(row, "Best.Sol"));
    }

    let records = sandbox.rows("out/records/records.csv");
    let row = &tables[5].0[0];
    let of = |column| {
        records.iter().filter(|r| r["instance"] == row["Instances"]).map(|r| number(r, column)).collect()
    };
    let [initial, costs, times]: [Vec<f64>; 3] = ["initial_cost", "cost", "cpu_seconds"].map(of);
    for (column, expected) in [
        ("Init.Sol", initial[0].min(initial[1])),
        ("Best.Sol", costs[0].min(costs[1])),
        ("Aver.Sol", (costs[0] + costs[1]) / 2.0),
        ("T", (times[0] + times[1]) / 2.0),
    ] {
        assert!((number(row, column) - expected).abs() <= 0.005, "{column}");
    }
}

/// The row of `claims.csv` whose claim holds `words`.
fn claim(sandbox: &Sandbox, folder: &str, words: &str) -> Row {
    let claims = sandbox.rows(&format!("{folder}/claims.csv"));
    claims.into_iter().find(|row| row["claim"].contains(words)).expect(words)
}

/// The article's text, on one line.
fn article(sandbox: &Sandbox) -> String {
    sandbox.run("tables --article --out r/paper").exits(0);
    sandbox.read("r/paper/article.tex").split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn a_changed_record_changes_the_table_the_claim_and_the_article() {
    let Some(sandbox) = Sandbox::with_benchmarks("a_changed_record_changes_the_table") else { return };
    sandbox.run("tables --runs 1 --starts 1 --out r/tables").exits(0);
    assert_eq!(claim(&sandbox, "r/tables", "method of Ban")["verdict"], "holds");
    assert!(article(&sandbox).contains("those of Ban and others on 9 of 9 instances"));

    let records = sandbox.rows("r/tables/records/records.csv");
    let cost = &records.iter().find(|row| row["instance"] == "P-n40-k5-mtrp").unwrap()["cost"];
    let edit = |line: &str| match line.contains("P-n40-k5-mtrp") {
        true => line.replace(cost.as_str(), "9999") + "\n",
        false => format!("{line}\n"),
    };
    let edited: String = sandbox.read("r/tables/records/records.csv").lines().map(edit).collect();
    sandbox.write("r/tables/records/records.csv", edited);
    sandbox.run("tables --from-records --out r/tables").exits(0);

    assert_eq!(sandbox.rows("r/tables/table_09.csv")[8]["Best.Sol"], "9999.00");
    let changed = claim(&sandbox, "r/tables", "method of Ban");
    assert_eq!([&changed["ours"], &changed["verdict"], &changed["size"]], ["8", "differs", "worse"]);
    let text = article(&sandbox);
    assert!(text.contains("those of Ban and others on 8 of 9 instances") && text.contains("9999.00"));
}

#[test]
fn each_claim_equals_what_the_tables_show() {
    let Some(sandbox) = Sandbox::with_benchmarks("each_claim_equals_what_the_tables_show") else { return };
    sandbox.run("tables --runs 2 --starts 1 --out t").exits(0);
    let tables = ten_tables(&sandbox, "t");
    let lines = sandbox.rows("t/comparison.csv");
    let mut checked = 0;
    let mut check = |words: &str, column: &str, expected: f64| {
        let row = claim(&sandbox, "t", words);
        assert!((number(&row, column) - expected).abs() < 0.006, "{column} should be {expected}: {row:?}");
        checked += usize::from(column == "ours");
    };
    let mean = |values: Vec<f64>| values.iter().sum::<f64>() / values.len() as f64;

    for (column, is_ours) in [("ours", true), ("paper", false)] {
        let table = |number: usize| if is_ours { &tables[number - 1].0 } else { &tables[number - 1].1 };
        let last = |table_number: usize, title: &str| number(table(table_number).last().unwrap(), title);
        let pairs = |numbers: &[usize], first: &str, second: &str| -> Vec<[f64; 2]> {
            let rows = numbers.iter().flat_map(|&number| table(number));
            rows.filter_map(|row| Some([row[first].parse().ok()?, row[second].parse().ok()?])).collect()
        };
        let count = |pairs: Vec<[f64; 2]>, test: fn(&f64, &f64) -> bool| {
            pairs.iter().filter(|[first, second]| test(first, second)).count() as f64
        };
        check("loses little", column, last(4, "Improv@50"));
        check("One iteration improves", column, last(4, "Improv@1"));
        check("Fifty iterations", column, last(4, "Improv@50") - last(4, "Improv@1"));
        check("Nothing is gained", column, last(4, "Improv@100") - last(4, "Improv@50"));
        check("much longer", column, last(4, "T@100") / last(4, "T@50"));
        check("Capacity raises", column, last(5, "%diff"));
        check("Aver.Sol equals", column, count(pairs(&[1, 2], "Aver.Sol", "Best.Sol"), f64::eq));
        check("infeasible with it", column, count(pairs(&[5], "CmTRP", "mTRP"), f64::gt));
        check("method of Ban", column, count(pairs(&[9], "Best.Sol", "Ban"), f64::lt));
        check("method of Ezzine", column, count(pairs(&[9], "Best.Sol", "Ezzine"), f64::lt));
        let above =
            pairs(&[9], "Best.Sol", "Nucamendi").into_iter().map(|[own, other]| 100.0 * (own / other - 1.0));
        check("that of Nucamendi", column, mean(above.collect()));

        let gap = if is_ours { "gap_to_best_known" } else { "paper_gap_to_best_known" };
        for id in ["I", "II", "III", "IX", "X"] {
            let gaps = lines.iter().filter(|line| line["table"] == id).map(|line| number(line, gap));
            check(&format!("those of Table {id} ("), column, mean(gaps.collect()));
        }
        let long = lines.iter().filter(|line| line["table"] == "IX" && line["instance"].starts_with("E76"));
        check("on 76 vertices", column, long.filter(|line| number(line, gap) == 0.0).count() as f64);
        check("can be attained", column, 0.0);
    }

    let beside_paper = |numbers: &[usize], title: &str| -> Vec<[f64; 2]> {
        let rows = numbers.iter().flat_map(|number| tables[number - 1].0.iter().zip(&tables[number - 1].1));
        rows.filter_map(|(ours, paper)| Some([ours[title].parse().ok()?, paper[title].parse().ok()?]))
            .collect()
    };
    let above =
        beside_paper(&[1, 2, 3], "Init.Sol").into_iter().map(|[ours, paper]| 100.0 * (ours / paper - 1.0));
    check("as low as Init.Sol", "ours", mean(above.collect()));
    let same = beside_paper(&[5], "mTRP").into_iter().filter(|[ours, paper]| ours == paper);
    check("column mTRP", "ours", same.count() as f64);
    let stand_ins = tables[5..8].iter().flat_map(|(ours, _)| ours);
    check("up to 80 vertices", "ours", stand_ins.filter(|row| row["OPT"] == row["Best.Sol"]).count() as f64);
    check("finds feasible", "ours", beside_paper(&[1, 2, 3, 10], "Best.Sol").len() as f64);

    let claims = sandbox.rows("t/claims.csv");
    assert_eq!(checked, claims.iter().filter(|row| row["verdict"] != "untestable").count());
    let capacity = claim(&sandbox, "t", "Capacity raises");
    assert_eq!(
        [&capacity["verdict"], &capacity["size"], &capacity["paper_is"]],
        ["holds", "smaller", "printed"]
    );
    assert!(
        number(&capacity, "low") < number(&capacity, "ours")
            && number(&capacity, "ours") < number(&capacity, "high")
    );
    assert_eq!(claim(&sandbox, "t", "finds feasible")["paper"], "", "the paper prints no such count");
}

#[test]
fn the_docs_list_the_departures_that_the_article_does() {
    let doc = std::fs::read_to_string(repository().join("docs/gvns.md")).unwrap();
    let section = doc.split("\n##").find(|section| section.starts_with(" Departures")).unwrap();
    let listed: Vec<&str> = section.lines().filter(|line| line.starts_with("| ")).skip(1).collect();
    let departures = rows(&repository().join("crates/runner/data/paper/departures.csv"));
    let line =
        |row: &Row| format!("| {} | {} | {} |", row["paper"], row["ours"], row["reason"]).replace('*', "\\*");
    assert_eq!(listed, departures.iter().map(line).collect::<Vec<_>>());
}
