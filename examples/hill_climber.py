"""A whole solver: bbob-arena run --solver examples/hill_climber.py,step=0.1,1"""

import numpy as np

from bbob_arena import Problem


def fmin(problem: Problem, budget: int, *, rng: np.random.Generator, step: float = 1.0) -> None:
    lower, upper = problem.lower_bounds, problem.upper_bounds
    x = rng.uniform(lower, upper)
    value = problem(x)
    for _ in range(budget - 1):  # the problem ends the trial sooner if the target is hit
        y = np.clip(x + step * rng.standard_normal(problem.dimension), lower, upper)
        if (new := problem(y)) <= value or np.isnan(value):
            x, value, step = y, new, min(2 * step, 10.0)
        else:
            step *= 0.84
