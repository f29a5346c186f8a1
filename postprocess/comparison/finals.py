"""The errors at the ranking's budget, as journals ask for them: described, tested and ranked.

Quoted rivals take part here, since this is all that is known of them.
"""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

import numpy as np

from ...suites.objective import Array
from ..read.curve import Cell, loosened
from ..read.solver import Mean
from ..stats import friedman
from ..stats.samples import bounds, describe, errors_at, merge_ties
from ..stats.significance import a12, holm, mann_whitney, mark
from .lineup import Lineup, ProblemSet, common_ground
from .memo import kept, once

UNTESTED = None, None, ""  # p, the adjusted p and the mark


class FinalError(NamedTuple):
    """A row of errors.csv: the trials' errors at the budget, tested against those of `against`."""

    dimension: int
    function: int
    budget: int
    solver: str
    trials: int | None  # None where only a mean is known, as are `median`, `best` and `worst`
    failed: int  # trials without a finite value, whose error is infinite, less the `infeasible`
    mean: float
    std: float | None  # of the sample; None for a single trial, or if one failed
    median: float | None
    against: str
    p: float | None  # None where there is nothing to test against
    p_adjusted: float | None
    mark: str  # "+" if `solver` is the better, "≈" or "−"; by `p`
    infeasible: int = 0  # a collection's runs that found no feasible point, and did not crash
    best: float | None = None
    worst: float | None = None
    a12: float | None = None  # the chance that a trial of `solver` beats one of `against`


class Friedman(NamedTuple):
    """A row of friedman.csv: whether the solvers' mean ranks differ at all.

    There is one for each dimension, but a collection has a single one, over all its problems.
    """

    dimension: int | None  # None where a collection's problems differ in it
    budget: int | None  # likewise
    functions: int
    solvers: int
    statistic: float | None  # None for a single function
    p: float | None
    critical_difference: float | None  # Nemenyi's; None also for two solvers


class MeanRank(NamedTuple):
    """A row of mean_ranks.csv: a solver's rank by mean error, as a mean over the functions."""

    dimension: int | None
    budget: int | None
    solver: str
    mean_rank: float
    against: str
    p: float | None
    p_adjusted: float | None
    mark: str  # as that of a `FinalError`, but by `p_adjusted`


class MeanRanks(NamedTuple):
    """The solvers of one set of problems, by their final results."""

    test: Friedman
    rows: list[MeanRank]  # the best first
    ranks: dict[str, list[float]]  # by label, on each of the `cells`
    cells: list[Cell]

    def of(self, label: str) -> MeanRank | None:
        return next((row for row in self.rows if row.solver == label), None)


def quoted_results(lineup: Lineup, cell: Cell) -> dict[str, Array | Mean]:
    """By label, the numbers as they were given, of those rivals that have them at the budget."""
    known = ((s.label, s.quoted_at(cell, lineup.budgets[cell[1]])) for s in lineup.quoted)
    return {label: result for label, result in known if result is not None}


def roundings(lineup: Lineup, cell: Cell) -> dict[str, float]:
    """By label, where only a printed mean is known: how far the true one may be from it."""
    results = quoted_results(lineup, cell).items()
    return {label: result.rounding for label, result in results if isinstance(result, Mean)}


def least_of(result: Array | Mean, sign: int) -> float:
    if isinstance(result, Mean):
        return sign * result.mean
    return float((sign * result[~np.isnan(result)]).min(initial=inf))


@once
def final_samples(lineup: Lineup) -> dict[Cell, dict[str, Array | Mean]]:
    """By problem and label, the sorted errors in units of the scale, or else their mean."""
    found = {}
    for cell in lineup.cells:
        budget, own = lineup.budgets[cell[1]], lineup.trials(cell).items()
        samples = {label: errors_at(trials, lineup.final_target, budget) for label, trials in own}
        known: dict[str, Array | Mean] = {**samples, **_quoted_errors(lineup, cell)}
        runs = {label: own for label, own in known.items() if not isinstance(own, Mean)}
        merged = merge_ties(list(runs.values()), lineup.size(cell))
        found[cell] = known | dict(zip(runs, merged, strict=True))
    return found


def _quoted_errors(lineup: Lineup, cell: Cell) -> dict[str, Array | Mean]:
    """They are negative where a rival beats the best value found, which it does not replace."""
    given, gauge = quoted_results(lineup, cell), lineup.gauge(cell)
    least = gauge.least
    if least == inf:  # no run of the experiment was feasible
        least = min((least_of(result, gauge.sign) for result in given.values()), default=inf)
    bounded = gauge.stated is not None and not gauge.refuted
    final = loosened(lineup.final_target)

    def measure(values: Array) -> Array:
        gaps = np.where(np.isnan(values), inf, (gauge.sign * values - least) / gauge.scale)
        return np.sort(np.where((gaps if bounded else abs(gaps)) <= final, 0, gaps))

    def measure_mean(printed: Mean) -> Mean:
        error = float(measure(np.array([printed.mean]))[0])
        return Mean(error, printed.sd and printed.sd / gauge.scale, printed.rounding / gauge.scale)

    return {s: measure_mean(r) if isinstance(r, Mean) else measure(r) for s, r in given.items()}


@kept
def final_errors(lineup: Lineup) -> list[FinalError]:
    """By dimension, function and solver, in each problem's own unit."""
    rows = []
    for d in lineup.budgets:
        cells = lineup.cells_in(d)
        tests = {label: _test(lineup, label, cells) for label in lineup.labels}
        for cell in cells:
            for label, sample in final_samples(lineup)[cell].items():
                p, p_adjusted, sign, effect = tests[label].get(cell, (*UNTESTED, None))
                row = _describe(lineup, cell, label, sample)
                rows.append(row._replace(p=p, p_adjusted=p_adjusted, mark=sign, a12=effect))
    return rows


def _describe(lineup: Lineup, cell: Cell, label: str, sample: Array | Mean) -> FinalError:
    (f, d), scale = cell, float(lineup.gauge(cell).scale)
    row = FinalError(
        dimension=d,
        function=f,
        budget=lineup.budgets[d],
        solver=label,
        trials=None,
        failed=0,
        mean=inf,
        std=None,
        median=None,
        against=lineup.against,
        p=None,
        p_adjusted=None,
        mark="",
    )
    if isinstance(sample, Mean):
        return row._replace(mean=sample.mean * scale, std=sample.sd and sample.sd * scale)
    errors = describe(sample)
    failed = without_value = int(np.isinf(sample).sum())
    if lineup.overall:  # the others found no feasible point
        failed = min(failed, sum(t.failed for t in lineup.by_label[label].curves.get(cell, ())))
    return row._replace(
        trials=len(sample),
        failed=failed,
        infeasible=without_value - failed,
        mean=errors.mean * scale,
        std=errors.std and errors.std * scale,
        median=errors.median * scale,
        best=errors.best * scale,
        worst=errors.worst * scale,
    )


def _test(
    lineup: Lineup, label: str, cells: list[Cell]
) -> dict[Cell, tuple[float, float, str, float]]:
    """Against `against`: p, p after Holm's correction over these problems, p's mark, and A₁₂."""
    found = {}
    for cell in cells if label != lineup.against else ():
        own, other = (_tested(lineup, cell, name) for name in (label, lineup.against))
        if isinstance(own, np.ndarray) and isinstance(other, np.ndarray):
            lead, p = mann_whitney(own, other)
            if min(len(own), len(other)) == 1:  # with ties, the approximation is far too bold there
                p = max(p, 2 / (len(own) + len(other)))
            found[cell] = lead, p, float(a12(lead, len(own), len(other)))
    adjusted = holm(np.array([p for _, p, _ in found.values()])).tolist()
    return {
        cell: (p, corrected, mark(lead, p), effect)
        for (cell, (lead, p, effect)), corrected in zip(found.items(), adjusted, strict=True)
    }


def _tested(lineup: Lineup, cell: Cell, label: str) -> Array | Mean | None:
    """A solver's sample without the errors of trials that repeat another."""
    sample = final_samples(lineup)[cell].get(label)
    if not (isinstance(sample, np.ndarray) and label in lineup.repeaters(cell)):
        return sample
    own = errors_at(lineup.evidence[cell][label], lineup.final_target, lineup.budgets[cell[1]])
    return sample[sample.searchsorted(own, "right") - 1]  # as their ties were merged


def rank_by_finals(lineup: Lineup, problems: ProblemSet) -> MeanRanks | None:
    """A set's solvers, and the quoted rivals that leave some of its problems. None for just one."""
    samples = final_samples(lineup)
    labels, cells = common_ground(
        (
            (label, [cell for cell in problems.cells if label in samples[cell]])
            for label in [*problems.solvers, *(rival.label for rival in lineup.quoted)]
        ),
        may_narrow=lambda _: True,
    )
    if len(labels) < 2:
        return None
    ranks = np.array([_ranks(lineup, cell, labels) for cell in cells])
    statistic, p = friedman.friedman_test(ranks) if cells[1:] else (None, None)
    difference = None
    if labels[2:] and cells[1:]:
        difference = friedman.critical_difference(len(labels), len(cells))
    test = Friedman(
        dimension=sole({d for _, d in cells}),
        budget=sole({lineup.budgets[d] for _, d in cells}),
        functions=len(cells),
        solvers=len(labels),
        statistic=statistic,
        p=p,
        critical_difference=difference,
    )
    means = dict(zip(labels, ranks.mean(axis=0).tolist(), strict=True))
    rows = list(_mean_rank_rows(test, means, lineup.against))
    return MeanRanks(test, rows, dict(zip(labels, ranks.T.tolist(), strict=True)), cells)


def _mean_rank_rows(test: Friedman, means: dict[str, float], against: str) -> Iterator[MeanRank]:
    tests = {} if test.p is None else friedman.post_hoc(means, against, test.functions, test.p)
    for label in sorted(means, key=means.__getitem__):
        p, p_adjusted, sign = tests.get(label, UNTESTED)
        yield MeanRank(
            dimension=test.dimension,
            budget=test.budget,
            solver=label,
            mean_rank=means[label],
            against=against,
            p=p,
            p_adjusted=p_adjusted,
            mark=sign,
        )


class MeanError(NamedTuple):
    """What a solver is ranked by on one problem. The larger share comes before the mean."""

    share: float  # of the runs that the mean is over: on a collection, the feasible ones
    mean: float
    bounds: tuple[float, float]  # where it may truly lie. Two means tie if these meet.


@once
def mean_errors(lineup: Lineup) -> dict[Cell, dict[str, MeanError]]:
    """By problem and label, in units of the scale."""

    def of(sample: Array | Mean, size: float) -> MeanError:
        if isinstance(sample, Mean):
            return MeanError(1.0, sample.mean, bounds(sample.mean, sample.rounding, size))
        counted = sample[sample < inf] if lineup.overall else sample
        mean = describe(counted).mean if len(counted) else inf
        return MeanError(len(counted) / len(sample), mean, bounds(mean, size=size))

    return {
        cell: {label: of(sample, lineup.size(cell)) for label, sample in samples.items()}
        for cell, samples in final_samples(lineup).items()
    }


def _ranks(lineup: Lineup, cell: Cell, labels: list[str]) -> Array:
    means = (mean_errors(lineup)[cell][label] for label in labels)
    keys = [[(-own.share, end) for end in own.bounds] for own in means]
    order = sorted(key for pair in keys for key in pair)
    return friedman.tied_ranks(*np.array([[order.index(key) for key in pair] for pair in keys]).T)


def sole(values: set[int]) -> int | None:
    return min(values) if len(values) == 1 else None
