"""A whole solver: bbob-arena run --solver examples/hill_climber.py,step=0.1,1"""

import numpy as np

from bbob_arena import Problem


def fmin(problem: Problem, budget: int, *, rng: np.random.Generator, step: float = 1.0) -> None:
    lower, upper = problem.lower_bounds, problem.upper_bounds
    x = rng.uniform(lower, upper)
    value = problem(x)
    while True:  # the problem ends the trial, at the budget or at the target
        y = np.clip(x + step * rng.standard_normal(problem.dimension), lower, upper)
        if (new := problem(y)) <= value:
            x, value, step = y, new, min(2 * step, 10.0)
        else:
            step *= 0.84
