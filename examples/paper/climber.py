"""The paper's solver: a hill climber with two switches, for the ablation."""

import numpy as np

from bbob_arena import Problem


def fmin(
    problem: Problem,
    budget: int,
    *,
    rng: np.random.Generator,
    adapt: bool = True,
    mirror: bool = True,
) -> None:
    """`adapt` tunes the step size by its successes. `mirror` tries a failed step backwards."""
    lower, upper = problem.lower_bounds, problem.upper_bounds
    x = rng.uniform(lower, upper)
    value, step = problem(x), 0.2  # as a share of the box
    while True:  # the problem ends the trial, at the budget or the final target
        problem.record("step size", step)
        move = step * (upper - lower) * rng.standard_normal(problem.dimension)
        factor = 0.88
        for sign in (1, -1) if mirror else (1,):
            y = np.clip(x + sign * move, lower, upper)
            if (new := problem(y)) <= value or np.isnan(value):
                x, value, factor = y, new, 1.4
                break
        if adapt:
            step = min(max(factor * step, 1e-12), 0.5)
