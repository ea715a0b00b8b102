"""Solves one instance with TIEA, whose path is in $TIEA. It takes no seed.

TIEA prints a cost but no routes. So this writes no answer, and the cost is only a line in the job's log.
"""

import os
import re
import subprocess
import tempfile
from pathlib import Path

from adapter import read_job, whole_loads


def main() -> None:
    job = read_job(__doc__)
    if not os.environ.get("TIEA"):
        raise SystemExit("set TIEA to the path of the program ccvrp")
    if job.kind != "EXACT_2D":
        raise SystemExit("TIEA does not round its distances")
    demands, capacity = whole_loads(job, 1)
    lines = [f"{len(job.points) - 1} {capacity}"]
    lines += [f"{x} {y} {demand}" for (x, y), demand in zip(job.points, demands, strict=True)]
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "job.txt").write_text("\n".join(lines) + "\n")
        command = [os.environ["TIEA"], "job.txt", str(job.vehicles), str(max(1, round(job.seconds)))]
        output = subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout
    for cost in re.findall(r"objectiveValue=\s*([\d.e+]+)", output)[-1:]:
        print("cost", cost)


if __name__ == "__main__":
    main()
