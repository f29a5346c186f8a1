"""The score against a swept option, and as a heat map against two."""

from collections.abc import Sequence
from itertools import pairwise
from math import inf

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from ....suites.objective import Array
from ..plot import Sweep
from ..styles import COLOURS
from . import text
from .column import NORMAL, SMALL, WIDTH

ROOM = 2.3  # in inches: the least that is left of a column for the abscissa


def draw_sweep(sweep: Sweep) -> Figure:
    rows = len(sweep.values[1]) if sweep.options[1:] else 0
    height = min(1.2 + 0.3 * rows, 4.5) if rows else 2.3
    figure = Figure(figsize=(WIDTH, height), layout="constrained")
    ax = figure.add_subplot()
    (_heat_map if rows else _curve)(ax, sweep)
    for axis, option in zip((ax.xaxis, ax.yaxis), map(text.plain, sweep.options), strict=False):
        axis.set_label_text(option, **text.properties(option))
    scope = f"{sweep.dimension}-D" if sweep.dimension else "all problems"
    title = text.wrap(text.plain(f"{sweep.title}, {scope}"), WIDTH - 0.1, NORMAL)
    figure.suptitle("\n".join(title), **text.properties("".join(title)))
    return figure


def _curve(ax: Axes, sweep: Sweep) -> None:
    """Numbers are joined by a line, and words stand alone."""
    (values,), settings = sweep.values, sweep.settings
    numbers = np.array(sweep.numbers, dtype=float)
    measured = bool(np.isfinite(numbers).all()) and numbers[0] < numbers[-1]
    x = _places(numbers) if measured else np.linspace(0, 1, len(values))
    line = "-" if measured else "none"
    ax.plot(x, [s.score for s in settings], "o", color=COLOURS[0], markersize=4, ls=line, lw=1)
    low, high = np.array([(s.low, s.high) for s in settings], dtype=float).T
    ax.vlines(x, low, high, color=COLOURS[0], linewidth=0.8)
    ax.plot([*x, *x], [*low, *high], "_", color=COLOURS[0], markersize=4, markeredgewidth=0.8)
    ax.set_ylabel("Score and 95% interval" if np.isfinite(low).any() else "Score")
    ax.ticklabel_format(axis="y", useOffset=False, style="plain")
    margin = 0.06 if measured else 0.5 / (len(values) - 1)
    ax.set_xlim(-margin, 1 + margin)
    _abscissa(ax, x, values)


def _places(numbers: Array) -> Array:
    """From 0 to 1: on a logarithmic axis if that spaces them more evenly, and else a linear one."""
    scales = [numbers, np.log(numbers)] if numbers[0] > 0 else [numbers]
    places = [(scale - scale[0]) / (scale[-1] - scale[0]) for scale in scales]
    return min(places, key=lambda x: np.diff(x).max())


def _heat_map(ax: Axes, sweep: Sweep) -> None:
    """A frame marks the highest score, and a pair of values that was not run stays blank."""
    across, upward = sweep.values
    scores = np.full((len(upward), len(across)), np.nan)
    for setting in sweep.settings:
        scores[upward.index(setting.values[1]), across.index(setting.values[0])] = setting.score
    x, y = np.arange(len(across), dtype=float), np.arange(len(upward))
    mesh = ax.pcolormesh(x, y, np.ma.masked_invalid(scores), cmap="viridis")
    ax.figure.colorbar(mesh, label="Score", format="%.3g")
    for (row, column), score in np.ndenumerate(scores):
        if score == np.nanmax(scores):
            corner = column - 0.5, row - 0.5
            ax.add_patch(
                Rectangle(corner, 1, 1, fill=False, linewidth=1.2, clip_on=False, zorder=3)
            )
        if not np.isnan(score) and len(across) <= 6 and len(upward) <= 20:
            ink = "black" if 2 * score > sum(mesh.get_clim()) else "white"
            ax.text(column, row, f"{score:.3f}", color=ink, size=SMALL, ha="center", va="center")
    step = 1 + len(upward) // 25
    names = ["\n".join(text.wrap(text.plain(value), 0.9, SMALL)) for value in upward[::step]]
    ax.set_yticks(y[::step], names, **text.properties("".join(names)))
    ax.grid(False)
    _abscissa(ax, x, across, ROOM - 0.1 - max(text.inches(name, SMALL) for name in names))


def _abscissa(ax: Axes, x: Array, values: Sequence[str], room: float = ROOM) -> None:
    """The values as typed. If they would touch they stand upright, and then some are left out."""
    names, (left, right) = [text.plain(value) for value in values], ax.get_xlim()
    at = (x - left) / (right - left) * room
    spans = [(p, text.inches(name, SMALL) / 2 + 0.02) for p, name in zip(at, names, strict=True)]
    crowded = any(p + half > q - other for (p, half), (q, other) in pairwise(spans))
    last = -inf
    for i, place in enumerate(at):
        if place - last < SMALL / 72:
            names[i] = ""
        else:
            last = place
    ax.set_xticks(x, names, rotation=90 if crowded else 0, **text.properties("".join(names)))
    if crowded:
        figure = ax.get_figure(root=True)
        assert figure
        figure.set_figheight(figure.get_figheight() + max(text.inches(n, SMALL) for n in names))
