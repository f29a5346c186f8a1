"""A figure at the width of a journal's column: its style, its layout and its bytes."""

from collections.abc import Sequence
from io import BytesIO
from math import ceil
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..plot import Plot
from . import text
from .plots import draw_plot

# In inches. A column of acmart is 3.34 wide, and one of IEEEtran 3.49.
WIDTH = 3.3
LOW, TALL = 1.85, 2.4  # the plot's height, with few curves and with many
LEFT, RIGHT, BELOW = 0.5, 0.12, 0.36
YLABEL = 0.23  # what the left margin holds beside the ticks' labels
SMALL, NORMAL = 7, 8  # type sizes in points
KEY = 4.4 * SMALL / 72  # what a legend's column takes beside its labels

STYLE: dict[str, Any] = {
    "font.family": [text.FONT, "sans-serif"],
    "font.size": NORMAL,
    "axes.titlesize": NORMAL,
    "axes.titlepad": 4,
    "axes.titley": 1.0,  # finding its place would lay out the ticks once more
    "figure.titlesize": NORMAL,
    "axes.labelpad": 2,
    "axes.linewidth": 0.6,
    "axes.grid": True,
    "grid.color": "0.9",
    "grid.linewidth": 0.4,
    **{f"{axis}tick.labelsize": SMALL for axis in "xy"},
    **{f"{axis}tick.major.size": 2.5 for axis in "xy"},
    **{f"{axis}tick.major.width": 0.6 for axis in "xy"},
    **{f"{axis}tick.major.pad": 2 for axis in "xy"},
    "legend.fontsize": SMALL,
    "legend.frameon": False,
    "legend.borderpad": 0,
    "legend.borderaxespad": 0,
    "legend.handlelength": 3,
    "legend.handletextpad": 0.5,
    "legend.columnspacing": 0.9,
    "legend.labelspacing": 0.3,
    "pdf.fonttype": 42,  # TrueType: publishers refuse the default, Type 3
    "svg.fonttype": "none",  # text stays text
    "svg.hashsalt": "bbob-arena",  # or else its ids are random
}
UNDATED: dict[str, dict[str, Any]] = {
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
    "png": {},
}


def rendered(figure: Figure, format: str) -> bytes:
    """Equal figures give equal bytes."""
    figure.savefig(content := BytesIO(), format=format, metadata=UNDATED[format])
    return content.getvalue()


def draw_in_column(plot: Plot, solvers: Sequence[str]) -> Figure:
    """The plot keeps its height, and the figure grows with its title and its legend."""
    figure = Figure()
    ax = figure.add_subplot()
    draw_plot(ax, plot, solvers)
    ticks = (text.inches(tick.get_text(), SMALL) for tick in ax.get_yticklabels())
    ordinate = text.wrap(ax.get_ylabel(), LOW + 0.3, NORMAL)  # it may reach past the plot
    ax.yaxis.label.set_text("\n".join(ordinate))
    left = max(LEFT, YLABEL + max(ticks, default=0)) + len(ordinate[1:]) * 1.25 * NORMAL / 72
    plot_width = WIDTH - left - RIGHT
    title = text.wrap(ax.get_title(), plot_width, NORMAL)
    ax.title.set_text("\n".join(title))

    handles = [line for line in ax.get_lines() if line.get_gid()]
    columns, labels = _legend_columns([str(line.get_label()) for line in handles])
    legend = figure.legend(handles, map("\n".join, labels), loc="lower center", ncols=columns)
    for label in legend.get_texts():
        label.set(**text.properties(label.get_text()))

    bottom = 0.03 + legend.get_window_extent().height / figure.dpi + BELOW
    plot_height = TALL if len(handles) > 6 else LOW
    height = bottom + plot_height + 0.06 + len(title) * 1.25 * NORMAL / 72
    figure.set_size_inches(WIDTH, height)
    legend.set_bbox_to_anchor((0.5, 0.03 / height))
    ax.set_position((left / WIDTH, bottom / height, plot_width / WIDTH, plot_height / height))
    return figure


def _legend_columns(labels: list[str]) -> tuple[int, list[list[str]]]:
    """The number of columns that makes the lowest legend, and the labels' lines for it."""

    def wrapped(columns: int) -> list[list[str]]:
        return [text.wrap(label, WIDTH / columns - KEY, SMALL) for label in labels]

    whole = [text.inches(label, SMALL) + KEY for label in labels]
    for columns in range(min(len(labels), 4), 1, -1):
        # Matplotlib fills the columns as `array_split` does.
        if sum(max(part) for part in np.array_split(whole, columns)) <= WIDTH:
            return columns, [[label] for label in labels]
    lines = {columns: wrapped(columns) for columns in (1, 2)}
    return min(lines.items(), key=lambda item: ceil(sum(map(len, item[1])) / item[0]))
