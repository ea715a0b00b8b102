import json
import pickle

import numpy as np
import pandas as pd
import pytest

import cmtrp

# Two depots at the ends of a line, and three customers between them.
POINTS = [[0, 0], [10, 0], [1, 0], [8, 0], [5, 0]]


def test_arrays_take_depots_windows_and_penalties():
    windows = [[0, np.inf], [0, np.inf], [4, 9], [0, 2], [0, np.inf]]
    problem = cmtrp.Problem(points=POINTS, depots=2, vehicles=2, windows=windows, penalties=[None] * 4 + [3])
    plan = cmtrp.solve(problem, iterations=2000)
    assert (plan.routes, plan.route_depots, plan.skipped, plan.cost) == ([[1], [2]], [0, 1], [3], 0 + 2 + 3)
    assert list(plan.to_frame().iloc[0]) == [1, 1, 1, 4, 0, 4, 0, 0]
    assert len(plan.plot().lines) == 4
    times = np.abs(np.subtract.outer(*[np.array(POINTS)[:, 0]] * 2))
    as_matrix = cmtrp.Problem(matrix=times, depots=2, vehicles=2, windows=windows, penalties=[None] * 4 + [3])
    assert cmtrp.check(as_matrix, plan).cost == plan.cost


def test_a_plan_keeps_its_vehicles_through_check_files_and_pickles(tmp_path):
    fleet = [{"id": "near", "start": 0}, {"id": "far", "start": 1, "from": 20}]
    problem = cmtrp.Problem(points=POINTS, depots=2, fleet=fleet, objective="longest")
    assert cmtrp.solve(problem, iterations=2000).cost == 8
    (tmp_path / "far.json").write_text(json.dumps({"routes": [[2, 3, 1]], "route_vehicles": ["far"]}))
    plan = cmtrp.check(problem, tmp_path / "far.json")
    plan.write(tmp_path / "far.csv")
    for copy in [
        plan,
        cmtrp.check(problem, plan),
        pickle.loads(pickle.dumps(plan)),
        cmtrp.check(problem, tmp_path / "far.csv"),
    ]:
        assert (copy.route_vehicles, copy.cost) == (["far"], 29)
    with pytest.warns(cmtrp.InputWarning, match="suits best"):
        assert cmtrp.check(problem, plan.routes).route_vehicles == ["near"]


@pytest.mark.filterwarnings("ignore:priorities in words")
def test_frames_of_a_workbook_are_the_same_problem(root):
    path = root / "data/examples/repair-day.xlsx"
    sheets = pd.read_excel(path, sheet_name=None)
    assert cmtrp.read(sheets["Jobs"], fleet=sheets["Fleet"], speed=30).hash == cmtrp.read(path, speed=30).hash


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"vehicles": 1, "windows": [[0, 9]] * 4 + [[5, 4]]}, r"windows\[4\] is \[5.0, 4.0\]"),
        ({"vehicles": 1, "penalties": [0, 0, -1, 0, 0]}, r"penalties\[2\]"),
        ({"vehicles": 1, "depots": 5}, "no customers"),
        ({"vehicles": 1, "objective": "fair"}, "total, longest"),
        ({"fleet": [{"start": 3}]}, 'no depot "3"'),
        ({}, "vehicles= or fleet="),
    ],
)
def test_bad_rules_are_refused(keywords, words):
    with pytest.raises(cmtrp.InputError, match=words):
        cmtrp.Problem(points=POINTS, **keywords)


def test_what_cannot_be_done_is_named():
    late = cmtrp.Problem(points=POINTS, vehicles=1, windows=[[0, 99], [0, 9]] + [[0, 99]] * 3)
    with pytest.raises(cmtrp.NoSolution, match="customer 1 is due at 9"):
        cmtrp.solve(late)
    with pytest.raises(cmtrp.InputError, match="time windows"):
        cmtrp.prove(late)
