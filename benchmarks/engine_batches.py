"""µs per point for batches of 30·D: the fast engine, with its log and checks, against its peers.

    python benchmarks/engine_batches.py [DIMENSION...]

The peers write no log: cocoex a point at a time, cocoex's own loop over a batch, and ioh.
"""

import sys
from collections.abc import Callable
from time import perf_counter
from typing import Any

import cocoex
import ioh  # type: ignore[import-untyped, import-not-found, unused-ignore]
import numpy as np

from bbob_arena.suites.fast import FastObjective
from bbob_arena.suites.objective import Array

COLUMNS = ("fast", "cocoex", "cocoex, batched", "ioh, batched")
ROUNDS = 7


def seconds(evaluate: Callable[[Array], object], batches: Array) -> float:
    start = perf_counter()
    for batch in batches:
        evaluate(batch)
    return (perf_counter() - start) / len(batches)


def microseconds(function: int, dimension: int) -> Array:
    """The median round of each of `COLUMNS`. They take turns, on fresh uniform points."""
    suite = cocoex.Suite(
        "bbob", "instances: 1", f"dimensions: {dimension} function_indices: {function}"
    )
    problem = suite[0]
    peers: list[Any] = [
        lambda batch: [problem(x) for x in batch],
        cocoex.BareProblem("bbob", function, dimension, 1),
        ioh.get_problem(function, 1, dimension),
    ]
    fast = FastObjective(function, dimension, 1)
    rng, size = np.random.default_rng(function), 30 * dimension
    rounds = []
    for _ in range(ROUNDS):
        batches = rng.uniform(-5, 5, (max(5, 200 // dimension), size, dimension))
        few = batches[: len(batches) // 5]
        rounds.append([seconds(fast.many, batches), *(seconds(peer, few) for peer in peers)])
    problem.free()
    return np.median(rounds, axis=0) / size * 1e6


def main() -> None:
    for dimension in map(int, sys.argv[1:] or (10, 40)):
        table = np.array([microseconds(function, dimension) for function in range(1, 25)])
        total = table.sum(axis=0)
        rows = {f"f{function}": row for function, row in enumerate(table, 1)}
        print(f"\n| {dimension}-D | {' | '.join(COLUMNS)} |\n{'|---' * 5}|")
        for name, row in (rows | {"sum": total, "ratio to fast": total / total[0]}).items():
            print(f"| {name} | {' | '.join(f'{cell:.2f}' for cell in row)} |")


if __name__ == "__main__":
    main()
