"""Solves one instance with the scalar annealer that preceded `anneal`, whose path is in $PROTOTYPE."""

import os
import subprocess

from adapter import read_job


def main() -> None:
    job = read_job(__doc__)
    if not os.environ.get("PROTOTYPE"):
        raise SystemExit("set PROTOTYPE to the path of the prototype")
    rounding = ["EXACT_2D", "EUC_2D", "FLOOR_2D"].index(job.kind)
    options = {"k": job.vehicles, "round": rounding, "secs": job.seconds, "seed": job.seed, "out": job.output}
    words = [f"{key}={value}" for key, value in options.items()]
    subprocess.run([os.environ["PROTOTYPE"], str(job.instance), *words], check=True)


if __name__ == "__main__":
    main()
