"""What makes a function a new build, and whose time it is charged."""

import importlib
import subprocess
import sys
import time
import warnings
from pathlib import Path

import pandas as pd
import pytest

import cmtrp

HEAD = """
import collections, dataclasses, datetime, decimal, enum, fractions, logging, random, re, threading, types
from random import shuffle
import numpy as np
from cmtrp._builds import build_of
log, lock = logging.getLogger("mine"), threading.Lock()
"""
USE = "def solver(problem):\n    return value, log, lock, shuffle, np.sqrt\n"
SLOTS = "@dataclasses.dataclass(slots=True)\nclass Settings:\n    width: int\n"
# In each, `WIDTH` stands for the number that changes.
SOLVERS = {
    "an import of an import": {"main": "import first as value\n" + USE, "first": "import deep", "deep": "x = WIDTH"},
    "an import inside": {"main": "def solver(problem):\n    from deep import x", "deep": "x = WIDTH"},
    "a module of a package": {
        "main": "import pack.deep\ndef solver(problem):\n    return pack.deep.x",
        "pack/__init__": "",
        "pack/deep": "x = WIDTH",
    },
    "a relative import inside": {
        "main": "from pack.first import solver",
        "pack/first": "def solver(problem):\n    from . import deep",
        "pack/deep": "x = WIDTH",
    },
    "a namespace": {"main": "value = types.SimpleNamespace(width=WIDTH)\n" + USE},
    "slots": {"main": SLOTS + "value = Settings(WIDTH)\n" + USE},
    "a fraction": {"main": "value = fractions.Fraction(WIDTH, 7)\n" + USE},
    "a decimal": {"main": "value = decimal.Decimal(WIDTH)\n" + USE},
    "a duration": {"main": "value = datetime.timedelta(seconds=WIDTH)\n" + USE},
    "a queue": {"main": "value = collections.deque([WIDTH])\n" + USE},
    "a pattern": {"main": "value = re.compile('WIDTH')\n" + USE},
    "an enum": {"main": "class Kind(enum.Enum):\n    WIDE = WIDTH\nvalue = Kind.WIDE\n" + USE},
}


def build(modules, width, comment=""):
    for name, text in modules.items():
        path = Path(f"{name}.py")
        path.parent.mkdir(exist_ok=True)
        path.write_text((HEAD if name == "main" else "") + text.replace("WIDTH", str(width)) + f"\n{comment}\n")
    program = "import main; found = main.build_of(main.solver); print(found.hash, found.unknown)"
    return subprocess.run([sys.executable, "-B", "-c", program], check=True, stdout=subprocess.PIPE, text=True).stdout


@pytest.mark.parametrize("place", SOLVERS)
def test_a_changed_number_is_a_new_build_and_a_comment_is_not(place):
    first = build(SOLVERS[place], 2)
    assert first.endswith("[]\n")
    assert build(SOLVERS[place], 2, "# a comment") == first
    assert build(SOLVERS[place], 3) != first


def study(**config):
    cmtrp.generate(4, vehicles=1, no_capacity=True, output="a.vrp")
    return {"runs": 2, "instances": [{"files": "a.vrp"}], "configs": [config]}


def test_a_dependency_that_cannot_be_known_gets_one_warning_unless_files_are_included():
    def loads(problem, width):
        importlib.import_module("math")
        return [[1, 2, 3, 4]]

    Path("weights.txt").write_text("1")
    grid = {"solver": loads, "parameters": {"width": [1, 2]}}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        cmtrp.run(study(**grid), out="unknown")
        cmtrp.run(study(**grid, include=["weights.txt"]), out="out")
    assert ["the code that `import_module` loads" in str(warning.message) for warning in caught] == [True]
    Path("weights.txt").write_text("2")
    with pytest.raises(cmtrp.InputError, match="build"):
        cmtrp.run({**study(**grid, include=["weights.txt"]), "runs": 3}, out="out")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells the time of a process that is not reaped")
@pytest.mark.parametrize("kind", ["reaped", "left running", "forkserver"])
def test_each_job_is_charged_the_cpu_time_of_its_own_children(kind):
    burn = "import time\nwhile time.process_time() < 0.4: pass\n"

    def delegates(problem):
        if kind == "reaped":
            subprocess.run([sys.executable, "-c", burn], check=True)
        elif kind == "left running":
            child = subprocess.Popen([sys.executable, "-uc", burn + "print(); time.sleep(99)"], stdout=subprocess.PIPE)
            child.stdout.readline()
        else:
            import multiprocessing

            child = multiprocessing.get_context("forkserver").Process(target=exec, args=(burn, {}))
            child.start()
            child.join()
        return [[1, 2, 3, 4]]

    cmtrp.run({**study(solver=delegates, include=["a.vrp"]), "runs": 4}, out="out", threads=1)
    seconds = pd.read_csv("out/records.csv").cpu_seconds
    assert seconds.min() >= 0.35
    # A job that was also charged for the earlier ones would have 1.6 s.
    assert seconds.iloc[-1] < 1.2


def test_a_late_answer_of_a_function_never_replaces_one_in_time():
    def slow(problem, report):
        plans = sorted([[[1, 2, 3, 4]], [[4, 3, 2, 1]]], key=lambda routes: cmtrp.check(problem, routes).cost)
        report(plans[1])
        time.sleep(1.2)
        return plans[0]

    cmtrp.run(study(solver=slow, time_limit=1, grace=99), out="out")
    assert pd.read_csv("out/records.csv").message.str.contains("came after the time limit, and does not count").all()
