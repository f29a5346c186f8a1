"""Each pair of solvers on each function: at the budget, and for each target; and over all of them.

A pair's tests on the functions are corrected together, so that none depends on a third solver.
"""

from collections.abc import Iterator
from itertools import combinations, product
from math import copysign, inf
from typing import NamedTuple

import numpy as np

from ...suites.objective import Array
from ..read.curve import Cell
from ..stats.measures import runtimes
from ..stats.samples import merge_ties
from ..stats.significance import (
    LEVEL,
    a12_of_z,
    holm,
    pairs_needed,
    rank_sums,
    signed_rank,
    smallest_p,
    two_sided,
    z_score,
)
from .finals import MeanError, mean_errors, sole
from .lineup import Lineup, ProblemSet
from .memo import kept, once

FEWEST_DIFFERENCES = pairs_needed(LEVEL)  # with which a signed-rank test can be significant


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
    a12: float  # the chance that a trial of `solver` ranks ahead of one of `other`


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
    a12: float  # as that of a `RankSum`


class SignedRank(NamedTuple):
    """A row of signed_rank.csv: Wilcoxon's test on two solvers' mean errors, by function."""

    dimension: int | None  # None where a collection's problems differ in it
    solver: str
    rival: str
    r_plus: float  # the sum of the ranks of the functions on which `solver` is the better
    r_minus: float
    p: float
    p_holm: float  # over all rivals of `solver` on this set of problems
    better: str  # empty unless `p_holm` is significant, and enough functions differ
    wins: int
    ties: int
    losses: int
    infinite: int  # the differences that failed or infeasible runs decide, which rank highest

    @property
    def powerless(self) -> bool:
        return self.wins + self.losses < FEWEST_DIFFERENCES


def table_targets(lineup: Lineup, cell: Cell) -> list[float]:
    """The targets of the tables, in the problem's own unit. They stay round numbers."""
    scale = lineup.gauge(cell).scale
    return [float(f"{target * scale:.12g}") for target in lineup.suite.log_format.table_targets]


@once  # they grow with the square of the number of solvers, and are too many to keep
def target_tests(lineup: Lineup) -> list[RankSum]:
    """COCO's tests, one for each pair of solvers, function and target."""
    return [row for d in lineup.budgets for row in _target_tests(lineup, d)]


def _target_tests(lineup: Lineup, d: int) -> Iterator[RankSum]:
    found: dict[tuple[str, str], dict[int, tuple[Array, Array, Array]]] = {}
    targets = {f: table_targets(lineup, (f, d)) for f, _ in lineup.cells_in(d)}
    for f in targets:
        trials, size = lineup.evidence[f, d], lineup.size((f, d))
        z, p = rank_sums(list(trials.values()), lineup.suite.log_format.table_targets, size)
        for (i, one), (j, other) in combinations(enumerate(trials), 2):
            effects = a12_of_z(z[i, j], len(trials[one]), len(trials[other]))
            found.setdefault((one, other), {})[f] = z[i, j], p[i, j], effects
    for one, other in filter(found.get, combinations(lineup.labels, 2)):
        tests = found[one, other]
        z, p, effects = np.array(list(tests.values())).swapaxes(0, 1)
        cases = (case for f in tests for case in product([f], targets[f]))
        judged = zip(cases, _judge(one, other, z, p), effects.ravel().tolist(), strict=True)
        for (f, target), test, effect in judged:
            yield RankSum(d, f, target, one, other, *test, effect)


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
        for (f, (a, b)), score, test in zip(samples.items(), z, tests, strict=True):
            effect = float(a12_of_z(score, len(a), len(b)))
            yield Duel(d, f, budget, one, other, *test, powerless=powerless, a12=effect)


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


def signed_ranks(lineup: Lineup, scope: ProblemSet, solver: str) -> list[SignedRank]:
    """One solver against each other one, on those problems of the scope that the two have."""
    means = mean_errors(lineup)
    cells = [cell for cell in lineup.cells_in(scope.dimension) if solver in means[cell]]
    dimension, rows = sole({d for _, d in cells}), []
    for rival in (label for label in lineup.labels if label != solver):
        shared = [means[cell] for cell in cells if rival in means[cell]]
        if not shared:
            continue
        gains = np.array([_gain(own[solver], own[rival]) for own in shared])
        r_plus, r_minus, p = signed_rank(np.sign(gains) * merge_ties([abs(gains)], 0)[0])
        row = SignedRank(
            dimension=dimension,
            solver=solver,
            rival=rival,
            r_plus=r_plus,
            r_minus=r_minus,
            p=p,
            p_holm=p,
            better="",
            wins=int((gains > 0).sum()),
            ties=int((gains == 0).sum()),
            losses=int((gains < 0).sum()),
            infinite=int(np.isinf(gains).sum()),
        )
        rows.append(row)
    adjusted = holm(np.array([row.p for row in rows])).tolist()
    return [_corrected(row, p_holm) for row, p_holm in zip(rows, adjusted, strict=True)]


def _gain(own: MeanError, other: MeanError) -> float:
    """By how much the first is the better. Its sign is that of the two's ranks on the problem."""
    if own.share != other.share:
        return copysign(inf, own.share - other.share)
    tied = own.bounds[0] <= other.bounds[1] and other.bounds[0] <= own.bounds[1]
    return 0.0 if tied else other.mean - own.mean


def _corrected(row: SignedRank, p_holm: float) -> SignedRank:
    """Among many ties, the normal approximation can be significant where no exact test could."""
    ahead = row.solver if row.r_plus > row.r_minus else row.rival
    return row._replace(p_holm=p_holm, better=ahead if p_holm < LEVEL and not row.powerless else "")
