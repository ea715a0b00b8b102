import os
import subprocess
from pathlib import Path

from conftest import CMTRP, records

NO_LOCKS = "#include <errno.h>\nint flock(int file, int how) { errno = ENOLCK; return -1; }\n"


def test_a_file_system_without_locks_gets_a_warning(experiment):
    subprocess.run(["cc", "-shared", "-fPIC", "-xc", "-", "-o", "no-locks.so"], input=NO_LOCKS, text=True, check=True)
    variables = os.environ | {"LD_PRELOAD": str(Path("no-locks.so").resolve())}
    ended = subprocess.run([CMTRP, "run", "e.toml", "--out", "out"], env=variables, capture_output=True, text=True)
    assert ended.returncode == 0
    assert [line for line in ended.stderr.splitlines() if line.startswith("warning") and "lock" in line]
    assert len(records(Path("out"))) == 72
