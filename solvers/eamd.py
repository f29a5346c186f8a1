"""EAMD, the Environmental Adaption Method for Dynamic Environment (DOI 10.3233/IFS-151678).

Individuals adapt at random within an environmental window, the best of old and new survive, and
the window shrinks on a fixed schedule. Where the budget is too small for that schedule, we pace the
search with a smaller population, which the paper does not do.
"""

from itertools import pairwise
from math import ceil, log
from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import NDArray

from ..suites import Problem
from ..suites.objective import Array
from .common.options import Option
from .common.solver import Seed, solver

PAPER_BUDGETS = {2: 40_000, 3: 95_000, 5: 187_000, 10: 500_000, 20: 1_700_000, 40: 6_500_000}
SHRINK, GROUP_SIZE = 0.7, 10  # the paper gives neither
LAST_WINDOW = SHRINK**40  # where pacing aims to end, in widths of the domain: about a millionth


def paper_budget(dimension: int) -> int:
    """The paper's budget: interpolated between its dimensions, and held beyond them."""
    return round(np.interp(dimension, list(PAPER_BUDGETS), list(PAPER_BUDGETS.values())))


def remark(options: dict[str, Any], budgets: dict[int, int]) -> str:
    options = {name: value for name, value in options.items() if name != "record"}
    sizes = {d: population_size(d, budgets[d], **options) for d in sorted(budgets)}
    paced = [f"{size} in {d}-D" for d, size in sizes.items() if size < 30 * d]
    if options.get("population") or not paced:
        return ""
    return (
        f"EAMD was paced to the budget, with a population of {', '.join(paced)}. "
        "Its paper has 30·D, which pace=paper keeps."
    )


@solver(
    paper="Environmental Adaption Method for Dynamic Environment, DOI 10.3233/IFS-151678",
    paper_budget=paper_budget,
    revision=2,
    remark=remark,
)
def fmin(
    problem: Problem,
    budget: int,
    *,
    rng: Seed = None,
    shrink: Annotated[float, Option("factor on the window", above=0, below=1)] = SHRINK,
    group_size: Annotated[
        int, Option("most coordinates that adapt together", at_least=1)
    ] = GROUP_SIZE,
    population: Annotated[
        int | None, Option("individuals; by default 30·D, or fewer if paced", at_least=1, size=True)
    ] = None,
    pace: Annotated[
        Literal["budget", "paper"], Option("fit the population to a small budget, or keep 30·D")
    ] = "budget",
    record: Annotated[bool, Option("record the step size: the window, in box widths")] = False,
) -> str:
    """Random adaption within a shrinking window (Algorithm 2)."""
    rng = np.random.default_rng(rng)
    dimension, lower, upper = problem.dimension, problem.lower_bounds, problem.upper_bounds
    size = population_size(dimension, budget, shrink, group_size, population, pace)
    window, step = upper - lower, 1.0
    parts = groups(dimension, group_size)

    individuals = rng.uniform(lower, upper, (size, dimension))
    fitness = problem(individuals)
    while True:
        turns = [(g, [_compact(a[g]) for a in (window / 2, lower, upper)]) for g in parts]
        for _ in range(window_counter_limit(dimension)):
            if record:
                problem.record("step size", step)
            for g, (half, low, high) in turns:
                adapted = individuals.copy()
                adapted[:, g] = adaption(individuals[:, g], half, low, high, rng)
                selection(individuals, fitness, adapted, problem(adapted))
        window, step = shrink * window, shrink * step


def window_counter_limit(dimension: int) -> int:
    """Equation 1: the generations between two shrinkings."""
    return round(dimension / 1.5) + 10


def population_size(
    dimension: int,
    budget: int,
    shrink: float = SHRINK,
    group_size: int = GROUP_SIZE,
    population: int | None = None,
    pace: str = "budget",
) -> int:
    """The paper's 30·D or, if paced, as many as let the window shrink to `LAST_WINDOW`."""
    if population:
        return population
    if pace == "paper" or budget >= paper_budget(dimension):
        return 30 * dimension
    shrinkings = max(round(log(LAST_WINDOW, shrink)), 1)
    adaptions = shrinkings * window_counter_limit(dimension) * len(groups(dimension, group_size))
    return min(max(budget // adaptions, 2), 30 * dimension)


def groups(dimension: int, size: int) -> list[slice]:
    """The fewest runs of at most `size` coordinates, as equal as the dimension allows."""
    count = ceil(dimension / size)
    return [slice(a, b) for a, b in pairwise(k * dimension // count for k in range(count + 1))]


def adaption(x: Array, half: Array, lower: Array, upper: Array, rng: np.random.Generator) -> Array:
    """Algorithm 1: uniform within `half` the window W of x, that interval cut to the domain."""
    x = np.ascontiguousarray(x)
    low, high = np.maximum(x - half, lower), np.minimum(x + half, upper)
    return low + (high - low) * rng.random(x.shape)


def selection(individuals: Array, fitness: Array, adapted: Array, adapted_fitness: Array) -> None:
    """Keep the better half of both populations: adapted survivors replace those who die."""
    if adapted_fitness[adapted_fitness.argmin()] >= fitness[fitness.argmax()]:
        return  # nobody dies
    n = len(fitness)
    survives = fittest(np.concatenate((fitness, adapted_fitness)), n)
    (dead,), (born,) = (~survives[:n]).nonzero(), survives[n:].nonzero()
    individuals[dead], fitness[dead] = adapted.take(born, axis=0), adapted_fitness[born]


def fittest(fitness: Array, count: int) -> NDArray[np.bool_]:
    """Marks the `count` that a stable sort would put first, without the cost of sorting."""
    ranked = fitness.copy()
    ranked.partition(count - 1)
    last = ranked[count - 1]
    marked = fitness <= last
    if surplus := np.count_nonzero(marked) - count:
        (tied,) = (fitness == last).nonzero()
        marked[tied[-surplus:]] = False
    return marked


def _compact(numbers: Array) -> Array:
    """One number in place of equal ones, which NumPy applies to a population twice as quickly."""
    return np.array(numbers[0]) if len(set(numbers.tolist())) == 1 else numbers
