"""By how much each solver improved on the design that a `Function` gives as `x0`."""

from collections.abc import Callable, Iterator
from math import inf, isfinite
from typing import NamedTuple

import numpy as np

from ...driver.account.caveats import FINALS
from ..comparison.lineup import Lineup
from ..comparison.memo import once
from ..comparison.values import Outcome, final_values
from ..read.curve import Cell
from ..read.solver import Mean
from ..render.latex.markup import bold, dagger, sentence, symbols
from ..render.latex.tabular import Headed, Row, Tabular, breakable
from ..render.table import table_of
from ..stats.samples import bounds, describe
from ..words import paragraph, significant
from .problems import ProblemTable, problem_tables
from .view import Context, TableFile, View
from .wording import note_of

HEAD = "Solver", "Median gain", "%", "Best gain", "%", "Better runs"
READING = (
    "A gain is how much better a run's value is than the given design's, in the problem's unit "
    "and in percent of the size of that value. A negative one is a loss. The median is that of all "
    "runs, where one without a feasible point is the worst."
)
FEASIBLE, INFEASIBLE, NO_VALUE, UNKNOWN = "feasible", "infeasible", "no value", "unknown"


class Improvement(NamedTuple):
    """A row of improvement.csv. There are gains only over an `x0` that is feasible."""

    problem: str
    solver: str
    x0_status: str
    x0_value: float | None
    median_gain: float | None  # None also where half of the runs have no feasible point
    median_percent: float | None  # None also where the value of `x0` is 0
    best_gain: float | None
    best_percent: float | None
    better: int | None  # runs; any feasible one is better than an infeasible `x0`
    runs: int
    unit: str
    function: int
    dimension: int
    budget: int


def _start(lineup: Lineup, cell: Cell) -> tuple[str, float | None]:
    """The status and the value of `x0`, which the sample has."""
    gauge = lineup.gauges[cell]
    if not gauge.sample:
        return UNKNOWN, None
    if not isfinite(value := gauge.sample.values[0]):
        return NO_VALUE, None
    return FEASIBLE if gauge.sample.feasible[0] else INFEASIBLE, gauge.sign * value + 0.0


def _improvement(lineup: Lineup, outcome: Outcome) -> Improvement | None:
    """None where only a mean is known."""
    cell = outcome.function, outcome.dimension
    if isinstance(values := final_values(lineup, cell, outcome.solver), Mean):
        return None
    sign, (status, start) = lineup.gauges[cell].sign, _start(lineup, cell)
    losses = np.sort(np.where(np.isnan(values), inf, sign * values))
    better = int((losses < inf).sum()) if status == INFEASIBLE else None
    median = best = None
    if status == FEASIBLE and start is not None:
        better, runs = int((losses < bounds(sign * start)[0]).sum()), describe(losses)
        median, best = (sign * start - v if v < inf else None for v in (runs.median, runs.best))

    def in_percent(gain: float | None) -> float | None:
        return 100 * gain / abs(start) if start and gain is not None else None

    return Improvement(
        problem=outcome.problem,
        solver=outcome.solver,
        x0_status=status,
        x0_value=start,
        median_gain=median,
        median_percent=in_percent(median),
        best_gain=best,
        best_percent=in_percent(best),
        better=better,
        runs=len(losses),
        unit=lineup.suite.units.get(outcome.function, ""),
        function=outcome.function,
        dimension=outcome.dimension,
        budget=outcome.budget,
    )


@once
def improvements(lineup: Lineup) -> list[tuple[ProblemTable, list[Improvement]]]:
    """For each problem that has an `x0`, in the order of the ranking."""
    return [
        (table, [row for outcome in table.ranked if (row := _improvement(lineup, outcome))])
        for table in problem_tables(lineup)
        if table.facts.function in lineup.suite.starts
    ]


def _about(lineup: Lineup, table: ProblemTable) -> str:
    """What the given design is worth, and how far gains over it can be trusted."""
    gauge, (status, start) = lineup.gauges[table.facts.cell], _start(lineup, table.facts.cell)
    if status == UNKNOWN:
        return "The value of the given design is not known, since the sample is missing."
    if status == NO_VALUE:
        return "The function failed or gave no finite value at the given design."
    value = f"{table.worded(start)} {table.unit}".strip()
    if status == INFEASIBLE:
        return f"The given design is infeasible, at {value}. Any feasible run counts as better."
    said = [f"The given design has the value {value}{', to maximise' * table.facts.maximized}."]
    if gauge.retests:
        said.append(
            f"That is a mean of {gauge.retests:,} retests, as each run's value is, so a small gain "
            "may be noise."
        )
    elif gauge.noise:
        said.append(
            "The function is noisy. That is one draw and a run's value is its luckiest, so the "
            "gains are too high."
        )
    return paragraph(*said)


def _numbers(row: Improvement) -> list[str]:
    def worded(value: float | None, word: Callable[[float], str]) -> str:
        return "–" if value is None else word(value).replace("-", "−")

    cells = []
    for gain, share in (row.median_gain, row.median_percent), (row.best_gain, row.best_percent):
        cells.append(worded(gain, lambda value: significant(value, 4)))
        cells.append(worded(share, lambda value: significant(value, 3)))
    return [*cells, "–" if row.better is None else f"{row.better} of {row.runs}"]


def page(lineup: Lineup) -> Context | None:
    if not (lineup.overall and improvements(lineup)):
        return None
    problems = [
        (table.facts.problem, _about(lineup, table), {row.solver: _numbers(row) for row in rows})
        for table, rows in improvements(lineup)
    ]
    ran_less = lineup.ran_less(lineup.overall)
    return {"head": HEAD, "reading": READING, "problems": problems, "ran_less": ran_less}


def tables(lineup: Lineup) -> Iterator[TableFile]:
    if not (lineup.overall and (found := improvements(lineup))):
        return
    yield "improvement.csv", table_of(Improvement, (row for _, rows in found for row in rows))
    ran_less, blocks = lineup.ran_less(lineup.overall), []
    for table, rows in found:
        lines: list[Row] = [[dagger(r.solver, ran_less), *map(symbols, _numbers(r))] for r in rows]
        heading = f"{bold(breakable(table.facts.problem))}. {sentence(_about(lineup, table))}"
        blocks.append(Headed(heading, lines))
    latex = Tabular(
        caption="By how much each solver improved on the given design.",
        head=[*map(sentence, HEAD)],
        blocks=blocks,
        note=note_of(lineup, [READING], FINALS, ran_less=ran_less),
    )
    yield "improvement.tex", latex


VIEW = View(place=56, page=page, tables=tables)
