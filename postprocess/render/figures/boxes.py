"""Box plots of the final errors on one problem."""

from collections.abc import Sequence
from math import isclose

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from ...words import power
from ..plot import BoxPlot, BoxRow, decades
from . import axes, text
from .column import BELOW, NORMAL, SMALL, WIDTH

LABEL_ROOM = 1.15  # this and the next three are in inches
LINE = 1.25 * SMALL / 72
RIGHT = 0.18
HALF = 0.065  # of a box's thickness


def draw_boxes(plot: BoxPlot, labels: Sequence[str]) -> Figure:
    """A row for each solver: quartiles, whiskers to its extremes, and a dot for each run."""
    names = [_name(row) for row in plot.rows]
    heights = np.array([0.11 + LINE * len(lines) for lines in names])
    places, rows = heights.cumsum() - heights / 2, max(0.7, heights.sum())

    figure = Figure()
    ax = figure.add_subplot()
    infinity = _draw_abscissa(ax, plot)
    for y, row in zip(places, plot.rows, strict=True):
        colour = axes.look(labels, row.solver)["color"]
        least, lower, median, upper, most = (level or infinity for level in row.levels)
        outline = {"facecolor": to_rgba(colour, 0.25), "edgecolor": colour, "linewidth": 0.8}
        ax.fill([lower, upper, upper, lower], [y - HALF] * 2 + [y + HALF] * 2, zorder=2, **outline)
        ax.plot([least, lower, np.nan, upper, most], [y] * 5, color=colour, linewidth=0.8)
        ax.plot(row.runs, [y] * len(row.runs), "o", color=colour, markersize=2.2, mew=0)
        ax.plot([median] * 2, [y - HALF, y + HALF], color="black", linewidth=1.2, gid="median")
    wrapped = ["\n".join(lines) for lines in names]
    ax.set_yticks(places, wrapped, **text.properties("".join(wrapped)))
    ax.set_ylim((heights.sum() + rows) / 2, (heights.sum() - rows) / 2)
    ax.yaxis.grid(False)

    title = text.wrap(text.plain(plot.title), WIDTH - 0.1, NORMAL)
    left = 0.14 + max(text.inches(line, SMALL) for lines in names for line in lines)
    abscissa = text.wrap(text.plain(plot.axis), WIDTH - left - RIGHT + 0.2, NORMAL)
    ax.set_xlabel("\n".join(abscissa), **text.properties(plot.axis))
    below = BELOW + len(abscissa[1:]) * 1.25 * NORMAL / 72
    height = below + rows + 0.08 + len(title) * 1.25 * NORMAL / 72
    figure.suptitle("\n".join(title), y=1 - 0.03 / height, **text.properties("".join(title)))
    figure.set_size_inches(WIDTH, height)
    ax.set_position((left / WIDTH, below / height, 1 - (left + RIGHT) / WIDTH, rows / height))
    return figure


def _draw_abscissa(ax: Axes, plot: BoxPlot) -> float:
    """Gives the place of ∞, which is on the axis only if an error lies there."""
    low, high = decades(run for row in plot.rows for run in row.runs)
    ax.set(xlim=(low, high), xscale="log")
    axes.powers(ax.xaxis, most=6)
    infinity = min(high * (high / low) ** 0.15, 1e305)

    def word(x: float, _: object) -> str:
        if x == infinity:
            return "∞"
        return f"≤{power(x)}" if isclose(x, plot.floor) else power(x)

    if any(None in row.levels for row in plot.rows):
        ax.set_xticks([*(tick for tick in ax.get_xticks() if low <= tick <= high), infinity])
        ax.set_xlim(low, infinity * (high / low) ** 0.04)
    ax.xaxis.set_major_formatter(FuncFormatter(word))
    return infinity


def _name(row: BoxRow) -> list[str]:
    parts = [text.plain(row.solver), *row.remarks]
    return [line for part in parts for line in text.wrap(part, LABEL_ROOM, SMALL)]
