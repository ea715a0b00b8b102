import subprocess
from pathlib import Path

from conftest import ROOT, records

# Submits, loses one shard and tears another, and submits twice more.
STEPS = """
submit() { "$CMTRP" submit e.toml --out "it's out" --shards 4 -- --wait; }
ss --listening --tcp --numeric --no-header '( sport = 16817 or sport = 16818 )' >listening
submit
rm "it's out/records-2-of-4.csv"
truncate --size=-300 "it's out/records-4-of-4.csv"
submit 2>second
submit >third
"""


def test_four_shards_end_with_the_records_of_a_clean_run(cmtrp, experiment):
    subprocess.run([ROOT / "scripts/local-slurm.sh", "bash", "-euc", STEPS], check=True, timeout=300)
    assert [line.split()[3].split(":")[0] for line in Path("listening").read_text().splitlines()] == ["127.0.0.1"] * 2
    assert "submitting shards 2,4 of 4" in Path("second").read_text()
    assert "nothing to submit" in Path("third").read_text()
    cmtrp("run", "e.toml", "--out", "clean")
    assert records(Path("it's out")) == records(Path("clean"))
    assert len(records(Path("clean"))) == 72
