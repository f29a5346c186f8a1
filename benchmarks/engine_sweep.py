"""Whole runs of EAMD on 2 jobs, from start-up to the export, without the report.

    python benchmarks/engine_sweep.py default [--instances 1-5] [RUN OPTION...]
    python benchmarks/engine_sweep.py protocol REVISION [RUN OPTION...]
    python benchmarks/engine_sweep.py cold [RUN OPTION...]

`default` sets the default run, on 5 of its 15 instances, against `--engine coco`. `protocol` sets
the paper's protocol, on instance 1, against a git revision's. `cold` sets the 2-D smoke run against
itself with an empty cache. Further options, such as `--functions 1-5`, go to `bbob-arena run`.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from bbob_arena.suites import fast

ROOT = Path(__file__).resolve().parents[1]
Seconds = tuple[float, float]  # of the wall clock, and of all processors


def run(options: list[str], revision: str | None = None, cold: bool = False) -> Seconds:
    with tempfile.TemporaryDirectory() as folder:
        if revision:  # `python -m` looks in its working folder first
            archive = Path(folder, "source.zip")
            git = ["git", "archive", "--prefix=bbob_arena/", f"--output={archive}", revision]
            subprocess.run(git, cwd=ROOT, check=True)
            shutil.unpack_archive(archive, folder)
            subprocess.run([sys.executable, "-m", "compileall", "-q", folder], check=True)
        command = [sys.executable, "-m", "bbob_arena", "run", "--solver", "eamd", "--no-report"]
        start = os.times()
        subprocess.run(
            [*command, "--quiet", "--jobs", "2", "--output", "results", *options],
            cwd=folder,
            env=os.environ | ({"NUMBA_CACHE_DIR": folder} if cold else {}),
            stdout=subprocess.DEVNULL,
            check=True,
        )
        end = os.times()
    cpu = end.children_user + end.children_system - start.children_user - start.children_system
    return end.elapsed - start.elapsed, cpu


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    comparisons = parser.add_subparsers(dest="comparison", required=True)
    comparisons.add_parser("default").add_argument("--instances", default="1-5")
    comparisons.add_parser("protocol").add_argument("revision")
    comparisons.add_parser("cold")
    arguments, extra = parser.parse_known_args()
    fast.prepare()

    if arguments.comparison == "default":
        options = ["--instances", arguments.instances, *extra]
        title, other = f"The default run, instances {arguments.instances}", "`--engine coco`"
        ours, theirs = run(options), run([*options, "--engine", "coco"])
    elif arguments.comparison == "protocol":
        options = ["--budget", "paper", "--instances", "1", "--engine", "fast", "--no-baseline"]
        title, other = "EAMD's protocol, instance 1", f"commit {arguments.revision}"
        ours, theirs = run([*options, *extra]), run([*options, *extra], arguments.revision)
    else:
        options = ["--dimensions", "2", *extra]
        title, other = "The 2-D smoke run", "an empty cache"
        ours, theirs = run(options), run(options, cold=True)

    print("| Run | Against | Wall, s | The other's | Ratio | CPU, s | The other's | Ratio |")
    print("|---" * 8 + "|")
    cells = (f"{a:.1f} | {b:.1f} | {b / a:.2f}" for a, b in zip(ours, theirs, strict=True))
    print(f"| {title} | {other} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
