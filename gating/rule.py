"""The rule for whether scores fell.

Each trial is paired with the saved one on its instance and seed. The sum of the differences is
tested for all problems together, for each group and for each problem, as a report tests a lead.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from enum import Enum
from math import sqrt
from statistics import NormalDist, fmean
from typing import NamedTuple

import numpy as np

from ..driver.trial import TrialId
from ..postprocess.stats.significance import pairs_needed, sign_flip
from ..suites.objective import Array
from ..suites.own.gauge import Cell
from ..suites.suite import SuiteInfo

Scores = Mapping[TrialId, float]

# The chance of a false alarm from each kind of test, which the tests of that kind share.
OVERALL, GROUPS, PROBLEMS = 0.005, 0.001, 0.002
POWER = 0.8  # the chance with which a fall must be caught, to be called visible
# A problem with one distinct trial allows no test. It is worse if it loses more than both of these.
RUIN_SHARE, RUIN_SCORE = 0.5, 0.05


class Outcome(Enum):
    WORSE = "worse"
    UNCLEAR = "may be chance"
    BETTER = "better"


class Pairs(NamedTuple):
    """The distinct trials on one problem."""

    saved: Array
    now: Array
    repeats: bool  # whether several trials came to a single one


class Change(NamedTuple):
    """Of the mean score on some problems, which all weigh the same."""

    cells: tuple[Cell, ...]
    saved: float
    now: float
    outcome: Outcome
    visible: float | None  # the least fall that its test would catch; None with too few trials

    @property
    def fall(self) -> float:
        return self.saved - self.now


class Changes(NamedTuple):
    overall: Change
    groups: dict[str, Change]
    problems: dict[Cell, Change]
    repeating: list[Cell]  # the problems on which all trials went alike, with a score

    @property
    def worse(self) -> bool:
        tested = self.overall, *self.groups.values(), *self.problems.values()
        return any(change.outcome is Outcome.WORSE for change in tested)


def compare_scores(saved: Scores, now: Scores, suite: SuiteInfo) -> Changes:
    """Both hold the same trials."""
    trials: dict[Cell, list[TrialId]] = defaultdict(list)
    for id in sorted(saved):
        trials[id[:2]].append(id)
    pairs = {cell: _pair_trials(ids, saved, now, suite) for cell, ids in trials.items()}

    members = {
        title: [cell for cell in pairs if cell[0] in functions]
        for title, functions in suite.groups.items()
    }
    members = {title: cells for title, cells in members.items() if 1 < len(cells) < len(pairs)}
    return Changes(
        _test(pairs, list(pairs), OVERALL),
        {title: _test(pairs, cells, GROUPS / len(members)) for title, cells in members.items()},
        {cell: _test(pairs, [cell], PROBLEMS / len(pairs)) for cell in pairs},
        [cell for cell, own in pairs.items() if own.repeats and own.saved.any()],
    )


def _pair_trials(ids: Sequence[TrialId], saved: Scores, now: Scores, suite: SuiteInfo) -> Pairs:
    """Runs on one and the same function count once if they all went alike.

    Else a last digit that sends a deterministic solver another way would count once for each run.
    """
    runs: dict[int, list[tuple[float, float]]] = defaultdict(list)
    for id in ids:
        runs[id.instance if suite.instances_differ else 0].append((saved[id], now[id]))
    if all(len(set(own)) == 1 for own in runs.values()):
        distinct = [own[0] for own in runs.values()]
    else:
        distinct = [pair for own in runs.values() for pair in own]
    before, after = np.array(distinct).T
    return Pairs(before, after, repeats=len(distinct) == 1 < len(ids))


def _test(pairs: Mapping[Cell, Pairs], cells: Sequence[Cell], level: float) -> Change:
    """An equal solver is called worse with the chance `level`, and better as often."""
    chosen = [pairs[cell] for cell in cells]
    saved, now = fmean(own.saved.mean() for own in chosen), fmean(own.now.mean() for own in chosen)
    differences = np.concatenate([(own.now - own.saved) / len(own.now) for own in chosen])
    if len(chosen) == 1 and chosen[0].repeats:
        clear = abs(now - saved) > max(RUIN_SHARE * max(saved, now), RUIN_SCORE)
    else:
        clear = sign_flip(differences) < 2 * level
    outcome = Outcome.UNCLEAR
    if clear:
        outcome = Outcome.WORSE if now < saved else Outcome.BETTER
    return Change(tuple(cells), saved, now, outcome, _visible_fall(chosen, level))


def _visible_fall(chosen: Sequence[Pairs], level: float) -> float | None:
    """By the normal approximation. If no score moved, it is for a change of the random numbers."""
    quantile = NormalDist().inv_cdf
    needed, count = quantile(1 - level), sum(np.count_nonzero(own.saved) for own in chosen)
    if count < pairs_needed(2 * level) or count <= needed**2:
        return None
    needed /= sqrt(1 - needed**2 / count)  # the test takes the fall itself for spread too
    # A problem with one distinct trial adds nothing to the evidence of those with many.
    chosen = [own for own in chosen if not own.repeats] or chosen
    moved = any((own.now != own.saved).any() for own in chosen)
    variance = 0.0
    for own in chosen:
        if len(own.saved) > 1:
            spread = (own.now - own.saved).var(ddof=1) if moved else 2 * own.saved.var(ddof=1)
        else:
            spread = (own.now - own.saved).item() ** 2
        variance += spread / len(own.saved)
    return (needed + quantile(POWER)) * sqrt(variance) / len(chosen)
