"""NSGA-II through pymoo, with pymoo's own operators and their defaults."""

from importlib import import_module
from importlib.util import find_spec
from typing import Annotated

import numpy as np

from ..suites import Problem
from ..suites.errors import require_package
from ..suites.objective import Kind
from .common.options import Option
from .common.solver import Seed, solver
from .common.stepper import Box

LARGEST = 1e100  # crowding distances need finite values


@solver(
    paper="pymoo's NSGA-II, after Deb et al. (2002)",
    kinds=(Kind.BIOBJECTIVE,),
    library=lambda: find_spec("pymoo") and import_module("pymoo.algorithms.moo.nsga2"),
)
def fmin(
    problem: Problem,
    budget: int,
    *,
    rng: Seed = None,
    population: Annotated[int, Option("points in a generation", at_least=4, at_most=10_000)] = 100,
) -> str:
    """NSGA-II, for two objectives: it selects by non-dominated sorting and crowding distance."""
    require_package("it", "pymoo", "nsga2")
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.problem import Problem as Space
    from pymoo.core.termination import NoTermination

    box, seed = Box.of(problem), int(np.random.default_rng(rng).integers(2**32))
    algorithm = NSGA2(pop_size=population)
    space = Space(n_var=problem.dimension, n_obj=2, xl=box.lower, xu=box.upper)
    algorithm.setup(space, termination=NoTermination(), seed=seed)
    while problem.remaining:
        if (offspring := algorithm.ask()) is None:  # it found only points that it has already
            return "converged"
        offspring.set("F", np.clip(problem(offspring.get("X")), -LARGEST, LARGEST))
        algorithm.tell(infills=offspring)
    return "budget"
