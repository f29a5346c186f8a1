"""EAMD's share of the 51 bbob targets reached, by group size, on instances that are not reported.

    python benchmarks/engine_group_size.py [DIMENSION...]

The functions are the fast engine's formulas alone, as no log is published. A trial ends at the
paper's budget, or once the window is under 1e-10 wide and nothing moves any more.
"""

import sys

import numpy as np

from bbob_arena.solvers import eamd
from bbob_arena.suites import Problem
from bbob_arena.suites.fast.functions import FUNCTIONS
from bbob_arena.suites.fast.instance import Instance
from bbob_arena.suites.logger import Logged

DESIGN = {  # dimension: group sizes, instances
    10: ((2, 5, 10), range(101, 105)),
    20: ((5, 10, 20), range(101, 103)),
    40: ((10, 20, 40), range(101, 102)),
}
TARGETS = np.logspace(2, -8, 51)
WINDOWS = 72  # 10·0.7^72 < 1e-10


def share(function: int, dimension: int, instance: int, size: int) -> float:
    formula = FUNCTIONS[function](Instance(function, dimension, instance))
    objective = Logged(
        lambda points: formula(points.T.copy()),
        np.full(dimension, -5),
        np.full(dimension, 5),
        suite="bbob",
        function=function,
        instance=instance,
        optimum=0.0,
    )
    generation = 30 * dimension * len(eamd.groups(dimension, size))
    frozen = WINDOWS * (round(dimension / 1.5) + 10) * generation
    budget = min(eamd.paper_budget(dimension), frozen)
    result = eamd.fmin(Problem(objective, budget), budget, rng=instance, group_size=size)
    return float(np.mean(result.fun <= TARGETS))


def main() -> None:
    print("| D | group size | trials | all functions | separable, f1-f5 | the others |")
    print("|---|---|---|---|---|---|")
    for dimension in map(int, sys.argv[1:]) if sys.argv[1:] else DESIGN:
        sizes, instances = DESIGN[dimension]
        for size in sizes:
            shares = np.array(
                [[share(f, dimension, i, size) for i in instances] for f in FUNCTIONS]
            )
            means = " | ".join(f"{part.mean():.3f}" for part in (shares, shares[:5], shares[5:]))
            print(f"| {dimension} | {size} | {shares.size} | {means} |", flush=True)


if __name__ == "__main__":
    main()
