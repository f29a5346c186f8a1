"""One look for the studies' plots."""

from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from math import ceil
from typing import Any

from matplotlib import style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from ...postprocess.render.styles import COLOURS

WIDTH = 10  # inches
INK, FAINT = "#3c4450", "#e6e9ee"
LOOK: dict[str, Any] = {
    "font.size": 9.5,
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.edgecolor": "#aab1bc",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 10.5,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.prop_cycle": cycler(color=COLOURS),
    "grid.color": FAINT,
    "xtick.color": INK,
    "ytick.color": INK,
    "lines.linewidth": 1.7,
    "legend.frameon": False,
    "svg.hashsalt": "bbob-arena",  # the same runs give the same page
}


@contextmanager
def look() -> Iterator[None]:
    """Our style in place of the user's, for figures made and saved inside."""
    with style.context(["default", LOOK]):
        yield


def panels(
    rows: int = 1, columns: int = 1, *, height: float = 3.2, **shared: Any
) -> tuple[Figure, list[Axes]]:
    """A figure of the page's width and its axes, row by row. `shared` takes sharex and sharey."""
    figure = Figure(figsize=(WIDTH, height * rows), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False, **shared).flat)


def legend(figure: Figure, title: str | None = None) -> None:
    """One legend under all the panels, with each label once."""
    found: dict[str, Artist] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        found |= dict(zip(labels, handles, strict=True))
    letters = sum(len(label) + 8 for label in found)  # a handle is as wide as eight
    columns = ceil(len(found) / ceil(letters / 130))
    figure.legend(found.values(), found, loc="outside lower center", ncols=columns, title=title)


def svg(figure: Figure) -> bytes:
    """The figure as SVG. Draw many thousands of points with `rasterized=True`."""
    file = BytesIO()
    figure.savefig(file, format="svg", dpi=130, metadata={"Date": None})
    return file.getvalue()
