"""Whether the cells bear out a keyword. RUN, SD, Best and Index are algorithms' names too."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from operator import ge, le

from ..numerals import has_deviation, roughly

# The headings under which 1, 2, 3 count the runs.
COUNTER = re.compile(
    r"(it|iter|iterations?|exp|experiment|execution|repeat|replicat(e|ion)|sample|round|attempt"
    r"|runs|index|[nik#]|no|id)[ _.]*(no\.?|id|number|#)?",
    re.I,
)
RANGES = {"p": (0, 1), "sig": (0, 1), "sr": (0, 100)}
ORDERS = {"min": [le], "max": [ge], "best": [le, ge]}


def are_measured(cells: Iterable[str]) -> bool:
    """Whether most are numbers, and not all of those are whole ones, as labels would be."""
    distinct = set(cells)
    numbers = [cell for cell in distinct if cell.isdecimal() or roughly(cell) is not None]
    whole = all(re.fullmatch(r"\d+([.,]0)?", cell) for cell in numbers)
    return not whole and len(numbers) >= len(distinct) / 2


def tell_apart(cells: Sequence[str], groups: Sequence[object]) -> bool:
    """Whether they are whole numbers or words that part rows which are otherwise the same."""
    if any(has_deviation(cell) or (roughly(cell) or 0) % 1 for cell in set(cells)):
        return False
    return len(set(zip(groups, cells, strict=True))) > len(set(groups))


def count_rows(cells: Sequence[str], groups: Sequence[object]) -> bool:
    """Whether they count 1, 2, 3 within each group of rows, or through all. A few may be absent."""
    pairs = [(group, int(c)) for group, c in zip(groups, cells, strict=True) if c.isdecimal()]
    sizes = Counter(group for group, _ in pairs)
    counts = {count for _, count in pairs}
    if len(sizes) == len(pairs) or len(set(pairs)) < len(pairs):
        return False
    return min(counts) <= 1 and max(counts) <= 2 * len(counts)


def fit_statistic(word: str, cells: Sequence[str], beside: Sequence[str]) -> bool | None:
    """Whether they can be this statistic of the results `beside` them. None if any numbers can."""
    if any(map(has_deviation, cells)):
        return False
    word = word.lower()
    values = list(map(roughly, cells))
    numbers = [value for value in values if value is not None]
    if not numbers:
        return True
    if word in ("h", "sign"):
        return set(numbers) <= {-1, 0, 1}
    if word in RANGES:
        low, high = RANGES[word]
        return low <= min(numbers) and max(numbers) <= high
    if word in ORDERS:
        pairs = zip(values, map(roughly, beside), strict=True)
        known = [(one, other) for one, other in pairs if one is not None and other is not None]
        return any(all(holds(*pair) for pair in known) for holds in ORDERS[word])
    return None if word in ("sd", "se", "ci") else True
