"""Functions won, tied and lost, for each pair of solvers."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from ...driver.account.caveats import SCORES
from ..comparison.lineup import Lineup
from ..comparison.pairs import Duel, duels
from ..render.html import for_lookup
from ..render.latex.tabular import Name, Row, Tabular
from ..render.table import table_of
from .view import Context, TableFile, View
from .wording import note_of


class Match(NamedTuple):
    """A pair's duels in one dimension, in short, since there can be very many."""

    dimension: int
    solver: str
    other: str
    powerless: int
    outcomes: str  # for each of the line-up's functions: won "+", tied "=", lost "-", or " "
    effects: list[int]  # A₁₂ in per cent, on those that are won or lost


def matches(lineup: Lineup) -> Iterator[Match]:
    pairs = groupby(duels(lineup), lambda duel: (duel.dimension, duel.solver, duel.other))
    for (d, solver, other), group in pairs:
        own = list(group)
        signs = {duel.function: {solver: "+", other: "-"}.get(duel.better, "=") for duel in own}
        outcomes = "".join(signs.get(f, " ") for f in lineup.functions)
        effects = [round(100 * duel.a12) for duel in own if duel.better]
        yield Match(d, solver, other, own[0].powerless, outcomes, effects)


def page(lineup: Lineup) -> Context | None:
    if lineup.overall or len(lineup.solvers) < 2:
        return None
    return {"data": {"wins": for_lookup(list(matches(lineup)))}}


def tables(lineup: Lineup) -> Iterator[TableFile]:
    yield "wins.csv", table_of(Duel, duels(lineup))
    for d, own in () if lineup.overall else groupby(matches(lineup), lambda row: row.dimension):
        yield f"significance-{d}D.tex", _in_latex(lineup, d, list(own))


def _in_latex(lineup: Lineup, d: int, pairs: list[Match]) -> Tabular:
    counts = {}
    for pair in pairs:
        won, tied, lost = map(Counter(pair.outcomes).__getitem__, "+=-")
        counts[pair.solver, pair.other] = "n/a" if pair.powerless else f"{won}/{tied}/{lost}"
        counts[pair.other, pair.solver] = "n/a" if pair.powerless else f"{lost}/{tied}/{won}"
    labels = list(dict.fromkeys(label for label, _ in counts))
    rows: list[Row] = [[Name(a), *(counts.get((a, b), "--") for b in labels)] for a in labels]
    notes = [r"Rank-sum tests at 5\%, with Holm's correction over the functions."]
    if any(pair.powerless for pair in pairs):
        notes.append("n/a: too few trials for any test to be significant.")
    return Tabular(
        caption="Functions won/tied/lost by the row's solver against the column's, "
        f"in {d}-D after {lineup.budgets[d]:,} evaluations.",
        head=["", *map(Name, labels)],
        blocks=[rows],
        note=note_of(lineup, notes, SCORES, d),
    )


VIEW = View(place=90, page=page, tables=tables)
