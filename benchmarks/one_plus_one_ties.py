"""What the rule for ties does to a (1+1)-ES on the plateaus of f7, in 5-D.

python benchmarks/one_plus_one_ties.py

Both variants are a plain loop without `one-plus-one`'s own choices: it has no bounds and no
longest step, starts in [-4, 4]^D, and restarts when σ falls below 1e-15.
"""

from collections.abc import Callable
from contextlib import suppress
from operator import le, lt

import numpy as np
from archive_ert import BUDGET, DIMENSION, INSTANCES, Traced

from bbob_arena.postprocess.logs import Curve
from bbob_arena.postprocess.measures import ert
from bbob_arena.solvers.one_plus_one import FAILURE, SUCCESS
from bbob_arena.suites import Problem, Stop

STEP_ELLIPSOID = 7
TARGETS = (1e-1, 1e-2, 1e-7)


def trial(instance: int, succeeds: Callable[[float, float], bool]) -> Curve:
    objective = Traced(STEP_ELLIPSOID, instance, bounded=False)
    problem, rng = Problem(objective, BUDGET), np.random.default_rng(instance)
    with suppress(Stop):
        while True:
            x, step = rng.uniform(-4, 4, DIMENSION), 2.0
            value = problem(x)
            while step > 1e-15:
                child = x + step * rng.standard_normal(DIMENSION)
                if succeeds(child_value := problem(child), value):
                    x, value, step = child, child_value, SUCCESS * step
                else:
                    step *= FAILURE
    return objective.curve()


if __name__ == "__main__":
    for name, rule in {"a success": le, "a failure": lt}.items():
        times = ert([trial(instance, rule) for instance in INSTANCES], TARGETS)
        listed = ", ".join(
            f"{t:.0f} to {target:g}" for t, target in zip(times, TARGETS, strict=True)
        )
        print(f"A tie is {name}: ERT {listed}")
