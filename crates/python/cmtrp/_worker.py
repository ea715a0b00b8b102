"""A worker process: it reads jobs as lines of JSON, calls the user's functions, and writes what they answer."""

import base64
import faulthandler
import json
import operator
import os
import pickle
import random
import sys
import threading
import time
import traceback
from typing import Any

import numpy as np

from . import _native
from ._plan import Plan
from ._problem import Problem
from ._studies import given_to


def _answer(routes: Any) -> dict[str, Any]:
    if routes is None:
        return {}
    if isinstance(routes, Plan):
        return {"routes": routes._driven[0], "types": routes._driven[1]}
    try:
        lists = [list(map(operator.index, route)) for route in routes]
    except TypeError:
        raise TypeError("routes must be lists of whole numbers, such as [[1, 2], [3]]") from None
    if any(route and not 0 <= min(route) <= max(route) < 2**32 for route in lists):
        raise ValueError("a route has a number that is no customer's")
    # Many solvers write the depot at both ends.
    return {"routes": [route[route[:1] == [0] : len(route) - (route[-1:] == [0])] for route in lists]}


def _children() -> dict[str, Any]:
    """The CPU time of the child processes that the worker has reaped, and whether it has others."""
    times = os.times()
    return {"reaped_seconds": times.children_user + times.children_system, "has_children": _has_children()}


def _has_children() -> bool:
    if sys.platform != "linux":
        return False
    try:
        os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
    except ChildProcessError:
        return False
    return True


class _Worker:
    def __init__(self) -> None:
        # What a function reads or prints must not mix with the messages.
        self.requests, self.messages = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        faulthandler.enable()
        greeting = json.loads(self.requests.readline())
        sys.path[:] = greeting["path"]
        functions = pickle.loads(base64.b64decode(greeting["functions"]))
        self.functions = {name: (function, given_to(function)) for name, function in functions.items()}
        problems = (
            Problem.__new__(Problem)._adopt(one, None)
            for one in _native.instances(greeting["text"], greeting["folder"])
        )
        self.problems = {problem.hash: problem for problem in problems}
        self.folder = greeting["folder"]
        self.turn = threading.Lock()
        self.start_clocks()

    def start_clocks(self) -> None:
        self.cpu_began = time.process_time()
        self.wall_began = time.monotonic()

    def send(self, kind: str, **fields: Any) -> None:
        clocks = {"seconds": time.process_time() - self.cpu_began, "wall_seconds": time.monotonic() - self.wall_began}
        line = json.dumps({"kind": kind, **clocks, **fields})
        with self.turn:
            self.messages.write(line.encode() + b"\n")
            self.messages.flush()

    def report(self, routes: Any) -> None:
        self.send("reported", **_answer(routes))

    def do(self, job: dict[str, Any]) -> None:
        (function, names), problem = self.functions[job["function"]], self.problems[job["problem"]]
        given = {name: self.report if name == "report" else job[name] for name in names}
        # A job then repeats, whatever this worker did before.
        os.chdir(self.folder)
        random.seed(job["seed"])
        np.random.seed(job["seed"])
        self.send("begun")
        self.start_clocks()
        try:
            outcome = _answer(function(problem, **given, **job["parameters"]))
        except (Exception, SystemExit) as error:
            traceback.print_exc()
            outcome = {"error": f"{type(error).__name__}: {error}"[:200].encode(errors="replace").decode()}
        self.send("ended", **outcome, **_children())
        # Large matrices would else pile up.
        if problem.customers > 1000:
            vars(problem).pop("_times", None)


def main() -> None:
    worker = _Worker()
    for line in worker.requests:
        worker.do(json.loads(line))
