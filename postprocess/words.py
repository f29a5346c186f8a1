"""Numbers and lists as a report words them."""

from collections.abc import Collection, Iterable
from itertools import groupby, pairwise
from math import inf, log10

from ..driver.account.words import series as series


def short(value: float, separator: str = "") -> str:
    """Two significant digits, or a whole number, as COCO's tables have them."""
    if value == inf:
        return "∞"
    value = float(f"{value:.12g}")  # so that the last bits of a sum do not decide how 398.5 rounds
    if value >= 99999.5 or value < 0.01:
        mantissa, exponent = f"{value:.1e}".split("e")
        return f"{mantissa}e{int(exponent)}"
    return f"{value:{separator}.0f}" if value >= 9.95 else f"{value:#.2g}"


def digits(values: Iterable[float | None], resolution: float = 0) -> int:
    """The significant digits, from 6 to 15, that tell apart values further apart than this."""
    pairs = pairwise(sorted(value for value in values if value is not None))
    apart = [(a, b) for a, b in pairs if b - a > resolution]
    return next(
        (n for n in range(6, 15) if all(f"{a:.{n}g}" != f"{b:.{n}g}" for a, b in apart)), 15
    )


def significant(value: float | None, digits: int = 6) -> str:
    """Such as "6059.71" or "2.70086e-12", which a program can read back."""
    if value is None:
        return "–"
    mantissa, _, exponent = f"{value:#.{digits}g}".partition("e") if value else ("0", "", "")
    return mantissa.rstrip(".") + (f"e{int(exponent)}" if exponent else "")


def scientific(value: float | None) -> str:
    """Three significant digits, as in "1.23e−4"."""
    if value is None:
        return "–"
    if value in (0, inf):
        return "∞" if value else "0"
    mantissa, exponent = f"{value:.2e}".split("e")
    return f"{mantissa}e{int(exponent)}".replace("-", "−")


def probability(p: float | None) -> str:
    if p is None:
        return "–"
    return f"{p:.3f}" if p >= 0.001 else scientific(p)


def percent(share: float) -> str:
    """In whole numbers, where 100% means all and 0% means none."""
    return f"{min(max(share, 0.01), 0.99) if 0 < share < 1 else share:.0%}"


def ordinal(n: int) -> str:
    ending = "th" if 11 <= n % 100 <= 13 else {1: "st", 2: "nd", 3: "rd"}.get(n % 10, "th")
    return f"{n}{ending}"


def power(value: float) -> str:
    """The nearest power of ten, such as "10⁻⁸" or "−10⁻⁴"."""
    exponent = str(round(log10(abs(value))))
    raised = exponent.translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return f"−10{raised}" if value < 0 else f"10{raised}"


def ranges(numbers: Iterable[int], prefix: str = "") -> str:
    """Such as "1-5, 71"."""
    ordered = enumerate(sorted(set(numbers)))
    runs = [[f"{prefix}{n}" for _, n in run] for _, run in groupby(ordered, lambda p: p[1] - p[0])]
    return ", ".join(run[0] if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs)


def plural(noun: str, count: int) -> str:
    return noun if count == 1 else f"{noun}s"


def counted(count: int, noun: str) -> str:
    """Such as "1 trial" or "1,200 trials"."""
    return f"{count:,} {plural(noun, count)}"


def counted_between(counts: Collection[int], noun: str) -> str:
    """Such as "15 trials" or "5 to 15 trials"."""
    fewest, most = min(counts), max(counts)
    return counted(most, noun) if fewest == most else f"{fewest} to {counted(most, noun)}"


def paragraph(*sentences: str) -> str:
    """Those that are not empty."""
    return " ".join(filter(None, sentences))


def in_dimensions(dimensions: Iterable[int]) -> str:
    return series(f"{dimension}-D" for dimension in dimensions)


def distinct(name: str, taken: Iterable[str]) -> str:
    """The name, numbered if it is taken in any mix of cases."""
    folded = {other.casefold() for other in taken}
    candidates = (name, *(f"{name} ({number})" for number in range(2, len(folded) + 2)))
    return next(candidate for candidate in candidates if candidate.casefold() not in folded)
