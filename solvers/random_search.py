"""Pure random search: independent points, uniform in the bounds."""

import numpy as np

from ..suites import Problem
from ._solver import Seed, solver

BLOCK = 40_000  # numbers drawn at a time; the points do not depend on it


@solver(paper="Brooks (1958), as the EAMD paper describes it")
def fmin(problem: Problem, budget: int, *, rng: Seed = None) -> str:
    """Pure random search, the baseline."""
    rng = np.random.default_rng(rng)
    lower, width = problem.lower_bounds, problem.upper_bounds - problem.lower_bounds
    while problem.remaining:
        count = min(problem.remaining, 1 + BLOCK // problem.dimension)
        problem(lower + width * rng.random((count, problem.dimension)))
    return "budget"
