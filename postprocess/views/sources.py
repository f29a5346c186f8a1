"""What was read of each compared source, and its quoted numbers as they were understood."""

import numpy as np

from ..comparison.lineup import Lineup
from ..read.contents import by_source, passed_over, what_was_read
from ..read.curve import Cell
from ..read.solver import Mean, Runs, SolverData
from ..render.table import Column, Table
from ..words import counted
from .view import Context, View


def table(lineup: Lineup, rivals: list[SolverData]) -> Table | None:
    """A row for each problem, and a column for each rival, if they have quoted numbers."""
    if not (
        cells := sorted({cell for rival in rivals for cell in rival.quoted}, key=_by_dimension)
    ):
        return None
    columns = {f"rival {place}": rival for place, rival in enumerate(rivals)}
    rows = [
        {"problem": lineup.suite.title(*cell) if lineup.overall else "f{} in {}-D".format(*cell)}
        | {name: rival.quoted.get(cell) for name, rival in columns.items()}
        for cell in cells
    ]
    results = [Column(name, rival.label, _word) for name, rival in columns.items()]
    return Table([Column("problem", "Problem"), *results], rows)


def _by_dimension(cell: Cell) -> Cell:
    return cell[1], cell[0]


def _word(result: Runs | Mean) -> str:
    if isinstance(result, Mean):
        if result.sd is None:
            return f"{result.mean:.10g}"
        return f"{result.mean:.10g} ± {result.sd:.10g}"
    finals = result.values[-1]
    feasible = finals[~np.isnan(finals)]
    mean = f"{feasible.mean():.6g}" if len(feasible) else "–"
    return f"{mean} ({counted(len(finals), 'run')})"


def page(lineup: Lineup) -> Context | None:
    compared = [solver for solver in lineup.solvers + lineup.quoted if solver.origin]
    sources = [
        {
            "origin": origin,
            "read": what_was_read(rivals, lineup.suite),
            "passed_over": passed_over(rivals),
            "table": table(lineup, rivals),
        }
        for origin, rivals in by_source(compared).items()
    ]
    return {"sources": sources} if sources else None


VIEW = View(place=155, page=page)
