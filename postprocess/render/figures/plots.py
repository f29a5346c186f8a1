"""A `Plot` on one Axes: for a figure's file, and for a notebook."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis as DrawnAxis
from matplotlib.ticker import MaxNLocator, NullLocator

from ..plot import Axis, Plot, Series, Stroke, decades
from . import axes, text

MOST_INSIDE = 5  # entries of a legend within a notebook's Axes


def with_legend(plot: Plot, labels: Sequence[str], ax: Axes | None) -> Axes:
    """Draw on the user's Axes, or on that of a new figure."""
    if ax is None:
        from matplotlib import pyplot  # it chooses a backend, which files have no need of

        ax = pyplot.subplots(layout="constrained")[1]
    draw_plot(ax, plot, labels)
    handles = [line for line in ax.get_lines() if line.get_gid() or line.get_label()[:1] != "_"]  # type: ignore[index]
    beside: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1, 1), "frameon": False}
    names = [str(line.get_label()) for line in handles]
    legend = ax.legend(handles, names, **beside if len(handles) > MOST_INSIDE else {})
    for name in legend.get_texts():
        name.set(**text.properties(name.get_text()))
    return ax


def draw_plot(ax: Axes, plot: Plot, labels: Sequence[str]) -> None:
    """`labels` are those of all the report's solvers, which decide each one's look."""
    for series in plot.series:
        _draw_series(ax, series, labels)
    if plot.level is not None:
        ax.axhline(plot.level, color="0.4", linewidth=0.5, zorder=1.8)
    if plot.remark:
        ax.text(0.5, 0.5, plot.remark, ha="center", transform=ax.transAxes)
        ax.tick_params(left=False, labelleft=False)
    ax.set_title(text.plain(plot.title), **text.properties(plot.title))
    xs = [series.x for series in plot.series]
    ys = [y for series in plot.series for y in (series.y, *(series.band or ()))]
    if limits := _limits(plot.y, ys):
        ax.set_ylim(*limits)  # first, since a logarithmic axis would look for positive values
    ax.set(xscale="log" if plot.x.log else "linear", yscale="log" if plot.y.log else "linear")
    if limits := _limits(plot.x, xs):
        ax.set_xlim(*limits)
    _draw_axis(ax.xaxis, plot.x)
    _draw_axis(ax.yaxis, plot.y)


def _draw_series(ax: Axes, series: Series, labels: Sequence[str]) -> None:
    x, y = np.asarray(series.x), np.asarray(series.y)
    style = axes.look(labels, series.solver)
    if series.stroke is Stroke.STEPS:
        corners, x = x, np.union1d(x, np.geomspace(x[0], x[-1], 100))  # places for markers
        y = y[np.searchsorted(corners, x, side="right") - 1]
        style["drawstyle"] = "steps-post"
    if series.stroke in (Stroke.CURVE, Stroke.STEPS):
        style["markevery"] = axes.marked(labels, series.solver, x)
    if series.stroke is Stroke.POINTS:
        style |= {"linestyle": "none", "markersize": 0.7 * style["markersize"], "zorder": 1.9}
    # The id tells a solver's line from the user's own, whatever its label starts with.
    gid = f"solver-{len(ax.get_lines()) + 1}"
    ax.plot(x, y, label=text.plain(series.solver), gid=gid, **style)
    if series.band:
        ax.fill_between(x, *series.band, color=style["color"], alpha=0.18, linewidth=0)


def _limits(axis: Axis, drawn: Sequence[Any]) -> tuple[float, float] | None:
    if axis.limits or not axis.log:
        return axis.limits
    return decades(value for values in drawn for value in values)


def _draw_axis(drawn: DrawnAxis, axis: Axis) -> None:
    drawn.set_label_text(text.plain(axis.title), **text.properties(axis.title))
    if axis.ticks:
        drawn.set_ticks(list(axis.ticks), list(axis.ticks.values()))
        drawn.set_minor_locator(NullLocator())
    elif axis.log:
        axes.powers(drawn)
    elif axis.in_full:
        drawn.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        drawn.set_major_formatter(axes.InFull())
