"""What the harness costs: a whole sweep against the same solver in two plain cocoex batches.

python benchmarks/sweep_overhead.py time [--budget 40000]
python benchmarks/sweep_overhead.py memory
"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

import bbob_arena

RUN = [sys.executable, "-m", "bbob_arena", "run", "--solver", "eamd", "--jobs", "2", "--no-report"]

# COCO's example experiment in brief. Each batch takes every other problem, which balances well.
BATCH = """
import os, sys
os.environ["OPENBLAS_NUM_THREADS"] = "1"
import cocoex
from bbob_arena.solvers import eamd

batch, budget = map(int, sys.argv[1:])
cocoex.log_level("warning")
observer = cocoex.Observer("bbob", f"result_folder: batch{batch}")
for index, problem in enumerate(cocoex.Suite("bbob", "", "")):
    if index % 2 == batch:
        eamd.fmin(problem.observe_with(observer), budget, rng=index)
"""


def wall_time(folder: str, *commands: list[str]) -> float:
    started = time.perf_counter()
    running = [subprocess.Popen(c, cwd=folder, stdout=subprocess.DEVNULL) for c in commands]
    if any([process.wait() for process in running]):  # noqa: C419 (wait for all)
        sys.exit("a run failed")
    return time.perf_counter() - started


def compare(budget: int) -> None:
    batches = [[sys.executable, "-c", BATCH, str(k), str(budget)] for k in (0, 1)]
    sweep = [*RUN, "--no-baseline", "--quiet", "--budget", str(budget), "--output", "ours"]
    with tempfile.TemporaryDirectory() as folder:
        plain, ours = wall_time(folder, *batches), wall_time(folder, sweep)
        in_trials = sum(t.seconds for t in bbob_arena.load(Path(folder, "ours")).trials) / 2
    print(f"two cocoex batches {plain:.1f} s, bbob-arena {ours:.1f} s, ratio {ours / plain:.2f}")
    print(f"of bbob-arena's time, {ours - in_trials:.1f} s were outside the solver's trials")


def memory() -> None:
    """The parent's peak over ten times the default trials. Logs grow little with the budget."""
    with tempfile.TemporaryDirectory() as folder:
        command = [*RUN, "--quiet", "--repetitions", "10", "--budget", "300"]
        parent, peak = psutil.Popen(command, cwd=folder, stdout=subprocess.DEVNULL), 0
        while parent.poll() is None:
            peak = max(peak, parent.memory_info().rss)
            time.sleep(0.05)
    if parent.returncode:
        sys.exit("the run failed")
    print(f"43,200 trials: the parent's peak memory is {peak / 1e6:.0f} MB")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measure", choices=["time", "memory"])
    parser.add_argument("--budget", type=int, default=40_000)
    args = parser.parse_args()
    compare(args.budget) if args.measure == "time" else memory()
