"""Skills, reloads, breaks, a limit on the depots, and re-planning."""

import pickle

import pytest

import cmtrp

DAY = {"speed": 30, "reload_time": "15min"}


def test_the_worked_day_is_the_commands_and_survives_a_pickle(command):
    problem = cmtrp.read("busy-day.csv", fleet="busy-fleet.csv", **DAY)
    plan = cmtrp.solve(problem, iterations=2000)
    flags = ["--fleet", "busy-fleet.csv", "--speed", "30", "--reload-time", "15min", "--iterations", "2000"]
    theirs = command("solve", "busy-day.csv", *flags)
    assert any(plan.reloads) and any(plan.breaks)
    for one in (plan, pickle.loads(pickle.dumps(plan)), cmtrp.check(problem, plan)):
        assert [one.routes, one.reloads, one.breaks, one.cost] == [
            theirs[key] for key in ("routes", "reloads", "breaks", "cost")
        ]
    assert {"trip", "break"} <= set(plan.to_frame())

    noon = cmtrp.read("busy-noon.csv", fleet="busy-noon-fleet.csv", **DAY)
    with pytest.warns(cmtrp.InputWarning):
        later = cmtrp.solve(noon, iterations=2000, start_from=plan, change_cost="10min")
        copy = pickle.loads(pickle.dumps(later))
    assert [change["stop"] for change in later.changes["added"]] == ["Quay Nursery"]
    assert (copy.changes, copy.cost) == (later.changes, later.cost)


def test_arrays_state_each_rule():
    line = [[0, 0], [1, 0], [2, 0]]
    trips = cmtrp.Problem(points=line, demands=[0, 1, 1], vehicles=1, capacity=1, reloads=1, reload_time=5)
    plan = cmtrp.solve(trips, iterations=100)
    assert (plan.routes, plan.reloads, plan.cost) == ([[1, 2]], [[1]], 1 + (2 + 5 + 2))
    assert cmtrp.check(trips, [[1, 0, 2]]).feasible and not cmtrp.check(trips, [[1, 2]]).feasible

    fleet = [{"id": "Anna", "skills": "gas"}, {"id": "Ben"}]
    skilled = cmtrp.Problem(points=line, skills=[None, None, "gas"], assigned=[None, "Ben", None], fleet=fleet)
    plan = cmtrp.solve(skilled, iterations=100)
    assert dict(zip(plan.route_vehicles, plan.routes, strict=True)) == {"Anna": [2], "Ben": [1]}

    two = cmtrp.Problem(points=[[0, 0], [10, 0], [1, 0], [8, 0]], depots=2, vehicles=2, max_depots=1)
    assert cmtrp.solve(two, iterations=1000).cost == 1 + 8


def test_the_cumulative_distance_leaves_out_the_service():
    arguments = {"points": [[0, 0], [3, 0], [5, 0]], "vehicles": 1, "service_times": [0, 10, 10]}
    problem = cmtrp.Problem(**arguments, objective="cumulative-distance")
    assert cmtrp.solve(problem, iterations=100).cost == 3 + 5
    assert pickle.loads(pickle.dumps(problem)).hash == problem.hash != cmtrp.Problem(**arguments).hash
