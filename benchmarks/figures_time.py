"""The time of `report --figures` against that of another checkout, on the same experiment.

    python benchmarks/figures_time.py OTHER [--functions LIST] [--dimensions LIST] [--jobs N]

OTHER is a folder that holds the other checkout under the name `bbob_arena`. It runs the experiment,
since any later version reads its store. Each side builds its summary first, and then the whole
command is timed. Ours draws the kinds that the other drew, and must have all of its files.
"""

import argparse
import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from bbob_arena.postprocess.views import figure_kinds

ARENA = [sys.executable, "-P", "-m", "bbob_arena"]
RUN = "run --solver eamd pso de --budget 200 --no-report --output other"


def seconds(words: list[str], folder: Path, environment: dict[str, str]) -> tuple[float, float]:
    """Wall and CPU time."""
    start = os.times()
    command, variables = [*ARENA, *words], os.environ | environment
    subprocess.run(command, cwd=folder, env=variables, check=True, capture_output=True)
    _, _, user, system, wall = (now - then for now, then in zip(os.times(), start, strict=True))
    return wall, user + system


def figures(output: Path) -> set[str]:
    return {path.name for path in output.glob("report/figures/*") if path.suffix != ".txt"}


def main() -> None:
    parser = argparse.ArgumentParser(
        description="The time of --figures against another checkout's."
    )
    parser.add_argument("other", type=Path, metavar="OTHER")
    parser.add_argument("--functions", default="1-24", metavar="LIST")
    parser.add_argument("--dimensions", default="2,3,5,10,20,40", metavar="LIST")
    parser.add_argument("--jobs", default="-1", metavar="N")
    args = parser.parse_args()
    if not (args.other / "bbob_arena").is_dir():
        parser.error(f"{args.other} has no folder bbob_arena")
    other, jobs = {"PYTHONPATH": str(args.other.resolve())}, ["--jobs", args.jobs]
    with TemporaryDirectory() as name:
        scratch = Path(name)
        where = ["--functions", args.functions, "--dimensions", args.dimensions]
        seconds([*RUN.split(), *where, *jobs], scratch, other)
        shutil.copytree(scratch / "other", scratch / "ours")

        def drawing(side: str, environment: dict[str, str], *kinds: str) -> tuple[float, float]:
            report = ["report", side, "--summary-only", *jobs]
            seconds(report, scratch, environment)
            return seconds([*report, "--figures", *kinds], scratch, environment)

        times = {"other": drawing("other", other)}
        theirs = figures(scratch / "other")
        kinds = [kind for kind in figure_kinds() if any(file.startswith(kind) for file in theirs)]
        times["ours"] = drawing("ours", {}, *kinds)
        if lacking := theirs - figures(scratch / "ours"):
            sys.exit(f"Only the other has: {', '.join(sorted(lacking))}")
        for side, (wall, cpu) in times.items():
            count = len(figures(scratch / side)) // 2
            print(f"{side:6}{count:4} figures {wall:6.1f} s, and {cpu:6.1f} s of CPU")
        wall, cpu = (a / b for a, b in zip(times["ours"], times["other"], strict=True))
        print(f"Ours takes {wall:.3f} of the other's time, and {cpu:.3f} of its CPU time.")


if __name__ == "__main__":
    main()
