"""Each pair of solvers on each function: at the budget, and for each target.

A pair's tests are corrected together, so that no verdict depends on a third solver.
"""

from collections.abc import Iterator
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from ...suites.objective import Array
from ..read.curve import Cell
from ..stats.measures import runtimes
from ..stats.samples import merge_ties
from ..stats.significance import LEVEL, holm, rank_sums, smallest_p, two_sided, z_score
from .lineup import Lineup
from .memo import kept, once


class RankSum(NamedTuple):
    """A row of significance.csv. `z` is positive where `solver` ranks ahead of `other`."""

    dimension: int
    function: int
    target: float
    solver: str
    other: str
    z: float
    p: float
    p_adjusted: float
    better: str  # empty unless the difference is significant


class Duel(NamedTuple):
    """A row of wins.csv: which of two solvers is the better on a function, within the budget."""

    dimension: int
    function: int
    budget: int
    solver: str
    other: str
    z: float
    p: float
    p_adjusted: float
    better: str  # empty for a tie
    powerless: int  # 1 if the pair has too few trials for any of its tests to be significant


def table_targets(lineup: Lineup, cell: Cell) -> list[float]:
    """The targets of the tables, in the problem's own unit. They stay round numbers."""
    scale = lineup.gauge(cell).scale
    return [float(f"{target * scale:.12g}") for target in lineup.suite.log_format.table_targets]


@once  # they grow with the square of the number of solvers, and are too many to keep
def target_tests(lineup: Lineup) -> list[RankSum]:
    """COCO's tests, one for each pair of solvers, function and target."""
    return [row for d in lineup.budgets for row in _target_tests(lineup, d)]


def _target_tests(lineup: Lineup, d: int) -> Iterator[RankSum]:
    found: dict[tuple[str, str], dict[int, tuple[Array, Array]]] = {}
    targets = {f: table_targets(lineup, (f, d)) for f, _ in lineup.cells_in(d)}
    for f in targets:
        trials, size = lineup.evidence[f, d], lineup.size((f, d))
        z, p = rank_sums(list(trials.values()), lineup.suite.log_format.table_targets, size)
        for (i, one), (j, other) in combinations(enumerate(trials), 2):
            found.setdefault((one, other), {})[f] = z[i, j], p[i, j]
    for one, other in filter(found.get, combinations(lineup.labels, 2)):
        tests = found[one, other]
        z, p = np.array(list(tests.values())).swapaxes(0, 1)
        cases = (case for f in tests for case in product([f], targets[f]))
        for (f, target), test in zip(cases, _judge(one, other, z, p), strict=True):
            yield RankSum(d, f, target, one, other, *test)


@kept
def duels(lineup: Lineup) -> list[Duel]:
    """One test for each pair of solvers and function, on how their trials stand at the budget."""
    return [row for d in lineup.budgets for row in _duels(lineup, d)]


def _duels(lineup: Lineup, d: int) -> Iterator[Duel]:
    budget = lineup.budgets[d]
    keys: dict[str, dict[int, Array]] = {solver.label: {} for solver in lineup.solvers}
    for cell in lineup.cells_in(d):
        for label, own in _sort_keys(lineup, cell).items():
            keys[label][cell[0]] = own
    for one, other in combinations(keys, 2):
        samples = {f: (own, keys[other][f]) for f, own in keys[one].items() if f in keys[other]}
        if not samples:
            continue
        z = np.array([z_score(a, b) for a, b in samples.values()])
        tests = _judge(one, other, z, np.array([two_sided(score) for score in z]))
        least = min(smallest_p(len(a), len(b)) for a, b in samples.values())
        powerless = int(least * len(samples) >= LEVEL)
        for f, test in zip(samples, tests, strict=True):
            yield Duel(d, f, budget, one, other, *test, powerless=powerless)


def _sort_keys(lineup: Lineup, cell: Cell) -> dict[str, Array]:
    """Trials that have reached the final target rank by runtime, and the others behind by error."""
    budget, evidence = lineup.budgets[cell[1]], lineup.evidence[cell]
    errors = [np.maximum([t.errors_at(budget) for t in own], 0) for own in evidence.values()]
    keys = {}
    for label, tied in zip(evidence, merge_ties(errors, lineup.size(cell)), strict=True):
        times = runtimes(evidence[label], [lineup.final_target])[:, 0]
        keys[label] = np.where(times <= budget, -1 / times, tied)
    return keys


def _judge(one: str, other: str, z: Array, p: Array) -> Iterator[tuple[float, float, float, str]]:
    """Each test's z, p and adjusted p, and the solver that it shows to be better, if any."""
    for score, plain, adjusted in np.column_stack([z.ravel(), p.ravel(), holm(p).ravel()]).tolist():
        ahead = other if score < 0 else one
        yield score, plain, adjusted, ahead if adjusted < LEVEL else ""
