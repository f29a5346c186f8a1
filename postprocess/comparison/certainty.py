"""The one rule for whether a lead in the score is clear.

Two solvers' scores are paired by problem and instance, and the sum of their differences is tested.
So many problems with one run each are evidence, as are many runs on one problem.
"""

from collections.abc import Sequence
from enum import IntEnum, auto
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...suites.objective import Array
from ..stats.significance import pairs_needed, sign_flip


class Certainty(IntEnum):
    """How sure a lead is. That over several rivals is the least of those over each."""

    UNTESTED = auto()  # there are too few trials for the test to show anything
    CLOSE = auto()  # it may be chance
    TROUBLED = auto()  # it might be, had each troubled trial of the rival been perfect
    OUTDATED = auto()  # some runs of the rival count only at their last evaluation
    CLEAR = auto()


class Evidence(NamedTuple):
    """One solver's scores on one problem: one for each instance, or each run of a lone instance."""

    instances: Array
    areas: Array
    at_best: Array  # had each troubled trial been perfect


def certainty(winner: Sequence[Evidence], loser: Sequence[Evidence], level: float) -> Certainty:
    """From their evidence on each problem. Every problem weighs the same, as in the score."""
    margins, least = [], []
    for own, other in zip(winner, loser, strict=True):
        i, j = _paired(own.instances, other.instances)
        areas = own.areas[i]
        margins.append((areas - other.areas[j]) / len(areas))
        least.append((areas - other.at_best[j]) / len(areas))
    if sum(map(len, margins)) < pairs_needed(level):
        return Certainty.UNTESTED
    if not _shows_lead(margins, level):
        return Certainty.CLOSE
    return Certainty.CLEAR if _shows_lead(least, level) else Certainty.TROUBLED


def _shows_lead(margins: list[Array], level: float) -> bool:
    differences = np.concatenate(margins)
    return bool(differences.sum() > 0 and sign_flip(differences) < level)


def _paired(a: Array, b: Array) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Places in two lists of instances: those in common first, and then as many others as go."""
    if len(a) == len(b) and (a == b).all():
        return np.arange(len(a)), np.arange(len(b))
    count = min(len(a), len(b))
    i, j = (np.argsort(~np.isin(own, other), kind="stable") for own, other in ((a, b), (b, a)))
    return i[:count], j[:count]
