"""The fast engine's largest disagreements with cocoex. It fails if one is above its limit.

    python benchmarks/engine_accuracy.py [SUITE...]

It takes all functions and dimensions. bbob has the instances of every BBOB year, bbob-boxed its
default ones, and bbob-largescale, where cocoex is slow, its first. On the first instance there
are also the points of a search that converges, since that finds cusps which random points miss.
"""

import contextlib
import sys
import tempfile
from itertools import product
from pathlib import Path

import cocoex
import numpy as np

from bbob_arena.suites.coco.estimated import REACH, formula, optimal_value
from bbob_arena.suites.coco.formulas import FUNCTIONS, error
from bbob_arena.suites.coco.single import SUITES
from bbob_arena.suites.fast.compiler import kernel
from bbob_arena.suites.fast.program import Program
from bbob_arena.suites.objective import Array

INSTANCES = {
    "bbob": [*range(1, 16), *range(21, 81), *range(91, 111)],
    "bbob-boxed": [*range(1, 6), *range(101, 111)],
    "bbob-largescale": [1],
}
LIMITS = {
    "Near the optimum, absolute": 1e-10,
    r"Inside the domain, over max(1, \|f\|)": 1e-9,
    r"Outside it, over max(1, \|f\|)": 1e-9,
    "Anywhere, over the error that the engine allows for": 1.0,
}


def optimum_of(problem: cocoex.Problem) -> Array:
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        problem._best_parameter("print")
        return np.loadtxt(next(Path().iterdir()))


def descent(estimate: Program, x: Array, rng: np.random.Generator) -> Array:
    """Some of the points of an evolution strategy that starts at x, until its steps vanish."""
    path, best, step = [], np.inf, 1.0
    while step > 1e-15 and len(path) < 2000:
        points = x + step * rng.standard_normal((16, len(x)))
        values = np.fmin(estimate(points)[0], np.inf)
        step *= 1.3 if np.count_nonzero(values < best) > 2 else 0.8
        if values.min() < best:
            x, best = points[values.argmin()], values.min()
        path.append(points[0])
    return np.array(path[:: 1 + len(path) * len(x) // 10_000])


def errors(suite: str, function: int, dimension: int, instance: int) -> list[float]:
    """In the order of `LIMITS`."""
    rng = np.random.default_rng([function, dimension, instance])
    count = max(12, 200 // dimension)
    shape = (count, dimension)
    compiled = kernel()
    assert compiled, "Numba is needed"
    estimate = formula(suite, function, instance).program(compiled, dimension)
    inside, outside = rng.uniform(-5, 5, shape), rng.uniform(-REACH, REACH, shape)
    if instance == 1:
        inside = np.vstack([inside, descent(estimate, inside[0], rng).clip(-5, 5)])
    options = f"dimensions: {dimension} function_indices: {function}"
    with cocoex.Suite(suite, f"instances: {instance}", options)[0] as problem:
        near = optimum_of(problem) + rng.normal(size=shape) * np.logspace(-7, -14, count)[:, None]
        points = np.vstack([near, inside, outside])
        exact = np.array([problem(x) for x in points])

    f_opt = optimal_value(function, dimension, instance)
    absolute = np.nan_to_num(np.abs(estimate(points)[0] - exact))  # NaN leaves it to cocoex
    relative = absolute / np.maximum(1, np.abs(exact))
    allowed = error(function) * np.maximum(1, exact - f_opt)
    return [
        absolute[:count].max(),
        relative[count:-count].max(),
        relative[-count:].max(),
        (absolute / allowed).max(),
    ]


def main() -> int:
    worst = {}
    for suite in sys.argv[1:] or INSTANCES:
        problems = list(product(FUNCTIONS, SUITES[suite].info.dimensions, INSTANCES[suite]))
        table = np.array([errors(suite, *problem) for problem in problems])
        worst[f"{suite} ({len(problems):,} problems)"] = [
            (column.max(), problems[column.argmax()][0]) for column in table.T
        ]
    print(f"| Points | {' | '.join(worst)} | Limit |\n{'|---' * (len(worst) + 2)}|")
    within = True
    for (region, limit), *cells in zip(LIMITS.items(), *worst.values(), strict=True):
        print(f"| {region} | {' | '.join(f'{e:.2g} (f{f})' for e, f in cells)} | {limit:g} |")
        within &= all(e <= limit for e, _ in cells)
    return int(not within)


if __name__ == "__main__":
    raise SystemExit(main())
