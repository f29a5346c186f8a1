"""EAMD, the Environmental Adaption Method for Dynamic Environment (DOI 10.3233/IFS-151678).

Individuals adapt at random within an environmental window, the best of old and new survive, and
the window shrinks on a fixed schedule.
"""

from itertools import pairwise
from math import ceil
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from ..suites import Problem
from ..suites.objective import Array
from ._options import Option
from ._solver import Seed, solver

PAPER_BUDGETS = {2: 40_000, 3: 95_000, 5: 187_000, 10: 500_000, 20: 1_700_000, 40: 6_500_000}


def paper_budget(dimension: int) -> int:
    """The paper's budget: interpolated between its dimensions, and held beyond them."""
    return round(np.interp(dimension, list(PAPER_BUDGETS), list(PAPER_BUDGETS.values())))


@solver(
    paper="Environmental Adaption Method for Dynamic Environment, DOI 10.3233/IFS-151678",
    paper_budget=paper_budget,
)
def fmin(
    problem: Problem,
    budget: int,
    *,
    rng: Seed = None,
    shrink: Annotated[float, Option("factor on the window", above=0, below=1)] = 0.7,
    group_size: Annotated[int, Option("most coordinates that adapt together", at_least=1)] = 10,
    population: Annotated[int | None, Option("individuals; by default 30·D", at_least=1)] = None,
) -> str:
    """Random adaption within a shrinking window (Algorithm 2)."""
    rng = np.random.default_rng(rng)
    dimension, lower, upper = problem.dimension, problem.lower_bounds, problem.upper_bounds
    window = upper - lower
    window_counter_limit = round(dimension / 1.5) + 10  # equation 1

    individuals = rng.uniform(lower, upper, (population or 30 * dimension, dimension))
    fitness = problem(individuals)
    while True:
        for _ in range(window_counter_limit):
            for g in groups(dimension, group_size):
                adapted = individuals.copy()
                adapted[:, g] = adaption(individuals[:, g], window[g], lower[g], upper[g], rng)
                selection(individuals, fitness, adapted, problem(adapted))
        window = shrink * window


def groups(dimension: int, size: int) -> list[slice]:
    """The fewest runs of at most `size` coordinates, as equal as the dimension allows."""
    count = ceil(dimension / size)
    return [slice(a, b) for a, b in pairwise(k * dimension // count for k in range(count + 1))]


def adaption(
    x: Array, window: Array, lower: Array, upper: Array, rng: np.random.Generator
) -> Array:
    """Algorithm 1: uniform within ±W/2 of x, that interval cut to the domain."""
    x, half = np.ascontiguousarray(x), window / 2
    low, high = np.maximum(x - half, lower), np.minimum(x + half, upper)
    return low + (high - low) * rng.random(x.shape)


def selection(individuals: Array, fitness: Array, adapted: Array, adapted_fitness: Array) -> None:
    """Keep the better half of both populations: adapted survivors replace those who die."""
    n = len(fitness)
    survives = fittest(np.concatenate([fitness, adapted_fitness]), n)
    (dead,), (born,) = (~survives[:n]).nonzero(), survives[n:].nonzero()
    individuals[dead], fitness[dead] = adapted.take(born, axis=0), adapted_fitness[born]


def fittest(fitness: Array, count: int) -> NDArray[np.bool_]:
    """Marks the `count` that a stable sort would put first, without the cost of sorting."""
    last = np.partition(fitness, count - 1)[count - 1]
    marked = fitness < last
    (tied,) = (fitness == last).nonzero()
    marked[tied[: count - np.count_nonzero(marked)]] = True
    return marked
