"""One look for each solver, on our page and in cocopp's figures.

The first colours are Okabe and Ito's, which colour-blind readers can tell apart. No palette does
that for fifteen, so every solver has its own marker too, and dashes once the colours repeat.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count


@dataclass(frozen=True)
class Style:
    colour: str
    marker: str  # matplotlib's codes, here and for the line
    line: str = "-"


COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222")
MARKERS = "os^Dvp<>"  # one more than the colours, so that the pairs do not repeat
LINES = ("-", "--", "-.", ":")
BASELINE = Style("#8a8f98", "*")
REFERENCE = Style("#d9c7a0", "d")


def styles(labels: Sequence[str]) -> list[Style]:
    """A style for each label, by its position. Random search is always grey."""
    numbers = count()
    return [BASELINE if label == "random-search" else _style(next(numbers)) for label in labels]


def _style(number: int) -> Style:
    lap, colour = divmod(number, len(COLOURS))
    return Style(COLOURS[colour], MARKERS[number % len(MARKERS)], LINES[lap % len(LINES)])
