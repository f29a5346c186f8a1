"""One look for each solver, on our page and in cocopp's figures.

The first seven colours follow Okabe and Ito's palette, which colour-blind readers can tell apart.
No palette does that for fifteen, so markers differ too, and each further seven have other dashes.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count

from ...suites.logs.formats import YARDSTICKS


@dataclass(frozen=True)
class Style:
    colour: str
    marker: str  # matplotlib's codes, here and for the line
    line: str = "-"


COLOURS = (
    *("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222"),
    *("#332288", "#882255", "#999933", "#44aa99", "#aa4499", "#117733", "#ee6677", "#8c510a"),
)
# Lighter stand-ins for the colours that a dark page would swallow.
ON_DARK = {
    "#0072b2": "#2f8fdc",
    "#222222": "#e6e6e6",
    "#332288": "#9488f0",
    "#882255": "#d4608f",
    "#117733": "#4db86a",
    "#8c510a": "#bf8743",
}
MARKERS = "os^Dvp<>"  # 8 has no factor in common with 15, so the pairs take long to repeat
LINES = ("-", "--", "-.", ":")
BASELINE = Style("#8a8f98", "*")
REFERENCE = Style("#d9c7a0", "d")


def styles(labels: Iterable[str]) -> dict[str, Style]:
    """A style for each label, by its position. The two yardsticks always look the same."""
    numbers = count()
    fixed = {"random-search": BASELINE, **dict.fromkeys(YARDSTICKS, REFERENCE)}
    return {label: fixed.get(label) or _style(next(numbers)) for label in labels}


def _style(number: int) -> Style:
    colour, marker = COLOURS[number % len(COLOURS)], MARKERS[number % len(MARKERS)]
    return Style(colour, marker, LINES[number // 7 % len(LINES)])
