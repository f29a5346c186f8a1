"""Where the solver of `--against` is ahead and behind: by kind of function, or by problem."""

from typing import NamedTuple

from ..comparison.lineup import Lineup
from ..comparison.scores import compare
from ..comparison.values import outcomes
from ..render.html import for_lookup
from ..stats.significance import BETTER, SIMILAR, WORSE
from .view import Context, View


class Tally(NamedTuple):
    """The problems on which its final values are better than a rival's, and the others."""

    rival: str
    ahead: list[str]
    behind: list[str]
    level: list[str]


def tallies(lineup: Lineup) -> list[Tally]:
    """On a collection, for each rival that was tested. A mark is the rival's, so "+" is behind."""
    marked: dict[str, dict[str, list[str]]] = {}
    for row in outcomes(lineup):
        if row.mark:
            marks = marked.setdefault(row.solver, {WORSE: [], BETTER: [], SIMILAR: []})
            marks[row.mark].append(row.problem)
    return [
        Tally(rival, ahead=marks[WORSE], behind=marks[BETTER], level=marks[SIMILAR])
        for rival, marks in marked.items()
    ]


def page(lineup: Lineup) -> Context | None:
    comparisons = [] if lineup.overall else compare(lineup)
    leads = [lead for comparison in comparisons for lead in comparison.leads_of(lineup.against)]
    if not (leads or tallies(lineup)):
        return None
    ran_less = lineup.ran_less(lineup.overall) if lineup.overall else []
    return {"tallies": tallies(lineup), "ran_less": ran_less, "data": {"leads": for_lookup(leads)}}


VIEW = View(place=30, page=page)
