"""How the solver of `--against` did: its place, its rivals, and the two yardsticks."""

from collections import defaultdict
from collections.abc import Iterable
from statistics import fmean
from typing import NamedTuple

from ...comparison.lineup import ALL, Lineup
from ...comparison.scores import Comparison, Lead
from ...words import ordinal, paragraph, percent, series
from ..families import called
from .places import only_in, where

MOST_NAMED = 4  # in a sentence, which counts any more
SIDES = {1: "ahead of", 0: "level with", -1: "behind"}

# By rival: in each comparison, 1 if the solver is shown to be ahead, −1 if behind, or else 0.
Sides = dict[str, list[tuple[Comparison, int]]]


class Position(NamedTuple):
    rank: int
    joint: bool
    of: int
    last: bool  # a score of 0 is last, however many share it

    def __str__(self) -> str:
        """Such as "2nd" or "joint 1st"."""
        if not self.joint:
            return ordinal(self.rank)
        return "joint last" if self.last else f"joint {ordinal(self.rank)}"


def on_place(lineup: Lineup, entered: list[Comparison], contests: list[Comparison]) -> str:
    """Its place by the score. Empty if it is first in all `contests`."""
    places = [(comparison, _position(comparison, lineup.against)) for comparison in entered]
    if len(entered) == len(contests) and all(p.rank == 1 and not p.joint for _, p in places):
        return ""
    return placed(lineup, places)


def placed(lineup: Lineup, positions: list[tuple[Comparison, Position]]) -> str:
    """Such as "a ranks 2nd of 5 in 2-D and 5-D"."""
    places: dict[Position, list[Comparison]] = defaultdict(list)
    for comparison, position in positions:
        places[position].append(comparison)
    best, worst = min(places), max(places)
    if len(places) == 1 and len(positions) > 2:
        said = f"{best} of {best.of} in {len(positions)} dimensions"
    elif len(places) > 2 and len({place.of for place in places}) == 1:
        said = f"between {best} and {worst} of {best.of} in {len(positions)} dimensions"
    else:
        said = ", and ".join(f"{p} of {p.of} {where(lineup, own)}" for p, own in places.items())
    return f"{called(lineup, lineup.against)} ranks {said}"


def _position(comparison: Comparison, label: str) -> Position:
    own = comparison.score_of(label)
    assert own and own.rank
    joint = sum(score.rank == own.rank for score in comparison.scores) > 1
    last = joint and not own.area and own.rank > 1
    return Position(own.rank, joint, len(comparison.ranked), last=last)


def on_rivals(
    lineup: Lineup, entered: list[Comparison], main: list[Comparison], groups: list[Comparison]
) -> str:
    """Whom it is clearly ahead of and behind, and on which of the `groups` it does best."""
    sides: Sides = defaultdict(list)
    for comparison in entered:
        for lead in comparison.leads_of(lineup.against):
            sides[lead.rival].append((comparison, _sign(lead.margin) if lead.clear else 0))
    dimensions = {comparison.dimension for comparison in entered}
    groups = [c for c in groups if c.dimension in dimensions and c.group != ALL]
    leads = (lead for comparison in groups for lead in comparison.leads_of(lineup.against))
    if len(sides) < 2:  # the verdict on the lead says it all
        return _on_kinds(leads)
    return paragraph(on_sides(lineup, sides, len(main), "It is clearly"), _on_kinds(leads))


def on_sides(lineup: Lineup, sides: Sides, scopes: int, opening: str) -> str:
    """Whom it is shown to be ahead of and behind, and in which of the report's `scopes`."""
    clauses = []
    for side in 1, -1:
        rivals: dict[str, list[str]] = defaultdict(list)
        for rival, outcomes in sides.items():
            if there := [comparison for comparison, own in outcomes if own == side]:
                scope = " in every dimension" if len(there) == scopes else only_in(there)
                rivals[scope if scopes > 1 else ""].append(rival)
        clauses += [f"{SIDES[side]} {named(lineup, own)}{scope}" for scope, own in rivals.items()]
    said = []
    if clauses:
        said.append(f"{opening} {'; '.join(clauses) if clauses[2:] else ', and '.join(clauses)}.")
    shown = {rival: [bool(side) for _, side in outcomes] for rival, outcomes in sides.items()}
    if any(any(own) and not all(own) for own in shown.values()):
        said.append("Otherwise the order is in doubt.")
    elif rest := [rival for rival, own in shown.items() if not any(own)]:
        said.append(f"Against {named(lineup, rest)}, the order is in doubt.")
    return paragraph(*said)


def _on_kinds(leads: Iterable[Lead]) -> str:
    """Where it outscores the most rivals, and the fewest, with all dimensions taken together.

    Ties do not count, or the last solver would rank best where none reaches a target.
    """
    balance: dict[str, list[int]] = defaultdict(list)
    for lead in leads:
        if lead.margin:
            balance[lead.group].append(_sign(lead.margin))
    means = {group: fmean(signs) for group, signs in balance.items()}
    if len(set(means.values())) < 2:
        return ""
    best, worst = (
        series(f"“{group}”" for group in means if means[group] == end(means.values()))
        for end in (max, min)
    )
    return f"By kind of function, it ranks best on {best}, and worst on {worst}."


def on_yardsticks(lineup: Lineup, comparisons: list[Comparison]) -> str:
    """Its score and its share of the targets, against those of random search and best 2009."""
    label, reference = lineup.against, lineup.suite.log_format.reference
    entered = [c for c in comparisons if c.dimension and c.score_of(label)]
    names = {lineup.baseline: "random search", reference: reference}
    yardsticks = {
        other: name
        for other, name in names.items()
        if other and other != label and any(c.score_of(other) for c in entered)
    }
    clauses = []
    for other, name in yardsticks.items():
        sides: dict[str, list[Comparison]] = defaultdict(list)
        for comparison in entered:
            if side := _side(comparison, label, other, name):
                sides[side].append(comparison)
        for side, own in sides.items():
            clauses.append(side if len(own) == len(entered) else side + only_in(own))
    if not clauses:
        return ""
    listed = "; ".join(clauses) if clauses[2:] else series(clauses)
    said = f"By the score, {called(lineup, label)} is {listed}"
    if any(score.area for c in entered for score in c.scores if score.solver == reference):
        said += f" (the best result on each target in COCO's {reference[-4:]} workshop)"
    shared = [c for c in entered if all(map(c.score_of, yardsticks))]
    ends = shared[:1] + shared[1:][-1:]
    return paragraph(f"{said}.", *(_on_shares(c, label, yardsticks) for c in ends))


def _side(comparison: Comparison, label: str, other: str, name: str) -> str:
    """Such as "clearly ahead of random search". Empty if neither reached a target."""
    own, theirs = comparison.score_of(label), comparison.score_of(other)
    if not (own and theirs and (own.area or theirs.area)):
        return ""
    side = f"{SIDES[_sign(own.area - theirs.area)]} {name}"
    if not theirs.rank:  # best 2009 has no interval
        return side
    clear = any(lead.clear for lead in comparison.leads_of(label) if lead.rival == other)
    return f"clearly {side}" if clear else f"{side} (though not clearly)"


def _on_shares(comparison: Comparison, label: str, yardsticks: dict[str, str]) -> str:
    shares = {score.solver: percent(score.share) for score in comparison.scores}
    others = series(f"{shares[other]} for {name}" for other, name in yardsticks.items())
    return (
        f"In {comparison.dimension}-D it reached {shares[label]} of the targets, against {others}."
    )


def named(lineup: Lineup, labels: list[str]) -> str:
    return f"{len(labels)} solvers" if labels[MOST_NAMED:] else called(lineup, *labels)


def _sign(value: float) -> int:
    return (value > 0) - (value < 0)
