import json
import os
import subprocess
import sys

import pytest


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the peak from /proc")
@pytest.mark.parametrize("megabytes", [40, 100])
def test_a_proof_keeps_the_whole_process_within_its_memory_limit(cmtrp, megabytes):
    cmtrp("generate", "-n", "400", "-k", "4", "--output", "a.vrp")
    words = ["prove", "a.vrp", "--json", "--iterations=20000", f"--memory-limit={megabytes / 1000}"]
    # The peak that `wait` reports would include this process's own size.
    script = '"$@" & p=$!; while grep VmHWM /proc/$p/status >&2; do sleep 0.01; done; wait $p'
    ran = subprocess.run(
        ["sh", "-c", script, "sh", os.environ["CMTRP"], *words], capture_output=True, text=True, check=True
    )
    peak = max(int(line.split()[1]) for line in ran.stderr.splitlines() if line.startswith("VmHWM"))
    answer = json.loads(ran.stdout)
    assert answer["status"] == "memory_limit"
    assert 0 < answer["lower_bound"] < answer["cost"]
    assert megabytes / 2 < peak * 1024 / 1e6 <= megabytes
