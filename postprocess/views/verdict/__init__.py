"""The few sentences that open the page, and that a command prints.

`leaders` says who ranks first, and `subject` how the solver of `--against` did.
"""

from collections.abc import Iterator
from typing import NamedTuple

from ...comparison.lineup import Lineup
from ...comparison.scores import comparisons_at, main_comparisons
from ...words import paragraph
from .leaders import on_leaders, on_quoted
from .subject import on_place, on_rivals, on_yardsticks


class Verdict(NamedTuple):
    headline: str
    own: str  # more on the solver that the report is about
    yardsticks: str  # that solver against random search and best 2009
    field: str  # who leads, and how sure that is


def verdict(lineup: Lineup, budgets: dict[int, int] | None = None) -> Verdict:
    """At one of the budgets on offer: by default, at the report's own."""
    main = main_comparisons(lineup, budgets)
    headline, field = on_leaders(lineup, main)
    field = paragraph(field, on_quoted(lineup))
    contests = [c for c in main if c.ranked[1:] and c.reached_targets]
    if any(gauge.refuted for gauge in lineup.gauges.values()):
        contests = []
    entered = [c for c in contests if c.score_of(lineup.against)]
    own = ""
    if entered:
        own = on_rivals(lineup, entered, main, comparisons_at(lineup, budgets))
        if place := on_place(lineup, entered, contests):
            headline, field = place, f"{headline}. {field}"
    elif contests:
        own = f"{lineup.against} has no rank by score."
    return Verdict(headline, own, on_yardsticks(lineup, main), field)


def printed(lineup: Lineup) -> Iterator[str]:
    headline, own, yardsticks, field = verdict(lineup)
    lines = [f"{headline}. {field}", yardsticks]
    if own:
        lines = [f"{headline}. {own}", yardsticks, field]
    yield ""
    yield from filter(None, lines)
