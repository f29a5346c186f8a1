"""Scaling with dimension: the ERT for one target, divided by the dimension."""

from collections.abc import Iterator
from itertools import cycle
from math import inf, isnan, nan

from ...driver.account.caveats import ERTS
from ..comparison.caveats import caveats
from ..comparison.lineup import Lineup
from ..render.plot import Axis, Plot, Series, Stroke
from ..words import power
from .ert import Ert, erts
from .view import Context, Drawing, View
from .wording import function_name


def scaling_plot(lineup: Lineup, f: int, target: float | None = None) -> Plot:
    """There is no point where no trial reached the target, which is in units of the scale."""
    by_target: dict[float, list[Ert]] = {}
    rows = (row for row in erts(lineup) if row.function == f)
    for row, own in zip(rows, cycle(lineup.suite.log_format.table_targets.tolist())):
        by_target.setdefault(own, []).append(row)
    target = target or _telling_target(by_target)
    times: dict[str, dict[int, float]] = {}
    for row in by_target[target]:
        times.setdefault(row.solver, {})[row.dimension] = row.ert
    if best := {row.dimension: row.best_2009 for row in by_target[target] if row.best_2009}:
        times[lineup.suite.log_format.reference] = best
    dimensions = _dimensions(lineup, f)
    heights = {
        label: [known[d] / d if known.get(d, inf) < inf else nan for d in dimensions]
        for label, known in times.items()
    }
    title = f"{function_name(lineup, f)}, target {power(target)}"
    if any(lineup.gauge((f, d)).scale != 1 for d in dimensions):
        title += " × scale"
    empty = all(isnan(y) for own in heights.values() for y in own)
    return Plot(
        title=title,
        x=Axis(
            "Dimension",
            log=True,
            limits=(dimensions[0] / 1.15, dimensions[-1] * 1.15),
            ticks={d: str(d) for d in dimensions},
        ),
        y=Axis("ERT / dimension", log=True),
        series=[Series(label, dimensions, y, Stroke.JOINED) for label, y in heights.items()],
        remark="No trial reached the target" if empty else "",
    )


def _telling_target(by_target: dict[float, list[Ert]]) -> float:
    """The hardest target with a point for half of the solvers and dimensions; or the easiest."""
    telling = [
        t for t, rows in by_target.items() if 2 * sum(r.ert < inf for r in rows) >= len(rows)
    ]
    return min(telling, default=max(by_target))


def _dimensions(lineup: Lineup, f: int) -> list[int]:
    return [d for function, d in lineup.cells if function == f]


def page(lineup: Lineup) -> Context | None:
    """Its script draws from the data of `ert`."""
    if len(lineup.scopes) < 2:
        return None
    return {"caveats": [caveat for caveat in caveats(lineup) if caveat.numbers == ERTS]}


def figures(lineup: Lineup) -> Iterator[Drawing]:
    for f in lineup.functions:
        if len(_dimensions(lineup, f)) > 1:
            yield Drawing(f"scaling-f{f}", scaling_plot(lineup, f), ERTS, function=f)


VIEW = View(place=80, page=page, figures=figures, kinds=("scaling",))
