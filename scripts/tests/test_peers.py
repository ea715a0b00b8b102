import csv
import json
import sys
from pathlib import Path

import pytest
import vrplib
from conftest import ROOT

WINDOWS = "TIME_WINDOW_SECTION\n1 0 9000\n" + "".join(
    f"{node} {150 * node} {150 * node + 2000}\n" for node in range(2, 9)
)


@pytest.mark.parametrize("windows", ["", WINDOWS], ids=["plain", "windows"])
def test_ortools_solves_the_same_problem(cmtrp, windows):
    Path("a.vrp").write_text(
        cmtrp("generate", "-n", "7", "-k", "2").replace("DEPOT_SECTION", windows + "DEPOT_SECTION")
    )
    command = [sys.executable, str(ROOT / "scripts/peers/run_ortools.py"), "{instance}", "{seed}", "{time}", "{output}"]
    config = f"[[configs]]\ncommand = {json.dumps(command)}\ntime_limit = 1\ngrace = 120\n"
    Path("e.toml").write_text("[[instances]]\nfiles = 'a.vrp'\n" + config)
    cmtrp("run", "e.toml", "--out", "out")
    [record] = csv.DictReader(Path("out/records.csv").read_text().splitlines())
    assert record["status"] == "ok", record["message"]
    assert abs(float(record["cost"]) - json.loads(cmtrp("solve", "a.vrp", "--json"))["cost"]) < 0.01


def test_vrplib_reads_what_we_write(cmtrp):
    cmtrp("generate", "-n", "12", "-k", "3", "--output", "a.vrp")
    answer = json.loads(cmtrp("solve", "a.vrp", "--json", "--output", "a.sol"))
    instance, solution = vrplib.read_instance("a.vrp"), vrplib.read_solution("a.sol")
    assert solution["routes"] == answer["routes"]
    assert (instance["vehicles"], instance["capacity"], len(instance["demand"])) == (3, answer["capacity"], 13)
    legs = [
        leg for route in answer["routes"] for leg in zip([0, *route], route, range(len(route), 0, -1), strict=False)
    ]
    waits = sum(instance["edge_weight"][start, end] * behind for start, end, behind in legs)
    # vrplib reads EXACT_2D as thousandths.
    assert min(abs(waits / unit - solution["cost"]) for unit in (1, 1000)) < 0.05
