from pathlib import Path

import pytest

import cmtrp

EXPERIMENT = (
    "runs = {}\n[[instances]]\nfiles = 'small.vrp'\n[[configs]]\nalgorithm = 'gvns'\nalpha = [2, 5]\nnloop = 2\n"
)


def test_an_experiment_runs_grows_and_gives_a_frame(command):
    Path("e.toml").write_text(EXPERIMENT.format(2))
    seen = []
    assert cmtrp.run("e.toml", out="out", progress=seen.append).records == 4
    assert (seen[-1].done, seen[-1].total) == (4, 4)
    Path("e.toml").write_text(EXPERIMENT.format(3))
    assert cmtrp.run("e.toml", out="out") == cmtrp.RunSummary(path=Path("out/records.csv"), records=6, unsolved=0)
    assert command("status", "out")["done"] == 6

    Path("best.csv").write_text("instance,value\nsmall,100\n")
    frame = cmtrp.records("out", best_known="best.csv")
    assert frame.groupby("alpha").run.apply(list).to_dict() == {2: [1, 2, 3], 5: [1, 2, 3]}
    assert frame.gap.tolist() == pytest.approx((frame.cost - 100).tolist())


def test_a_bad_experiment_is_refused():
    Path("e.toml").write_text("runs = 'many'")
    for call in (lambda: cmtrp.run("e.toml", out="out"), lambda: cmtrp.records("nowhere"), cmtrp.records):
        with pytest.raises(cmtrp.InputError):
            call()
