"""The marks and symbols that the tables share."""

import re
from collections.abc import Container, Iterable
from itertools import accumulate
from math import log10

from ...words import counted, percent, significant
from .tabular import Name, breakable

CAVEATS_ROOM = 1500  # characters, which leave a column's page room for the other notes
DAGGER = r"$^\dagger$"
RAN_LESS = f"{DAGGER}Its own budget is smaller."
ALL_MARKS = r"$+$\,/\,$\approx$\,/\,$-$"
MARKS = {"+": "$+$", "≈": r"$\approx$", "−": "$-$", "": r"\phantom{$+$}"}
SWITCHES = {True: r"$\surd$", False: r"$\times$"}  # a tick and a cross that need no package
_SYMBOLS = {"−": "--", "–": "--", "∞": r"$\infty$", "χ²": r"$\chi^2$", "p =": "$p$ ="}
_SYMBOLS |= {"R⁺": "$R^+$", "R⁻": "$R^-$", "A₁₂": "$A_{12}$", "≈": r"$\approx$"}


def symbols(text: str) -> str:
    """Our own numbers and sentences, whose few symbols pdfLaTeX does not know."""
    return re.sub("|".join(_SYMBOLS), lambda found: _SYMBOLS[found[0]], text)


def bold(text: str, wanted: bool = True) -> str:
    return rf"\textbf{{{text}}}" if wanted else text


def power(value: float) -> str:
    exponent = round(log10(value))
    return {0: "1", 1: "10"}.get(exponent, f"$10^{{{exponent}}}$")


def interval(low: float | None, high: float | None) -> str:
    """What follows a score between 0 and 1, if it has an interval."""
    if low is None or high is None:
        return ""
    return r"\,[{},\,{}]".format(*(f"{bound:.3f}".removeprefix("0") for bound in (low, high)))


def dagger(label: str, ran_less: Container[str]) -> Name:
    """A solver's name, marked if its own budget is smaller."""
    return Name(label, DAGGER if label in ran_less else "")


def sentence(text: str) -> str:
    """One of the report's own, which may quote a user's text."""
    parts = re.split(f"({'|'.join(_SYMBOLS)})", text)
    return "".join(_SYMBOLS.get(part) or breakable(part) for part in parts)


def fit_caveats(facts: Iterable[str]) -> str:
    """As many of the sentences as a page has room for, and the number of the others."""
    said = list(facts)
    fitting = sum(length <= CAVEATS_ROOM for length in accumulate(map(len, said)))
    if more := len(said) - fitting:
        said[fitting:] = [f"The report has {counted(more, 'further caveat')}."]
    return " ".join(map(sentence, said))


def number(value: float | None, digits: int) -> str:
    """To so many significant digits; but below a million, with all of its whole part."""
    if value and 1 <= abs(value) < 1e6:
        digits = max(digits, len(f"{abs(value):.0f}"))
    return symbols(significant(value, digits).replace("-", "−").replace("inf", "∞"))


def trimmed(value: float, digits: int) -> str:
    """As `number`, but one that needs fewer digits, such as 40 or 0.5, gets no zeros added."""
    fewer = (n for n in range(1, digits) if float(f"{value:.{n}g}") == value)
    return number(value, next(fewer, digits))


def share(value: float) -> str:
    return percent(value).replace("%", r"\%")
