"""Search the open points of A and B for a reading that gives the synthetic row of Table 1.

    python benchmarks/explorit_readings.py

The paper has a mean error of 2.12e-6 after 48 ± 15 evaluations. Every combination of the open
points runs on a few functions of the suite `gp`, at its smoothest length scale, where that is
easiest. The most accurate at each count then run on fresh functions. The study uses none of these.
"""

from itertools import product
from typing import Any

import numpy as np

from bbob_arena.solvers import explorit
from bbob_arena.suites import Problem, gp
from bbob_arena.suites.objective import Array

OPEN_POINTS = {
    "move": ("all", "one"),
    "join": ("M", "P1", "P2"),
    "drop": ("P1", "P2", "M"),
    "promote": ("P2", "P1", "M"),
    "income": ("fall", "gain", "remainder"),
    "leave": ("both", "either"),
    "test": ("cell", "round"),
    "energy_tolerance": (1e-3, 1e-2, 1e-4, 1e-6),
}
SMOOTHEST = 3  # the function of `gp` with ℓ = 1
SCREENING, CONFIRMING = range(201, 213), range(213, 313)  # instances
COUNTS = (63, 100, 150)  # most evaluations, on average; 63 is the paper's mean plus its spread
FINALISTS = 8  # for each count

Reading = dict[str, Any]


def runs(reading: Reading, instances: range, budget: int) -> tuple[Array, Array]:
    """The evaluations and the error of one run on each instance."""
    evaluations, errors = [], []
    for instance in instances:
        problem = Problem(gp.SUITE.open(SMOOTHEST, 2, instance, seed=0), budget)
        result = explorit.fmin(problem, budget, rng=instance, restarts=False, **reading)
        evaluations.append(result.nfev)
        errors.append(result.fun - gp.drawn(SMOOTHEST, instance)[1])
    return np.array(evaluations), np.array(errors)


def name(reading: Reading) -> str:
    defaults = explorit.fmin.parameters
    changes = [f"{k}={value}" for k, value in reading.items() if value != defaults[k].default]
    return f"`{','.join(changes)}`" if changes else "B"


def main() -> None:
    readings = [dict(zip(OPEN_POINTS, row, strict=True)) for row in product(*OPEN_POINTS.values())]
    screened = [runs(reading, SCREENING, budget=200) for reading in readings]
    counts, errors = np.mean(screened, axis=2).T
    print(f"{len(readings):,} readings. The least mean error of any is {errors.min():.2g}.\n")

    print("| Reading | Evaluations | Mean error | Median error |\n|---|---:|---:|---:|")
    chosen = [0]  # reading B
    for most in COUNTS:
        chosen += [k for k in errors.argsort() if counts[k] <= most][:FINALISTS]
    confirmed = {k: runs(readings[k], CONFIRMING, budget=1000) for k in chosen}
    for k, (spent, error) in sorted(confirmed.items(), key=lambda item: item[1][0].mean()):
        cells = f"{spent.mean():.0f} | {error.mean():.2g} | {np.median(error):.2g}"
        print(f"| {name(readings[k])} | {cells} |")


if __name__ == "__main__":
    main()
