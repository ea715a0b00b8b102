import subprocess
from pathlib import Path

from conftest import ROOT


def test_irace_tunes_through_the_target_runner(cmtrp, monkeypatch):
    Path("train").mkdir()
    for seed in range(3):
        # An unknown key gives a note, which must not reach irace.
        Path(f"train/{seed}.vrp").write_text("COLOUR : red\n" + cmtrp("generate", "-n", "30", "--seed", str(seed)))
    monkeypatch.setenv("CMTRP_SECONDS", "0.03")
    options = ["--scenario", ROOT / "scripts/irace/scenario.txt", "--train-instances-dir", Path("train").resolve()]
    options += ["--exec-dir", Path.cwd(), "--max-experiments", "180"]
    start = ["Rscript", "-e", "irace::irace.cmdline(commandArgs(TRUE))"]
    output = subprocess.run([*start, *options], check=True, stdout=subprocess.PIPE, text=True).stdout
    assert "--alpha" in output.split("Best configurations as commandlines")[1]
