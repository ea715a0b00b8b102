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
    assert "localhost (" in Path("it's out/records-1-of-4.csv").read_text()
    cmtrp("run", "e.toml", "--out", "clean")
    assert records(Path("it's out")) == records(Path("clean"))
    assert len(records(Path("clean"))) == 72


# Has an array refused, submits held shards twice, and then lets a log grow.
QUEUE = """
submit() { "$CMTRP" submit e.toml --out out --shards "$@"; }
submit 2000 2>refused || ls >after-refusal
submit 2 -- --hold
submit 2 -- --hold >again 2>&1
squeue --noheader --array >queue
scancel --user "$(id -un)"
while squeue --noheader | grep -q .; do sleep 0.2; done
echo earlier >out/logs/shard-1.log
submit 2 -- --wait
"""


def test_pending_shards_are_not_queued_twice_and_a_refusal_claims_nothing(cmtrp, experiment):
    Path("e.toml").write_text(Path("e.toml").read_text().replace("runs = 3", "runs = 90").replace("[5, 20]", "[0, 1]"))
    Path("e.toml").write_text(Path("e.toml").read_text().replace("checkpoints = [1, 5]", ""))
    subprocess.run([ROOT / "scripts/local-slurm.sh", "bash", "-euc", QUEUE], check=True, timeout=300)
    assert "MaxArraySize" in Path("refused").read_text()
    assert "out" not in Path("after-refusal").read_text().split()
    assert "nothing to submit" in Path("again").read_text()
    assert len(Path("queue").read_text().splitlines()) == 2
    log = Path("out/logs/shard-1.log").read_text()
    assert log.startswith("earlier\n") and len(log.splitlines()) > 1
    assert len(records(Path("out"))) == 2160
