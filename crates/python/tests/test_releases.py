"""A program written against a release passes unchanged, and opens what that release stored."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.parametrize("release", ["release-2", "release-3"])
def test_the_program_of_a_release_passes(tmp_path, release):
    folder = shutil.copytree(Path(__file__).parents[2] / "runner/tests" / release, tmp_path / release)
    run = subprocess.run([sys.executable, "api.py"], cwd=folder, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
