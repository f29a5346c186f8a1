"""SciPy's differential evolution, restarted when the population has converged."""

from typing import Annotated, Literal

import numpy as np
import scipy

from ..suites import Problem
from .common.options import Option
from .common.scipy import Function, on_columns, optimize, relaunch
from .common.solver import Seed, solver

Strategy = Literal["best1bin", "rand1bin", "currenttobest1bin"]
Updating = Literal["immediate", "deferred"]


@solver(
    paper="SciPy's differential_evolution, which credits Storn and Price (1997)", library=optimize
)
def fmin(
    problem: Problem,
    budget: int,
    *,
    rng: Seed = None,
    strategy: Annotated[Strategy, Option("how a trial point is made")] = "best1bin",
    popsize: Annotated[int, Option("individuals per dimension", at_least=1, size=True)] = 15,
    mutation: Annotated[
        float | None, Option("weight F; by default drawn from [0.5, 1)", above=0, below=2)
    ] = None,
    recombination: Annotated[float, Option("crossover rate CR", at_least=0, at_most=1)] = 0.7,
    restarts: Annotated[bool, Option("start afresh when a run ends")] = True,
    updating: Annotated[
        Updating, Option("when a trial point replaces its parent; deferred takes less time")
    ] = "immediate",
) -> str:
    """Differential evolution with SciPy's defaults, and restarts."""
    generator = np.random.default_rng(rng)
    deferred = updating == "deferred"

    def run(f: Function) -> None:
        scipy.optimize.differential_evolution(
            on_columns(problem) if deferred else f,
            np.column_stack([problem.lower_bounds, problem.upper_bounds]),
            strategy=strategy,
            popsize=popsize,
            mutation=mutation or (0.5, 1),
            recombination=recombination,
            maxiter=budget,
            tol=0,  # relative to the mean value, so a constant added to f would change the run
            atol=1e-11,
            polish=False,
            rng=generator,
            updating=updating,
            vectorized=deferred,
        )

    return relaunch(run, problem, restarts)
