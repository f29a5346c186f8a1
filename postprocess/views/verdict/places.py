"""Where a statement holds: in some dimensions, or on a collection as a whole."""

from collections.abc import Sequence

from ...comparison.lineup import Lineup
from ...comparison.scores import Comparison
from ...words import in_dimensions


def where(lineup: Lineup, comparisons: Sequence[Comparison]) -> str:
    """Such as "in 2-D and 5-D", or "over 3 problems"."""
    if not lineup.overall:
        return only_in(comparisons).strip()
    if len(lineup.cells) == 1:
        return f"on {lineup.suite.title(*lineup.cells[0])}"
    count = comparisons[0].problems
    return f"over {count} problems" if count > 1 else "on one problem"


def only_in(comparisons: Sequence[Comparison]) -> str:
    """Such as " in 2-D". Of a whole collection, there is nothing to add."""
    dimensions = [c.dimension for c in comparisons if c.dimension]
    return f" in {in_dimensions(dimensions)}" if dimensions else ""


def located(comparisons: Sequence[Comparison], clause: str) -> str:
    """A sentence that opens with its dimensions, if it has any. Empty if it holds nowhere."""
    if not comparisons:
        return ""
    said = f"{only_in(comparisons)} {clause}.".strip()
    return said[0].upper() + said[1:]
