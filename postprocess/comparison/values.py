"""A collection's final values, in each problem's own unit and with the user's sign."""

from math import inf, isfinite, nan
from typing import NamedTuple

import numpy as np

from ...suites.objective import Array
from ..read.curve import Cell
from ..read.solver import Mean
from .finals import FinalError, final_errors, quoted_results
from .lineup import Lineup
from .memo import kept, once
from .scores import main_comparisons


class Optimum(NamedTuple):
    """A row of optima.csv: what a problem's errors are measured from."""

    problem: str  # its name, which no other has
    function: int
    dimension: int
    budget: int  # of the ranking, and of each `Outcome`
    maximized: bool
    optimum: float | None  # the stated one, or else the best found; None if there is neither
    stated: float | None
    refuted: bool  # a value beyond the stated optimum was found, and `optimum` is that value
    scale: float  # the error that counts as 1
    term: str = "stated optimum"  # what `stated` is called

    @property
    def cell(self) -> Cell:
        return self.function, self.dimension


class Outcome(NamedTuple):
    """A row of problems.csv: the best values of a solver's feasible runs, within the budget."""

    problem: str
    solver: str
    best: float | None  # None without a feasible run, as are the next four
    median: float | None
    mean: float | None
    sd: float | None  # of the sample; None also for a single feasible run
    worst: float | None
    feasible: float | None  # the share of the runs; None where only a mean is known
    function: int
    dimension: int
    budget: int
    runs: int | None  # likewise
    failed: int  # runs that crashed or timed out, before or after a feasible point
    rank: float | None  # in Friedman's test, where 1 is the best; None if it is not in the test
    against: str
    p: float | None  # this, `mark` and `a12` are those of the `FinalError`
    mark: str
    a12: float | None = None


@once
def optima(lineup: Lineup) -> dict[Cell, Optimum]:
    """Those of a collection's problems. Other suites have none."""
    return {
        (f, d): Optimum(
            problem=lineup.suite.title(f, d),
            function=f,
            dimension=d,
            budget=lineup.budgets[d],
            maximized=gauge.sign < 0,
            optimum=float(gauge.optimum) if isfinite(gauge.optimum) else None,
            stated=gauge.stated,
            refuted=bool(gauge.refuted),
            scale=float(gauge.scale),
            term=lineup.suite.optimum_term,
        )
        for (f, d), gauge in sorted(lineup.gauges.items())
    }


def any_feasible(lineup: Lineup) -> bool:
    """Whether a run of a collection has found a feasible point, at any time."""
    trials = (t for solver in lineup.solvers for own in solver.curves.values() for t in own)
    return any(trial.solution and trial.solution.feasible for trial in trials)


@kept
def outcomes(lineup: Lineup) -> list[Outcome]:
    """Those on a collection, by problem and then by solver."""
    if not lineup.overall:
        return []
    ranks: dict[tuple[Cell, str], float] = {}
    if finals := main_comparisons(lineup)[0].mean_ranks:
        for label, own in finals.ranks.items():
            ranks |= {(cell, label): rank for cell, rank in zip(finals.cells, own, strict=True)}
    errors = sorted(final_errors(lineup), key=lambda row: (row.function, row.dimension))
    return [_outcome(lineup, e, ranks.get(((e.function, e.dimension), e.solver))) for e in errors]


def _outcome(lineup: Lineup, error: FinalError, rank: float | None) -> Outcome:
    cell = error.function, error.dimension
    gauge, trials = lineup.gauges[cell], lineup.by_label[error.solver].curves.get(cell, [])
    row = Outcome(
        problem=lineup.suite.title(*cell),
        solver=error.solver,
        best=None,
        median=None,
        mean=None,
        sd=None,
        worst=None,
        feasible=None,
        function=error.function,
        dimension=error.dimension,
        budget=error.budget,
        runs=error.trials,
        failed=sum(trial.failed for trial in trials),
        rank=rank,
        against=error.against,
        p=None if gauge.refuted else error.p,
        mark="" if gauge.refuted else error.mark,
        a12=None if gauge.refuted else error.a12,
    )
    given = final_values(lineup, cell, error.solver)
    if isinstance(given, Mean):
        return row._replace(mean=given.mean, sd=given.sd)
    values = given[np.isfinite(given)]
    if not len(values):
        return row._replace(feasible=0.0)
    best, worst = sorted([float(values.min()), float(values.max())], reverse=gauge.sign < 0)
    row = row._replace(best=best, worst=worst, feasible=len(values) / len(given))
    if best == worst:  # a sum's rounding would give equal values a deviation
        return row._replace(median=best, mean=best, sd=0.0 if len(values) > 1 else None)
    median, mean, sd = np.median(values), values.mean(), values.std(ddof=1)
    return row._replace(median=float(median), mean=float(mean), sd=float(sd))


def final_values(lineup: Lineup, cell: Cell, label: str) -> Array | Mean:
    """Each run's best within the budget, as in solutions.csv: NaN without a feasible point."""
    if not (trials := lineup.by_label[label].curves.get(cell)):
        return quoted_results(lineup, cell)[label]
    budget = lineup.budgets[cell[1]]
    if any((trial.steps > budget).any() for trial in trials):  # it ran for longer
        reached = np.array([trial.errors_at(budget) for trial in trials])
        return lineup.gauges[cell].values(np.where(reached < inf, reached, nan))
    runs = [trial.solution for trial in trials if trial.solution]
    runs.sort(key=lambda run: (run.instance, run.repetition))
    return np.array([run.value if run.feasible else nan for run in runs])
