"""The `Comparison` on each set of problems: scores, ranks, and how sure each lead is.

A score is the area under the runtime ECDF, as a mean over problems. Targets that the suite's
initial solution reaches do not count, for any solver. Otherwise one evaluation there would earn
more than a long search from anywhere else.

The AOCC is a second measure of the same trials on the same problems. No lead in it is tested.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from enum import Enum
from functools import cache
from itertools import combinations
from statistics import fmean
from typing import NamedTuple

import numpy as np

from ...suites.objective import Array
from ..read.curve import Cell, Curve
from ..stats import measures
from .certainty import Certainty, Evidence, certainty
from .finals import MeanRanks, rank_by_finals
from .lineup import ALL, Lineup, ProblemSet
from .memo import kept, once

DIGITS = 9  # of a score, so that the last bits of a sum break no tie
FALSE_LEADS = 0.04  # of reports on equal solvers, which leaves room below 5% for the leader's tests


class Trouble(Enum):
    """What can keep a trial from its solver's true score. All but the first are a collection's."""

    FAILED = "failed runs"
    NAN = "NaN values"
    RAISED = "exceptions"
    OUTSIDE = "points outside the bounds"


class Score(NamedTuple):
    """One solver's, on a set of problems. `_low` and `_high` bound a 95% interval, if any."""

    solver: str
    rank: int | None  # None for best 2009
    area: float
    area_low: float | None
    area_high: float | None
    share: float  # of the targets, within the budget
    share_low: float | None
    share_high: float | None
    share_at_own_budget: float
    own_budget: int | None  # None where its data show no limit, and on a whole collection
    ran_less: bool  # than the ranking counts
    troubles: list[Trouble]
    aocc: float | None  # None for best 2009, which has no trials
    aocc_low: float | None
    aocc_high: float | None


class Pair(NamedTuple):
    """Two solvers of a `Comparison`, of which the first has no less a score."""

    winner: str
    loser: str
    certainty: Certainty


class Lead(NamedTuple):
    """One solver against a rival, in one `Comparison`."""

    dimension: int | None
    budget: int | None
    group: str
    rival: str
    margin: float  # its score less the rival's
    clear: bool


class Comparison(NamedTuple):
    """The solvers on one set of problems, at one budget."""

    dimension: int | None  # None for a whole collection
    group: str
    budget: int | None  # None there too, since it may differ by dimension
    problems: int  # those that count
    scores: list[Score]  # in the line-up's order, and then best 2009
    pairs: list[Pair]  # those of the first solver, and of the one that the report is about
    mean_ranks: MeanRanks | None  # by final results, on a scope at the report's own budget

    @property
    def ranked(self) -> list[Score]:
        """The solvers, the best first."""
        return sorted((score for score in self.scores if score.rank), key=lambda s: -s.area)

    @property
    def reached_targets(self) -> bool:
        """Without a target reached, all would be first."""
        return any(score.share or score.area for score in self.ranked)

    @property
    def by_aocc(self) -> "Comparison":
        """With the AOCC as the area that ranks, and so without best 2009 and the tests of pairs."""
        scores = [
            score._replace(area=score.aocc, area_low=score.aocc_low, area_high=score.aocc_high)
            for score in self.scores
            if score.aocc is not None
        ]
        return self._replace(scores=_rank(scores, [score.solver for score in scores]), pairs=[])

    def score_of(self, label: str) -> Score | None:
        return next((score for score in self.scores if score.solver == label), None)

    @property
    def leaders_pairs(self) -> list[Pair]:
        """The first solver against each other one."""
        leader = self.ranked[0].solver
        return [pair for pair in self.pairs if pair.winner == leader]

    def leads_of(self, label: str) -> Iterator[Lead]:
        """Those of the solver that the report is about, against each rival, if it is ranked."""
        areas = {score.solver: score.area for score in self.scores}
        found = {
            p.loser if p.winner == label else p.winner: p for p in self.pairs if label in p[:2]
        }
        for rival in (rival for rival in areas if rival in found):
            yield Lead(
                dimension=self.dimension,
                budget=self.budget,
                group=self.group,
                rival=rival,
                margin=round(areas[label] - areas[rival], DIGITS),
                clear=found[rival].certainty is Certainty.CLEAR,
            )


@once
def level_of(lineup: Lineup) -> float:
    """Of each test for a clear lead. It is Bonferroni's, for all the leads that a report shows."""
    if lineup.overall:
        sets = [lineup.overall]
    else:
        sets = [problems for whole in lineup.scopes for problems in lineup.subsets(whole)]
    return FALSE_LEADS / max(1, sum(len(problems.solvers) - 1 for problems in sets))


def offered_budgets(lineup: Lineup) -> dict[str, dict[int, int]]:
    """Those at which the solvers are compared, by title. The report's own is the first."""
    offered = list(lineup.rank_budgets.items())
    return dict(offered[:1] if lineup.overall else offered)


@kept
def compare(lineup: Lineup) -> list[Comparison]:
    """On each group in each dimension, at each budget on offer; and on a whole collection."""
    found: list[Comparison] = []
    for d, ground in lineup.grounds.items():
        budgets = sorted({choice[d] for choice in offered_budgets(lineup).values()})
        found += _compare_on(lineup, ground, lineup.subsets(ground), [{d: b} for b in budgets])
    if lineup.overall:
        found += _compare_on(lineup, lineup.overall, [lineup.overall], [lineup.budgets])
    return found


def comparisons_at(lineup: Lineup, budgets: dict[int, int] | None = None) -> list[Comparison]:
    """All those at one of the `offered_budgets`: by default, at the report's own."""
    budgets = budgets or lineup.budgets
    return [c for c in compare(lineup) if c.dimension is None or c.budget == budgets[c.dimension]]


def main_comparisons(lineup: Lineup, budgets: dict[int, int] | None = None) -> list[Comparison]:
    """One for each of the line-up's `scopes`."""
    scopes = {scope.dimension for scope in lineup.scopes}
    return [c for c in comparisons_at(lineup, budgets) if c.group == ALL and c.dimension in scopes]


def scores_on(lineup: Lineup, cell: Cell, trials: list[Curve], budgets: Sequence[int]) -> Array:
    """The area and the share of each trial on one problem, as (trial, budget, 2)."""
    return _scores(lineup, cell, trials, [trial.instance for trial in trials], budgets)


def _scores(
    lineup: Lineup, cell: Cell, trials: list[Curve], instances: list[int], budgets: Sequence[int]
) -> Array:
    targets = lineup.suite.log_format.targets
    initial = [lineup.initial_errors.get((*cell, instance), np.inf) for instance in instances]
    counted = measures.counted_targets(initial, targets)
    return measures.scores(measures.runtimes(trials, targets), counted, budgets)


class _Term(NamedTuple):
    """One solver's scores on one problem: (area, share, AOCC) at each budget.

    best 2009 has only the first two.
    """

    means: Array
    replicates: Array | None  # of the bootstrap
    own: float  # the share at the solver's own budget
    evidence: list[Evidence]  # at each budget


def _compare_on(
    lineup: Lineup, whole: ProblemSet, subsets: list[ProblemSet], choices: list[dict[int, int]]
) -> Iterator[Comparison]:
    entrants = lineup.entrants(whole)
    own_budgets = cache(lineup.own_budgets)

    @cache
    def term(label: str, cell: Cell, stream: int) -> _Term:
        budgets, trials = [choice[cell[1]] for choice in choices], entrants[label][cell]
        if label not in whole.solvers:  # best 2009 is scored on the first solver's instances
            instances = sorted(lineup.by_label[whole.solvers[0]].instances(cell))
            means = _scores(lineup, cell, trials, instances, budgets).mean(axis=0)
            return _Term(means, None, means[budgets.index(lineup.budgets[cell[1]]), 1], [])
        limits = [*budgets, own_budgets(cell[1])[label]]
        values = np.dstack([scores_on(lineup, cell, trials, limits), measures.aocc(trials, limits)])
        means = np.tensordot(measures.weights(trials), values, 1)
        replicates = measures.resampled(trials, values[:, :-1], stream)
        tested = lineup.evidence[cell][label]
        areas = values[:, :-1] if tested is trials else scores_on(lineup, cell, tested, budgets)
        return _Term(means[:-1], replicates, means[-1, 1], _evidence(lineup, tested, areas[..., 0]))

    for problems in subsets:
        cells = [cell for cell in problems.cells if cell not in lineup.trivial] or problems.cells
        streams = list(_streams(cells, max(lineup.functions)))
        terms = {label: [term(label, *stream) for stream in streams] for label in entrants}
        by_label = {s: _add_up(lineup, problems, s, cells, terms[s], choices) for s in entrants}
        for place, budgets in enumerate(choices):
            budget = budgets[problems.dimension] if problems.dimension else None
            is_main = problems in lineup.scopes and budgets.items() <= lineup.budgets.items()
            scores = _rank([own[place] for own in by_label.values()], problems.solvers)
            evidence = {s: [term.evidence[place] for term in terms[s]] for s in problems.solvers}
            yield Comparison(
                dimension=problems.dimension,
                group=problems.group,
                budget=budget,
                problems=len(cells),
                scores=scores,
                pairs=list(_pairs(lineup, scores, evidence)),
                mean_ranks=rank_by_finals(lineup, problems) if is_main else None,
            )
    term.cache_clear()  # the replicates are large


def _evidence(lineup: Lineup, trials: list[Curve], areas: Array) -> list[Evidence]:
    """At each budget, from the areas (trial, budget)."""
    if not lineup.suite.instances_differ:  # so each run stands alone
        trials = [replace(trial, instance=1) for trial in trials]
    instances, means = measures.by_instance(trials, areas)
    troubled = np.array([any(_troubles_of(trial)) for trial in trials])
    at_best = measures.by_instance(trials, np.where(troubled[:, None], 1.0, areas))[1]
    return [Evidence(instances, *pair) for pair in zip(means.T, at_best.T, strict=True)]


def _pairs(
    lineup: Lineup, scores: list[Score], evidence: dict[str, list[Evidence]]
) -> Iterator[Pair]:
    ranked = [s.solver for s in sorted(scores, key=lambda score: -score.area) if s.rank]
    for winner, loser in combinations(ranked, 2):
        if winner == ranked[0] or lineup.against in (winner, loser):
            found = certainty(evidence[winner], evidence[loser], level_of(lineup))
            if lineup.by_label[loser].outdated:
                found = min(found, Certainty.OUTDATED)
            yield Pair(winner, loser, found)


def _streams(cells: list[Cell], last_function: int) -> Iterator[tuple[Cell, int]]:
    """Each problem has its own draws in the bootstrap, also a function's in two dimensions."""
    earlier: dict[int, int] = {}
    for f, d in cells:
        earlier[f] = earlier.get(f, -1) + 1
        yield (f, d), f + earlier[f] * last_function


def _add_up(
    lineup: Lineup,
    problems: ProblemSet,
    label: str,
    cells: list[Cell],
    terms: list[_Term],
    choices: list[dict[int, int]],
) -> list[Score]:
    """A solver's score at each choice of budgets, as yet without a rank."""
    means = np.mean([term.means for term in terms], axis=0).round(DIGITS).tolist()
    replicates = [term.replicates for term in terms if term.replicates is not None]
    lows = highs = [(None, None, None)] * len(choices)
    if len(replicates) == len(terms):
        bounds = np.quantile(np.mean(replicates, axis=0), [0.025, 0.975], axis=0)
        lows, highs = bounds.round(DIGITS).tolist()
    solver = lineup.by_label.get(label)  # best 2009 is none
    trials = [trial for cell in cells for trial in solver.curves[cell]] if solver else []
    troubles = list(dict.fromkeys(trouble for trial in trials for trouble in _troubles_of(trial)))
    return [
        Score(
            solver=label,
            rank=None,
            area=mean[0],
            area_low=low[0],
            area_high=high[0],
            share=mean[1],
            share_low=low[1],
            share_high=high[1],
            share_at_own_budget=round(fmean(term.own for term in terms), DIGITS),
            own_budget=solver.budgets.get(problems.dimension or 0) if solver else None,
            ran_less=label in lineup.ran_less(problems, budgets),
            troubles=troubles,
            aocc=mean[2] if solver else None,
            aocc_low=low[2],
            aocc_high=high[2],
        )
        for budgets, mean, low, high in zip(choices, means, lows, highs, strict=True)
    ]


def _rank(scores: list[Score], solvers: list[str]) -> list[Score]:
    areas = [score.area for score in scores if score.solver in solvers]
    return [
        score._replace(rank=measures.rank(score.area, areas)) if score.solver in solvers else score
        for score in scores
    ]


def _troubles_of(trial: Curve) -> Iterable[Trouble]:
    if trial.failed:
        yield Trouble.FAILED
    if run := trial.solution:
        counts = {Trouble.NAN: run.nan, Trouble.RAISED: run.raised, Trouble.OUTSIDE: run.outside}
        yield from (trouble for trouble, count in counts.items() if count)
