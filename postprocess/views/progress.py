"""A collection's convergence: the best value against evaluations, in each problem's own unit."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import isnan
from typing import NamedTuple

import numpy as np

from ...driver.account.caveats import FINALS
from ...suites.objective import Array
from ..comparison.lineup import Lineup
from ..comparison.memo import kept, once
from ..comparison.values import any_feasible, optima
from ..read.curve import Cell
from ..render.html import for_lookup
from ..render.plot import MOST_BANDS, Axis, Plot, Series, decades, evaluations_axis
from ..render.table import table_of
from ..stats.samples import quantiles
from .convergence import errors_along
from .problems import problem_tables
from .view import Context, Drawing, TableFile, View
from .wording import error_name, problem_name

WIDE = 100  # positive values that span this factor get a logarithmic axis


class Progress(NamedTuple):
    """A row of progress.csv: the quartiles of the runs' best values after some evaluations.

    A run that has no feasible point yet is the worst, and a quartile that rests on one is None.
    """

    problem: str
    solver: str
    evaluations: int
    lower: float | None  # the smaller value, also on a problem that is maximised
    median: float | None
    upper: float | None
    feasible: float  # the share of the runs
    function: int
    dimension: int


@kept
def progress(lineup: Lineup) -> list[Progress]:
    rows = []
    for d in lineup.budgets:
        for cell, label, steps, errors in errors_along(lineup, d):
            gauge, title = lineup.gauges[cell], lineup.suite.title(*cell)
            values = gauge.values(quantiles(errors))[:: gauge.sign]
            feasible = np.isfinite(errors).mean(axis=0).tolist()
            for n, quartiles, share in zip(steps, values.T.tolist(), feasible, strict=True):
                lower, median, upper = (None if isnan(q) else q for q in quartiles)
                rows.append(
                    Progress(
                        problem=title,
                        solver=label,
                        evaluations=int(n),
                        lower=lower,
                        median=median,
                        upper=upper,
                        feasible=share,
                        function=cell[0],
                        dimension=d,
                    )
                )
    return sorted(rows, key=lambda row: (row.function, row.dimension))


@once
def _curves(lineup: Lineup) -> dict[Cell, dict[str, Array]]:
    """By problem and solver: the evaluations and the three quartiles, as the rows of an array."""
    points: dict[Cell, dict[str, list[tuple[float | None, ...]]]] = {}
    for row in progress(lineup):
        own = points.setdefault((row.function, row.dimension), {}).setdefault(row.solver, [])
        own.append((row.evaluations, row.lower, row.median, row.upper))
    return {
        cell: {label: np.array(own, dtype=float).T for label, own in solvers.items()}
        for cell, solvers in points.items()
    }


def value_plot(lineup: Lineup, cell: Cell) -> Plot:
    """The median of the best value so far. It starts once most runs have a feasible point."""
    problem, curves = optima(lineup)[cell], _curves(lineup)[cell]
    title = lineup.suite.with_unit("Median value", cell[0])
    if len(curves) <= MOST_BANDS:
        title = f"{lineup.suite.with_unit('Value', cell[0])}: median and quartiles"
    plot = _plot(lineup, cell, curves, Axis(title))
    medians = [known for _, _, m, _ in curves.values() if (known := m[np.isfinite(m)]).size]
    if problem.optimum is None or not medians:
        return plot
    sign, values = lineup.gauges[cell].sign, np.concatenate(medians)
    gaps = [sign * (median - problem.optimum) for median in medians]
    reach = _reach(gaps, lineup.final_target * problem.scale) or problem.scale
    if values.min() > 0 and problem.optimum >= 0 and reach > WIDE * values.min():
        y = Axis(title, log=True, limits=decades(values))
    else:
        low, high = sorted(problem.optimum + sign * reach * end for end in (-0.05, 1.05))
        y = Axis(title, limits=(low, high), in_full=True)
    return replace(plot, y=y, level=problem.optimum)


def error_plot(lineup: Lineup, cell: Cell) -> Plot:
    """The distance of those values from the optimum, down to the final target."""
    gauge = lineup.gauges[cell]
    floor = lineup.final_target * gauge.scale
    curves = {
        label: np.vstack([curve[0], abs(curve[1:] - gauge.optimum).clip(floor)])
        for label, curve in _curves(lineup)[cell].items()
    }
    return _plot(lineup, cell, curves, Axis(error_name(lineup, cell), log=True))


def _plot(lineup: Lineup, cell: Cell, curves: dict[str, Array], y: Axis) -> Plot:
    series = [
        Series(label, x, median, band=(lower, upper) if len(curves) <= MOST_BANDS else None)
        for label, (x, lower, median, upper) in curves.items()
    ]
    remark = ""
    if all(np.isnan(own.y).all() for own in series):
        never = optima(lineup)[cell].optimum is None
        remark = "No feasible point" if never else "No feasible point in most runs"
    x = evaluations_axis(max(curve[0, -1] for curve in curves.values()))
    return Plot(problem_name(lineup, cell), x, y, series, remark=remark)


def _reach(gaps: Sequence[Array], floor: float) -> float:
    """How far from the optimum the axis goes: past each curve's end, and half of all points.

    The first values are often so bad that an axis with room for them would show nothing else.
    """
    points = np.concatenate(gaps)
    unsolved = points[points > floor]
    if not unsolved.size:
        return 0
    return min(unsolved.max(), max(np.median(unsolved), 2 * max(gap[-1] for gap in gaps)))


def page(lineup: Lineup) -> Context | None:
    if not any_feasible(lineup):
        return None
    data = {
        "optima": for_lookup(list(optima(lineup).values())),
        "progress": for_lookup(progress(lineup)),
        "digits": [table.digits for table in problem_tables(lineup)],
        "units": [table.unit for table in problem_tables(lineup)],
    }
    return {"data": data}


def tables(lineup: Lineup) -> Iterator[TableFile]:
    if lineup.overall:
        yield "progress.csv", table_of(Progress, progress(lineup))


def figures(lineup: Lineup) -> Iterator[Drawing]:
    """Files go by a problem's number, since its name can be any text."""
    for (f, d), problem in optima(lineup).items():
        yield Drawing(f"convergence-f{f}-{d}D", value_plot(lineup, (f, d)), FINALS, f, d)
        if problem.optimum is not None:
            yield Drawing(f"error-f{f}-{d}D", error_plot(lineup, (f, d)), FINALS, f, d)


VIEW = View(place=65, page=page, tables=tables, figures=figures, kinds=("error",))
