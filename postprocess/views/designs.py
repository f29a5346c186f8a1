"""A collection's best designs: each solver's best point, with its constraints' values."""

import json
from collections.abc import Callable, Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from ...driver.account.caveats import EVERY, Topic, facts
from ..comparison.caveats import caveats
from ..comparison.lineup import Lineup
from ..comparison.memo import once
from ..read.curve import Cell
from ..render.latex.markup import bold, fit_caveats, number, trimmed
from ..render.latex.tabular import Headed, Name, Row, Tabular
from ..render.table import table_of
from ..stats.samples import unbeaten
from ..words import digits, paragraph
from .problems import SMALL_DIGITS, ProblemTable, on_retests, problem_tables
from .view import Context, TableFile, View

DESIGN_DIGITS = 7


class Design(NamedTuple):
    """A row of designs.csv: the best point of all a solver's runs, if one of them was feasible."""

    problem: str
    solver: str
    value: float
    x: list[float]  # empty where the data keep no point
    constraints: list[float]  # their values at `x`
    function: int
    dimension: int
    instance: int
    repetition: int
    unit: str  # of the value
    variables: str  # their names, as a JSON list; empty if they have none


@once
def designs(lineup: Lineup) -> dict[Cell, dict[str, Design]]:
    """By problem and solver, where there is one."""
    found: dict[Cell, dict[str, Design]] = {}
    for cell, gauge in sorted(lineup.gauges.items()):
        names = lineup.suite.variables.get(cell[0])
        for label, trials in lineup.trials(cell).items():
            if runs := [t.solution for t in trials if t.solution and t.solution.feasible]:
                best = min(runs, key=lambda run: (gauge.sign * run.value, not run.x, run.instance))
                found.setdefault(cell, {})[label] = Design(
                    problem=lineup.suite.title(*cell),
                    solver=label,
                    value=best.value,
                    x=list(best.x),
                    constraints=list(best.constraints),
                    function=best.function,
                    dimension=best.dimension,
                    instance=best.instance,
                    repetition=best.repetition,
                    unit=lineup.suite.units.get(best.function, ""),
                    variables=json.dumps(names, ensure_ascii=False) if names else "",
                )
    return found


def _designed(lineup: Lineup) -> list[ProblemTable]:
    return [table for table in problem_tables(lineup) if table.facts.cell in designs(lineup)]


def _best(lineup: Lineup, table: ProblemTable, worded: Callable[[float], str]) -> set[str]:
    """The solvers whose design reaches the optimum, or is not beaten in the digits shown."""
    problem = table.facts
    if problem.refuted or len(lineup.trials(problem.cell)) < 2:
        return set()
    values = {label: design.value for label, design in designs(lineup)[problem.cell].items()}
    losses = {label: lineup.gauge(problem.cell).sign * value for label, value in values.items()}
    best = unbeaten(losses, {}, worded)
    if problem.optimum is not None:
        best |= {
            s for s, value in values.items() if abs(value - problem.optimum) <= table.resolution
        }
    return best


def page(lineup: Lineup) -> Context | None:
    shown = []
    for table in _designed(lineup):
        own = designs(lineup)[table.facts.cell]
        ranked = [own[row.solver] for row in table.ranked if row.solver in own]
        shown.append((table, ranked, _best(lineup, table, table.worded)))
    if not shown:
        return None
    return {
        "problems": shown,
        "constrained": any(design.constraints for _, own, _ in shown for design in own),
        "marked": any(best for _, _, best in shown),
        "retests": on_retests(lineup),
    }


def tables(lineup: Lineup) -> Iterator[TableFile]:
    if not lineup.overall:
        return
    rows = (design for own in designs(lineup).values() for design in own.values())
    yield "designs.csv", table_of(Design, rows)
    if problems := _designed(lineup):
        yield "designs.tex", _in_latex(lineup, problems)
    for table in problems:
        name = f"design-f{table.facts.function}-{table.facts.dimension}D.tex"
        yield name, _in_latex(lineup, [table])


def _in_latex(lineup: Lineup, problems: list[ProblemTable]) -> Tabular:
    """A column for each solver, since a design may have many more variables than a line holds."""
    cells = [table.facts.cell for table in problems]
    labels = list(dict.fromkeys(label for cell in cells for label in lineup.trials(cell)))
    rows = [design for cell in cells for design in designs(lineup)[cell].values()]
    notes = []
    if any(row.constraints for row in rows):
        notes.append(
            r"A design is feasible if each $g_i \le 0$. The variables are rounded here, "
            "which can make a design infeasible."
        )
    if len(rows) < len(problems) * len(labels):
        notes.append("None: the solver has no run with a feasible point.")
    if not all(row.x for row in rows):
        notes.append("--: the data keep no point.")
    # A design compares nothing, so it takes only the caveats on its own problem.
    own = [c for c in caveats(lineup) if c.topic is Topic.STAGE or (c.cells and c.numbers == EVERY)]
    met = dict.fromkeys(fact for cell in cells for fact in facts(own, EVERY, *cell))
    return Tabular(
        caption="The best design that each solver found in any run.",
        head=["", *map(Name, labels)],
        blocks=[Headed(table.heading, _lines(lineup, table, labels)) for table in problems],
        note=paragraph(*notes, on_retests(lineup), fit_caveats(met)),
    )


def _lines(lineup: Lineup, table: ProblemTable, labels: list[str]) -> Iterator[Row]:
    found = designs(lineup)[table.facts.cell]
    values = {label: design.value for label, design in found.items()}
    shown = max(table.digits_apart_from(None), digits(values.values(), table.resolution))
    best = _best(lineup, table, lambda value: number(value, shown))

    def entry(label: str) -> str:
        if label not in found:
            return r"\textit{None}"
        return bold(number(values[label], shown), label in best)

    def components(
        symbol: str, field: str, digits: int, names: Sequence[str] = ()
    ) -> Iterator[Row]:
        columns: list[list[float]] = [
            getattr(found[label], field) if label in found else [] for label in labels
        ]
        blanks = ["--" if label in found else "" for label in labels]
        for i, line in enumerate(zip_longest(*columns), 1):
            pairs = zip(line, blanks, strict=True)
            yield [
                Name(names[i - 1]) if names else f"${symbol}_{{{i}}}$",
                *(b if v is None else trimmed(v, digits) for v, b in pairs),
            ]

    yield ["$f$", *map(entry, labels)]
    yield from components("x", "x", DESIGN_DIGITS, table.variables)
    yield from components("g", "constraints", SMALL_DIGITS)


VIEW = View(place=57, page=page, tables=tables)
