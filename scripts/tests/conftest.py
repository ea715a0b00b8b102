"""Tests beside other programs: Chromium, pdflatex, Slurm, irace, OR-Tools, HiGHS and vrplib, by `make test-tools`."""

import csv
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
CMTRP = os.environ.get("CMTRP", str(ROOT / "target/release/cmtrp"))
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


def records(folder):
    """The rows of every shard, in one order and without what depends on the clock or the machine."""
    rows = [row for path in folder.glob("records*.csv") for row in csv.DictReader(path.read_text().splitlines())]
    return sorted([value for key, value in row.items() if "seconds" not in key and key != "machine"] for row in rows)


@pytest.fixture
def cmtrp(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CMTRP_OFFLINE", "1")
    monkeypatch.setenv("CMTRP", CMTRP)
    monkeypatch.delenv("CMTRP_MACHINE", raising=False)
    return lambda *words: subprocess.run([CMTRP, *words], check=True, stdout=subprocess.PIPE, text=True).stdout


@pytest.fixture
def experiment(cmtrp):
    """`e.toml`, a grid on three instances in `made/`, one of which has a name full of markup."""
    Path("made").mkdir()
    for seed, name in enumerate(["plain", "other", "=1+1 <img src=x onerror=alert(1)>&"]):
        cmtrp("generate", "-n", "40", "-k", "4", "--seed", str(seed), "--output", f"made/{name}.vrp")
    Path("e.toml").write_text(
        "runs = 3\nstarts = 2\n[[instances]]\nfiles = 'made/*.vrp'\n"
        "[[configs]]\nalgorithm = 'gvns'\nalpha = [2, 10]\nnloop = [5, 20]\ncheckpoints = [1, 5]\n"
    )
