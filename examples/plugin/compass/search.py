"""Compass search: try a step along each axis, and shorten the step when none helps."""

import numpy as np

from bbob_arena import Problem


def fmin(problem: Problem, budget: int, *, rng: np.random.Generator, shrink: float = 0.5) -> None:
    lower, upper = problem.lower_bounds, problem.upper_bounds
    moves = np.vstack([np.diag(upper - lower), np.diag(lower - upper)])
    while True:  # the problem ends the search, at the budget or the final target
        x, step = rng.uniform(lower, upper), 0.25
        value = problem(x)
        while step > 1e-12:
            points = np.clip(x + step * moves, lower, upper)
            values = problem(points)
            if values.min() < value:
                x, value = points[values.argmin()], values.min()
            else:
                step *= shrink
