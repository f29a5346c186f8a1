"""The few sentences that open the page, and that a command prints.

`leaders` says who ranks first by the score, and `subject` how the solver of `--against` did. Where
final results matter more, `finals` gives the headline. `limits` has what must stand beside it.
"""

from collections.abc import Iterator
from typing import NamedTuple

from ...comparison.lineup import Lineup
from ...comparison.scores import Comparison, comparisons_at, main_comparisons
from ...render.names import with_hyphens
from ...words import paragraph
from ..families import called
from .finals import on_finals
from .leaders import on_aocc, on_leaders, on_obstacle
from .limits import on_limits
from .subject import on_place, on_rivals, on_yardsticks


class Verdict(NamedTuple):
    headline: str
    own: str  # more on the solver that the report is about
    yardsticks: str  # that solver against random search and best 2009
    field: str  # who leads, and how sure that is


def verdict(lineup: Lineup, budgets: dict[int, int] | None = None) -> Verdict:
    """At one of the budgets on offer: by default, at the report's own."""
    main = main_comparisons(lineup, budgets)
    if obstacle := on_obstacle(lineup, main):
        return Verdict(obstacle[0], "", "", obstacle[1])
    by_score, finals = _by_score(lineup, main, budgets), on_finals(lineup, main)
    limits = paragraph(*on_limits(lineup, main, by_finals=bool(finals)))
    if not finals:
        headline = by_score.headline
        if lineup.by_finals and any(comparison.ranked[1:] for comparison in main):
            headline = f"By the score: {headline}"
        return by_score._replace(headline=headline, own=paragraph(limits, by_score.own))
    scored = "By the score"
    if any(rival.quoted for rival in lineup.quoted):
        scored += f", known for only {len(lineup.solvers)} of the {len(lineup.labels)} solvers"
    field = paragraph(f"{scored}: {by_score.headline}.", by_score.own, by_score.field)
    return Verdict(finals[0], paragraph(limits, finals[1]), by_score.yardsticks, field)


def aocc_verdict(lineup: Lineup, budgets: dict[int, int]) -> Verdict:
    """What stands above the ranking by AOCC, in place of all that was tested for the score."""
    main = main_comparisons(lineup, budgets)
    if on_obstacle(lineup, main):
        return verdict(lineup, budgets)
    headline, field = on_aocc(lineup, [comparison.by_aocc for comparison in main])
    limits = paragraph(*on_limits(lineup, main, by_finals=False))
    return Verdict(f"By AOCC: {headline}", limits, "", field)


def _by_score(lineup: Lineup, main: list[Comparison], budgets: dict[int, int] | None) -> Verdict:
    headline, field = on_leaders(lineup, main)
    contests = [c for c in main if c.ranked[1:] and c.reached_targets]
    entered = [c for c in contests if c.score_of(lineup.against)]
    own = ""
    if entered:
        own = on_rivals(lineup, entered, main, comparisons_at(lineup, budgets))
        if place := on_place(lineup, entered, contests):
            headline, field = place, f"{headline}. {field}"
    elif contests:
        own = f"{called(lineup, lineup.against)} has no rank by score."
    return Verdict(headline, own, on_yardsticks(lineup, main), field)


def printed(lineup: Lineup) -> Iterator[str]:
    headline, own, yardsticks, field = verdict(lineup)
    lines = [f"{headline}. {field}", yardsticks]
    if own:
        lines = [f"{headline}. {own}", yardsticks, field]
    yield ""
    yield from map(with_hyphens, filter(None, lines))
