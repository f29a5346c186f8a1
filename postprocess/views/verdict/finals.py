"""The headline by final results, which counts the solvers without a score too."""

import numpy as np

from ...comparison.finals import MeanRanks, final_errors
from ...comparison.lineup import Lineup
from ...comparison.scores import Comparison
from ...stats.significance import BETTER, LEVEL, WORSE, holm
from ...words import paragraph
from .subject import Position, Sides, named, on_sides, placed


def on_finals(lineup: Lineup, comparisons: list[Comparison]) -> tuple[str, str] | None:
    """The place of the solver of `--against` by mean rank, and who is first or surely differs."""
    label = lineup.against
    entered = [(c, c.mean_ranks) for c in comparisons if c.mean_ranks and c.mean_ranks.of(label)]
    if not (entered and lineup.by_finals):
        return None
    # Mean ranks also count the problems that leave the score no target.
    places = [(c._replace(problems=len(f.cells)), _position(f, label)) for c, f in entered]
    sides: Sides = {}
    firsts: dict[str, None] = {}
    test = "Holm's test on the mean ranks"
    for comparison, finals in entered:
        marks = {row.solver: row.mark for row in finals.rows}
        if len(finals.cells) == 1 and lineup.gauge(finals.cells[0]).retests:
            test, marks = "the rank-sum test on the retests", _marks_on_one(lineup, finals)
        for row in finals.rows:
            if row.mean_rank == finals.rows[0].mean_rank:
                firsts[row.solver] = None
            if row.solver != label:
                side = {WORSE: 1, BETTER: -1}.get(marks.get(row.solver, ""), 0)  # the rival's mark
                sides.setdefault(row.solver, []).append((comparison, side))
    best = ""
    if label not in firsts:
        best = f"The best mean rank goes to {named(lineup, list(firsts))}."
    tested = on_sides(lineup, sides, len(comparisons), f"By {test}, it is")
    return f"By final results, {placed(lineup, places)}", paragraph(best, tested)


def _marks_on_one(lineup: Lineup, finals: MeanRanks) -> dict[str, str]:
    """One problem has no test of mean ranks. These are its own marks, with Holm's correction.

    A mark counts only if the order of the means agrees with it.
    """
    ranks = {row.solver: row.mean_rank for row in finals.rows}
    here = (row for row in final_errors(lineup) if (row.function, row.dimension) in finals.cells)
    rows = [row for row in here if row.p is not None and row.solver in ranks]
    marks = {}
    for row, p in zip(rows, holm(np.array([row.p for row in rows])), strict=True):
        by_means = BETTER if ranks[row.solver] < ranks[lineup.against] else WORSE
        if p < LEVEL and row.mark == by_means:
            marks[row.solver] = row.mark
    return marks


def _position(finals: MeanRanks, label: str) -> Position:
    means = {row.solver: row.mean_rank for row in finals.rows}
    own, ranks = means[label], list(means.values())
    joint = ranks.count(own) > 1
    return Position(1 + sum(rank < own for rank in ranks), joint, len(ranks), last=False)
