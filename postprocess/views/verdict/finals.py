"""The headline by final results, which counts the solvers without a score too."""

from ...comparison.finals import MeanRanks
from ...comparison.lineup import Lineup
from ...comparison.scores import Comparison
from ...stats.significance import BETTER, WORSE
from ...words import paragraph
from .subject import Position, Sides, named, on_sides, placed


def on_finals(lineup: Lineup, comparisons: list[Comparison]) -> tuple[str, str] | None:
    """The place of the solver of `--against` by mean rank, and who is first or surely differs."""
    label = lineup.against
    entered = [(c, c.mean_ranks) for c in comparisons if c.mean_ranks and c.mean_ranks.of(label)]
    if not (entered and lineup.by_finals):
        return None
    places = [(comparison, _position(finals, label)) for comparison, finals in entered]
    sides: Sides = {}
    firsts: dict[str, None] = {}
    for comparison, finals in entered:
        for row in finals.rows:
            if row.mean_rank == finals.rows[0].mean_rank:
                firsts[row.solver] = None
            if row.solver != label:
                side = {WORSE: 1, BETTER: -1}.get(row.mark, 0)  # a mark is the rival's
                sides.setdefault(row.solver, []).append((comparison, side))
    best = ""
    if label not in firsts:
        best = f"The best mean rank goes to {named(list(firsts))}."
    tested = on_sides(sides, len(comparisons), "By Holm's test on the mean ranks, it is")
    return f"By final results, {placed(lineup, places)}", paragraph(best, tested)


def _position(finals: MeanRanks, label: str) -> Position:
    means = {row.solver: row.mean_rank for row in finals.rows}
    own, ranks = means[label], list(means.values())
    joint = ranks.count(own) > 1
    return Position(1 + sum(rank < own for rank in ranks), joint, len(ranks), last=False)
