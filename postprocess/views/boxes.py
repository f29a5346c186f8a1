"""Box plots of the final errors, in each problem's own unit."""

from collections.abc import Iterator
from math import inf, isnan
from typing import NamedTuple

from ...driver.account.caveats import FINALS
from ...suites.objective import Array
from ..comparison.caveats import caveats
from ..comparison.finals import final_samples
from ..comparison.lineup import Lineup
from ..comparison.memo import kept
from ..comparison.values import any_feasible
from ..read.curve import Cell
from ..read.solver import Mean
from ..render.html import for_lookup
from ..render.plot import BoxPlot, BoxRow
from ..stats.samples import quantiles
from .view import Context, Drawing, View
from .wording import error_name, problem_name


class Box(NamedTuple):
    dimension: int
    function: int
    solver: str
    levels: list[float | None]  # as those of a `BoxRow`


def _samples(lineup: Lineup, cell: Cell) -> dict[str, Array]:
    """The single errors that errors.csv describes, down to the final target."""
    return {
        label: sample.clip(lineup.final_target) * lineup.gauge(cell).scale
        for label, sample in final_samples(lineup)[cell].items()
        if not isinstance(sample, Mean)
    }


def _levels(errors: Array) -> list[float | None]:
    found = quantiles(errors, (0, 0.25, 0.5, 0.75, 1)).tolist()
    return [None if isnan(level) else float(f"{level:.6g}") for level in found]


@kept
def boxes(lineup: Lineup) -> list[Box]:
    return [
        Box(dimension=d, function=f, solver=label, levels=_levels(errors))
        for f, d in lineup.cells
        for label, errors in _samples(lineup, (f, d)).items()
    ]


def box_plot(lineup: Lineup, cell: Cell) -> BoxPlot:
    budget, rows = lineup.budgets[cell[1]], []
    for label, errors in _samples(lineup, cell).items():
        finite, remarks = errors[errors < inf].tolist(), []
        if len(finite) < len(errors):
            remarks.append(f"({len(errors) - len(finite)} of {len(errors)} at ∞)")
        if (own := lineup.by_label[label].budgets.get(cell[1], budget)) < budget:
            remarks.append(f"(budget {own:,})")
        rows.append(BoxRow(solver=label, remarks=remarks, levels=_levels(errors), runs=finite))
    return BoxPlot(
        title=f"{problem_name(lineup, cell)}, after {budget:,} evaluations",
        axis=error_name(lineup, cell),
        floor=lineup.final_target * lineup.gauge(cell).scale,
        rows=rows,
    )


def page(lineup: Lineup) -> Context | None:
    if lineup.overall and not any_feasible(lineup):
        return None
    noted = any(caveat.numbers == FINALS for caveat in caveats(lineup))
    return {"has_notes": noted, "data": {"boxes": for_lookup(boxes(lineup))}}


def figures(lineup: Lineup) -> Iterator[Drawing]:
    for f, d in lineup.cells:
        if lineup.gauge((f, d)).least < inf:  # else no run was feasible
            yield Drawing(f"box-f{f}-{d}D", box_plot(lineup, (f, d)), FINALS, f, d)


VIEW = View(place=100, page=page, figures=figures, kinds=("box",))
