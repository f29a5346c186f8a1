"""What the figures share: the look of a solver's curve, and the ticks of an axis."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axis import Axis
from matplotlib.ticker import Formatter, FuncFormatter, LogLocator, NullLocator

from ....suites.logs.formats import YARDSTICKS
from ....suites.objective import Array
from ...words import power
from ..styles import styles

DASHES = ("-", (0, (4, 1.5)), (0, (1, 1.2)), (0, (5, 1.2, 1, 1.2)))
MARKERS = 4  # on a curve, besides that at its end


def marked(labels: Sequence[str], label: str, x: Array) -> list[int]:
    """The points that get a marker: staggered, so that curves that coincide show those of each."""
    if label not in labels:
        return []
    offset = (labels.index(label) + 0.5) / len(labels)
    spots = x[0] * (x[-1] / x[0]) ** ((np.arange(MARKERS) + offset) / (MARKERS + 0.3))
    return sorted({*np.searchsorted(x, spots).clip(max=len(x) - 1).tolist(), len(x) - 1})


def look(labels: Sequence[str], label: str) -> dict[str, Any]:
    """The page's colour and marker. For print in grey, dashes and hollow markers differ too."""
    looks = styles([*labels, *YARDSTICKS])
    if label in YARDSTICKS:
        return {"color": looks[label].colour, "linewidth": 2.5, "zorder": 1.8}
    place, marker = labels.index(label), looks[label].marker
    repeats = sum(looks[other].marker == marker for other in labels[:place])
    return {
        "color": looks[label].colour,
        "linewidth": 1.0,
        "linestyle": DASHES[(place + repeats) % len(DASHES)],
        "marker": marker,
        "markersize": {"*": 6, "s": 3.6, "D": 3.4}.get(marker, 4.2),
        "markeredgewidth": 0.7,
        "markerfacecolor": "white" if repeats % 2 else looks[label].colour,
    }


def powers(axis: Axis, most: int = 8) -> None:
    """Ticks as plain text, whose exponents are larger than those of a formula."""
    axis.set_major_locator(LogLocator(numticks=most))
    axis.set_major_formatter(FuncFormatter(lambda value, _: power(value)))
    axis.set_minor_locator(NullLocator())


class InFull(Formatter):
    """Each tick's whole value, where Matplotlib would put an offset or a factor into the title."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return f"{x:.15g}".replace("-", "−")

    def format_ticks(self, values: list[float]) -> list[str]:
        step, largest = values[1] - values[0], max(map(abs, values))
        last, first = (int(np.floor(np.log10(1.001 * v))) for v in (step, largest))
        if first < -4 or last > 5:
            texts = [f"{v:.{first - last}e}".split("e") for v in values]
            words = [f"{mantissa}e{int(exponent)}" for mantissa, exponent in texts]
        else:
            words = [f"{v:.{max(0, -last)}f}" for v in values]
        return [
            "0" if abs(v) < step / 2 else word.replace("-", "−")
            for v, word in zip(values, words, strict=True)
        ]
