"""The `Comparison` on each set of problems: scores, ranks, and whether a lead is clear.

A score is the area under the runtime ECDF, as a mean over problems. Targets that the suite's
initial solution reaches do not count, for any solver. Otherwise one evaluation there would earn
more than a long search from anywhere else.
"""

from collections.abc import Iterable, Iterator, Sequence
from enum import Enum, auto
from functools import cache
from statistics import fmean
from typing import NamedTuple

import numpy as np

from ...suites.objective import Array
from ..read.curve import Cell, Curve
from ..stats import measures
from .finals import MeanRanks, rank_by_finals
from .lineup import ALL, Lineup, ProblemSet
from .memo import kept

DIGITS = 9  # of a score, so that the last bits of a sum break no tie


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
    forgone: float  # the most that its trials with troubles could have added to `area`
    outdated: bool  # some of its runs count only at their last evaluation


class Certainty(Enum):
    """How sure a lead is."""

    CLEAR = auto()
    UNTESTED = auto()  # there are too few trials for an interval
    CLOSE = auto()  # the intervals overlap
    TROUBLED = auto()  # they would, had each troubled trial of a rival been perfect
    OUTDATED = auto()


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
    mean_ranks: MeanRanks | None  # by final results, on a scope at the report's own budget

    @property
    def ranked(self) -> list[Score]:
        """The solvers, the best first."""
        return sorted((score for score in self.scores if score.rank), key=lambda s: -s.area)

    @property
    def reached_targets(self) -> bool:
        """Without a target reached, all would be first."""
        return any(score.share for score in self.ranked)

    def score_of(self, label: str) -> Score | None:
        return next((score for score in self.scores if score.solver == label), None)

    def leads_of(self, label: str) -> Iterator[Lead]:
        """Against each of its rivals, if it is ranked here."""
        if not (own := self.score_of(label)):
            return
        for rival in self.scores:
            if rival.rank and rival is not own:
                loser, winner = sorted([own, rival], key=lambda score: score.area)
                yield Lead(
                    dimension=self.dimension,
                    budget=self.budget,
                    group=self.group,
                    rival=rival.solver,
                    margin=round(own.area - rival.area, DIGITS),
                    clear=certainty(winner, [loser]) is Certainty.CLEAR,
                )


def certainty(leader: Score, rivals: Sequence[Score]) -> Certainty:
    """The one rule for whether a lead is clear."""
    highs = [rival.area_high for rival in rivals if rival.area_high is not None]
    if leader.area_low is None or len(highs) < len(rivals):
        return Certainty.UNTESTED
    if leader.area_low <= max(highs):
        return Certainty.CLOSE
    if might_have_caught_up(leader, rivals):
        return Certainty.TROUBLED
    if any(rival.outdated for rival in rivals):
        return Certainty.OUTDATED
    return Certainty.CLEAR


def might_have_caught_up(leader: Score, rivals: Sequence[Score]) -> list[Score]:
    """Those whose interval would reach the leader's, had each troubled trial been perfect."""
    return [s for s in rivals if (s.area_high or 0) + s.forgone >= (leader.area_low or 0)]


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
    """One solver's scores on one problem: (area, share) at each budget."""

    means: Array
    replicates: Array | None  # of the bootstrap
    own: float  # the share at the solver's own budget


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
            return _Term(means, None, means[budgets.index(lineup.budgets[cell[1]]), 1])
        values = scores_on(lineup, cell, trials, [*budgets, own_budgets(cell[1])[label]])
        means = np.tensordot(measures.weights(trials), values, 1)
        return _Term(means[:-1], measures.resampled(trials, values[:, :-1], stream), means[-1, 1])

    for problems in subsets:
        cells = [cell for cell in problems.cells if cell not in lineup.trivial] or problems.cells
        streams = list(_streams(cells, max(lineup.functions)))
        by_label = {
            label: _add_up(
                lineup, problems, label, cells, [term(label, *s) for s in streams], choices
            )
            for label in entrants
        }
        for place, budgets in enumerate(choices):
            budget = budgets[problems.dimension] if problems.dimension else None
            is_main = problems in lineup.scopes and budgets.items() <= lineup.budgets.items()
            yield Comparison(
                dimension=problems.dimension,
                group=problems.group,
                budget=budget,
                problems=len(cells),
                scores=_rank([own[place] for own in by_label.values()], problems.solvers),
                mean_ranks=rank_by_finals(lineup, problems) if is_main else None,
            )
    term.cache_clear()  # the replicates are large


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
    lows = highs = [(None, None)] * len(choices)
    if len(replicates) == len(terms):
        bounds = np.quantile(np.mean(replicates, axis=0), [0.025, 0.975], axis=0)
        lows, highs = bounds.round(DIGITS).tolist()
    solver = lineup.by_label.get(label)  # best 2009 is none
    troubles, forgone = _troubles([solver.curves[cell] for cell in cells] if solver else [])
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
            forgone=forgone,
            outdated=bool(solver and solver.outdated),
        )
        for budgets, mean, low, high in zip(choices, means, lows, highs, strict=True)
    ]


def _rank(scores: list[Score], solvers: list[str]) -> list[Score]:
    areas = [score.area for score in scores if score.solver in solvers]
    return [
        score._replace(rank=measures.rank(score.area, areas)) if score.solver in solvers else score
        for score in scores
    ]


def _troubles(problems: Sequence[list[Curve]]) -> tuple[list[Trouble], float]:
    """Those that a solver's trials met, and the share of those trials as a mean over problems."""
    met: dict[Trouble, None] = {}
    share = 0.0
    for trials in problems:
        troubled = [own for trial in trials if (own := list(_troubles_of(trial)))]
        met |= {trouble: None for own in troubled for trouble in own}
        share += len(troubled) / len(trials) / len(problems)
    return list(met), share


def _troubles_of(trial: Curve) -> Iterable[Trouble]:
    if trial.failed:
        yield Trouble.FAILED
    if run := trial.solution:
        counts = {Trouble.NAN: run.nan, Trouble.RAISED: run.raised, Trouble.OUTSIDE: run.outside}
        yield from (trouble for trouble, count in counts.items() if count)
