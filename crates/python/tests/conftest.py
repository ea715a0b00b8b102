"""Tests of the installed package. `make test-python` installs it and runs them."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import cmtrp

ROOT = Path(__file__).resolve().parents[3]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """A folder with the example files."""
    shutil.copytree(ROOT / "data/examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CMTRP_OFFLINE", "1")
    monkeypatch.setenv("MPLBACKEND", "agg")


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def command():
    """Runs the installed `cmtrp` with `--json`."""
    program = Path(sys.executable).with_name("cmtrp")
    return lambda *words: json.loads(subprocess.run([program, *words, "--json"], stdout=subprocess.PIPE).stdout)


@pytest.fixture
def meals():
    return cmtrp.read("meal-round.csv", vehicles=3, capacity=20, speed=25)


@pytest.fixture
def scattered():
    return cmtrp.Problem(points=np.random.default_rng(1).random((150, 2)), vehicles=3)
