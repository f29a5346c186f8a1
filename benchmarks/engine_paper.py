"""EAMD's published protocol on the fast engine: wall time, each worker's memory, and the results.

    python benchmarks/engine_paper.py OUTPUT [--dimensions 2-10] [--instances 1] [--jobs 2]

The time is that of the trials that OUTPUT lacks, so give a new folder to time them all.
"""

import argparse
import threading
from contextlib import suppress
from time import perf_counter

import numpy as np
import psutil  # type: ignore[import-untyped, unused-ignore]

import bbob_arena
from bbob_arena.driver.store.results import Results
from bbob_arena.postprocess.read import logs
from bbob_arena.postprocess.stats import measures
from bbob_arena.suites.logs.formats import BBOB

TABLE_TARGETS = (1e1, 1e0, 1e-1, 1e-2, 1e-3, 1e-5, 1e-7)  # those of COCO's tables


def watch(peaks: dict[int, int], done: threading.Event) -> None:
    """Keep the largest resident size seen of each worker."""
    while not done.wait(0.2):
        for worker in psutil.Process().children():
            with suppress(psutil.Error):
                peaks[worker.pid] = max(peaks.get(worker.pid, 0), worker.memory_info().rss)


def print_table(results: Results) -> None:
    (eamd,) = results.solvers
    curves = logs.read(results.output / "data" / eamd.label)
    print(
        "| D | budget | targets reached | pairs with ERT within budget | functions solved "
        "| CPU minutes |\n|---|---|---|---|---|---|"
    )
    for dimension in sorted({d for _, d in curves}):
        budget = eamd.budgets[dimension]
        functions = [trials for (_, d), trials in curves.items() if d == dimension]
        reached = np.array([measures.runtimes(t, BBOB.targets) < np.inf for t in functions])
        pairs = np.mean([measures.ert(trials, TABLE_TARGETS) <= budget for trials in functions])
        solved = sum(bool(trials[:, -1].any()) for trials in reached)  # the last target is 1e-8
        minutes = sum(t.cpu_seconds for t in results.trials if t.dimension == dimension) / 60
        print(
            f"| {dimension} | {budget:,} | {reached.mean():.2f} | {pairs:.2f} "
            f"| {solved} of {len(functions)} | {minutes:.2f} |"
        )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output")
    for option in ("--dimensions", "--functions", "--instances"):
        parser.add_argument(option)
    parser.add_argument("--jobs", type=int, default=2)
    options = vars(parser.parse_args())

    peaks: dict[int, int] = {}
    done = threading.Event()
    threading.Thread(target=watch, args=(peaks, done), daemon=True).start()
    start = perf_counter()
    results = bbob_arena.run(
        "eamd", budget="paper", engine="fast", no_baseline=True, no_report=True, **options
    )
    minutes = (perf_counter() - start) / 60
    done.set()

    evaluations = sum(trial.evaluations for trial in results.ran)
    print(f"{len(results.ran):,} trials and {evaluations:,} evaluations in {minutes:.1f} minutes")
    print(f"{len(results.failed)} failed")
    print("peak MB of each worker:", ", ".join(f"{peak / 1e6:.0f}" for peak in peaks.values()))
    print_table(results)
    return int(bool(results.failed))


if __name__ == "__main__":
    raise SystemExit(main())
