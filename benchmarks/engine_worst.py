"""Where the fast engine gains least: its speed as a multiple of the coco engine's, both logging.

    python benchmarks/engine_worst.py

A cell has the ratio of the times summed over the 24 functions, and the worst function's ratio.
"""

from time import perf_counter

import numpy as np

from bbob_arena.suites.coco import SUITES
from bbob_arena.suites.objective import Array

DIMENSIONS = (2, 10, 40)
ROUNDS = 9


def seconds(function: int, rounds: Array) -> Array:
    """The quickest round on coco and on fast. A round is a run of points, or of batches."""
    objectives = [
        SUITES["bbob"].open(function, rounds.shape[-1], 1, seed=1, engine=engine)
        for engine in ("coco", "fast")
    ]
    times = []
    for calls in rounds:
        for objective in objectives:
            evaluate = objective.one if calls.ndim == 2 else objective.many
            start = perf_counter()
            for x in calls:
                evaluate(x)
            times.append(perf_counter() - start)
    for objective in objectives:
        objective.close()
    return np.reshape(times, (-1, 2)).min(axis=0)


def cases(d: int) -> dict[str, Array]:
    rng = np.random.default_rng(d)
    return {
        "single points": rng.uniform(-5, 5, (ROUNDS, 200, d)),
        "batches of 2": rng.uniform(-5, 5, (ROUNDS, 100, 2, d)),
        "batches of 10": rng.uniform(-5, 5, (ROUNDS, 20, 10, d)),
        "30·D points that all tie": np.tile(rng.uniform(-5, 5, d), (ROUNDS, 1, 30 * d, 1)),
    }


def main() -> None:
    table: dict[str, list[str]] = {}
    for dimension in DIMENSIONS:
        for name, rounds in cases(dimension).items():
            coco, fast = np.transpose([seconds(function, rounds) for function in range(1, 25)])
            cell = f"{coco.sum() / fast.sum():.2f} ({(coco / fast).min():.2f})"
            table.setdefault(name, []).append(cell)
    print(f"| | {' | '.join(f'{d}-D' for d in DIMENSIONS)} |\n{'|---' * 4}|")
    for name, cells in table.items():
        print(f"| {name} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
