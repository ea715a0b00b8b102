use super::*;

const CLEAN: &str = "id,x,y,demand,priority,service\nhub,0,0,0,1,0\n007,1.5,-2,0.25,3,4\nCafé,1200,5,7,1,0\n";

/// Without what only the output uses.
fn problem(text: &str) -> Draft {
    Draft { sheet: None, ..read(text).unwrap() }
}

fn refusal(from: &str, to: &str) -> String {
    assert!(CLEAN.contains(from));
    format!("{:#}", read(&CLEAN.replacen(from, to, 1)).unwrap_err())
}

#[test]
fn a_clean_sheet() {
    let expected = Draft {
        ids: ["hub", "007", "Café"].map(String::from).into(),
        demands: Some(vec![0.0, 0.25, 7.0]),
        weights: Some(vec![1.0, 3.0, 1.0]),
        service: Some(vec![0.0, 4.0, 0.0]),
        ..Draft::plane(vec![[0.0, 0.0], [1.5, -2.0], [1200.0, 5.0]])
    };
    assert_eq!(problem(CLEAN), expected);
}

#[test]
fn however_it_was_saved_it_is_the_same_problem() {
    let german = CLEAN.replace(',', ";").replace('.', ",");
    for text in [
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', " , ").replace('\n', "\n,,,,,\n\n"),
        format!("sep=;\n{german}"),
        german.replace("1200", "1.200,0"),
        format!("Meal round, Monday\n\n{CLEAN}"),
        CLEAN.replace("1.5", "\"1,5\"").replace("0.25", "\"0,25\""),
        CLEAN.replace("id,x,y,demand,priority,service", "Name,X [m],Y [m],Demand（kg）,WEIGHT,Service time (min)"),
        CLEAN.replace("0,0,0,1,0", "0,0").replace("7,1,0", "7,,"),
        "note,y,service_time,id,weight,x,demand\n\"a\nb\",0,0,hub,1,0,0\n,-2,4,007,3,1.5,.25\n,5,0,Café,1,1.2e3,7".into(),
    ] {
        assert_eq!(problem(&text), problem(CLEAN), "{text}");
    }
}

#[test]
fn absent_columns_have_their_defaults() {
    assert_eq!(problem("x,y\n0,0\n3,4\n"), Draft::plane(vec![[0.0, 0.0], [3.0, 4.0]]));
    assert_eq!(problem("id\na\nb\n").geometry, Geometry::Absent);
    for header in ["lat,lon", "Latitude,Longitude", "lat,lng"] {
        let points = vec![[52.52, 13.405, 0.0], [1.0, 2.0, 0.0]];
        assert_eq!(
            problem(&format!("{header}\n52.520,13.405\n1,2")).geometry,
            Geometry::Points(points, Metric::GreatCircle)
        );
    }
}

#[test]
fn the_depot_is_the_marked_row_then_the_one_called_depot_then_the_first() {
    let depot = |text: &str| problem(text).ids[0].clone();
    for mark in ["yes", "TRUE", "1"] {
        assert_eq!(depot(&format!("id,depot\ndepot,no\nb,\nc,{mark}")), "c");
    }
    assert_eq!(depot("id,type\na,shop\nb,Depot"), "b");
    assert_eq!(problem("id\na\nb\nDepot\nc").ids, ["Depot", "a", "b", "c"]);
    assert_eq!(depot("id\na\nb"), "a");
}

#[test]
fn a_column_that_looks_meant_to_count_gets_a_note() {
    assert!(
        problem(&CLEAN.replace("demand", "demand_kg")).notes[0].contains("\"demand_kg\" does not affect")
    );
    assert!(problem(&CLEAN.replace("priority", "Weight (kg)")).notes[0].contains("read as a priority"));
}

#[test]
fn bad_content_gets_its_line_and_cause() {
    for (from, to, start) in [
        ("007,1.5", "\n\n007,NaN", "line 5: the x \"NaN\" is not a number"),
        ("0.25", "-1", "line 3: the demand -1 is negative"),
        ("3,4", "3,-4", "line 3: the service time -4 is negative"),
        ("Café", "007", "line 4: the id \"007\" is repeated; it is on line 3"),
        ("1200,5", ",5", "line 4: the x is missing"),
        ("1.5", "1,5", "line 3: the row has 7 cells, but the header has 6"),
        ("3,4", "3,\"4", "line 3: a quote is opened and not closed"),
        ("x,y", "x,z", "line 1: only one of the columns x and y"),
        ("x,y", "lat,lon", "line 4: the latitude 1200 is not within ±90"),
        ("service", "weight", "line 1: the columns \"priority\" and \"weight\" mean the same"),
        ("priority", "depot", "line 3: the column depot has \"3\""),
        ("id,x,y,demand,priority,service\n", "", "no header row was found"),
    ] {
        let message = refusal(from, to);
        assert!(message.starts_with(start), "{message}");
    }
    assert!(read("id,type\na,depot\nb,depot").unwrap_err().to_string().contains("several depots"));
}
