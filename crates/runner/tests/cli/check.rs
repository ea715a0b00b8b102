use serde_json::json;

use crate::support::Sandbox;

#[test]
fn the_cost_is_recomputed_not_believed() {
    let sandbox = Sandbox::new();
    sandbox.write("plan.sol", "Route #1: 2 1\nRoute #2: 3 4\nCost 1\n");
    let ran = sandbox.run("check cross.vrp plan.sol --json").exits(0).says("states a cost of 1");
    assert_eq!(ran.json()["cost"], 5.0 + 7.0 + 4.0 + 6.0);
}

#[test]
fn an_infeasible_solution_exits_with_1_and_lists_its_faults() {
    let sandbox = Sandbox::new();
    sandbox.write("plan.sol", "Route #1: 1 2 3\n");
    let answer = sandbox.run("check cross.vrp plan.sol --json").exits(1).json();
    assert_eq!(
        answer["faults"],
        json!(["customer 4 is not visited", "route 1 carries 12, over the capacity of 10"])
    );
    assert_eq!(answer["feasible"], false);
}

#[test]
fn an_unreadable_solution_exits_with_2() {
    let sandbox = Sandbox::new();
    sandbox.write("plan.sol", "Route #1: 1 2\nRoute #2: 3 four\n");
    sandbox.run("check cross.vrp plan.sol").exits(2).says("plan.sol: line 2");
}
