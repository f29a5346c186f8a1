"""An EAMD sweep over all functions and dimensions at 10^4·D, on each engine, with 2 jobs.

    python benchmarks/engine_sweep.py [INSTANCES]

The default is instance 1 alone, a fifteenth of the suite. Wall time has start-up and export in it.
"""

import sys
import tempfile
from time import perf_counter

import numpy as np

import bbob_arena
from bbob_arena.suites.objective import Array

DIMENSIONS = (2, 3, 5, 10, 20, 40)


def seconds(engine: str, instances: str) -> Array:
    """The trials' CPU time in each dimension, and the sweep's wall time."""
    with tempfile.TemporaryDirectory() as output:
        start = perf_counter()
        results = bbob_arena.run(
            "eamd",
            budget="10000D",
            instances=instances,
            engine=engine,
            output=output,
            jobs=2,
            no_baseline=True,
            no_report=True,
            quiet=True,
        )
        wall = perf_counter() - start
    if results.failed:
        raise SystemExit(results.failed[0].error)
    cpu = [sum(t.cpu_seconds for t in results.trials if t.dimension == d) for d in DIMENSIONS]
    return np.array([*cpu, wall])


def main() -> None:
    instances = sys.argv[1] if sys.argv[1:] else "1"
    fast, coco = seconds("fast", instances), seconds("coco", instances)
    print(f"| seconds | {' | '.join(f'{d}-D, CPU' for d in DIMENSIONS)} | sweep, wall |")
    print("|---" * 8 + "|")
    for name, row in {"coco": coco, "fast": fast, "ratio": coco / fast}.items():
        print(f"| {name} | {' | '.join(f'{cell:.1f}' for cell in row)} |")


if __name__ == "__main__":
    main()
