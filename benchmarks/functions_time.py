"""How a run's time grows with the number of `Function`s.

python benchmarks/functions_time.py [--report]

Each ratio is of a run on three times as many functions to one on fewer, so 3 is linear. The
functions and the solver cost next to nothing. The CPU time includes the workers', but on Windows.
"""

import argparse
import os
import runpy
import tempfile
import time
from pathlib import Path

import bbob_arena

SUITE = """
import numpy as np
from bbob_arena import Function

def bowl(number):
    centre = np.sin(number + np.arange(3.0))
    return Function(lambda x: np.sum((x - centre) ** 2), [(-5, 5)] * 3, name=f"Bowl {{number}}")

bowls = [bowl(number) for number in range({count})]
"""
SOLVER = "def fmin(problem, budget):\n    problem(problem.upper_bounds)\n"


def clocks() -> tuple[float, float]:
    return time.perf_counter(), sum(os.times()[:4])


def seconds(count: int, live: bool, report: bool) -> list[float]:
    """On the wall, and of CPU time."""
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "bowls.py")).write_text(SUITE.format(count=count))
        (solver := Path(folder, "corner.py")).write_text(SOLVER)
        suite = runpy.run_path(str(file))["bowls"] if live else file
        settings = {"budget": 5, "instances": 1, "no_report": not report, "quiet": True}
        started = clocks()
        results = bbob_arena.run(str(solver), suite=suite, output=Path(folder, "out"), **settings)
        assert len(results.trials) == 2 * count and not results.failed
        return [now - then for now, then in zip(clocks(), started, strict=True)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fewer", type=int, default=300, help="functions in the smaller run")
    parser.add_argument("--report", action="store_true", help="build the report too")
    args = parser.parse_args()
    seconds(2, False, args.report)  # so that neither run pays for this process's imports
    for kind, live in ("a file", False), ("live objects", True):
        few, many = (seconds(count, live, args.report) for count in (args.fewer, 3 * args.fewer))
        for clock, less, more in zip(("wall", "CPU"), few, many, strict=True):
            print(f"{kind}, {clock}: {less:.1f} and {more:.1f} s, ratio {more / less:.2f}")


if __name__ == "__main__":
    main()
