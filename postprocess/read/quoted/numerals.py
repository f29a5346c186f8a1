"""Numbers as papers print them and people type them, each with its precision."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from .cells import Unclear

MISSING = re.compile(r"-*|n/?a|n\.a\.?|#n/a|nan|none|null|/", re.I)
NUMERAL = (
    r"(?:[-+] ?)?(?:inf(?:inity)?|∞|(?:\d+(?:[.,]\d+|[ '’]\d{3}(?!\d))*\.?|[.,]\d+)"
    r"(?: ?e ?[-+]? ?\d{1,3}| ?[×x*·⋅] ?10 ?(?:\^ ?[({]?[-+]?\d{1,3}[)}]?|[-+] ?\d{1,3}))?)"
)
MARKS = r"(?: ?(?:[-+=≈~*†‡§]+|[(\[][-+=≈~][)\]]))?"  # a test's verdict
PRINTED = re.compile(
    rf"(?P<first>{NUMERAL}){MARKS}"
    rf"(?: ?(?:±|\+/?-) ?(?P<after>{NUMERAL})| ?\(±? ?(?P<within>{NUMERAL}) ?\))?{MARKS}",
    re.I,
)
MONTH = "jan|feb|m[aä]r|mrz|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz]"
DATE = re.compile(
    rf"\d{{1,4}}([-/.])\d\d?\1\d{{1,4}}( .*)?|\d\d?/\d\d?"
    rf"|\d\d?[-. ]+({MONTH})[a-z]*([-. ]+\d+)?|({MONTH})[a-z]*[-. ]+\d+",
    re.I,
)
# What programs write, which is read quickly. 1.234 is not among it.
PLAIN = re.compile(r"(?![-+]?[1-9]\d{0,2}\.\d{3}$)[-+]?(\d+)(?:\.(\d+))?(?:[eE]([-+]?\d{1,3}))?")
OTHER = {".": ",", ",": "."}


class Number(NamedTuple):
    value: float
    rounding: float  # half a unit of its last digit
    digits: int  # the significant ones


def is_numeric(cell: str) -> bool:
    return bool(PRINTED.fullmatch(cell))


def holds_number(cell: str) -> bool:
    """Whether it starts as a number does, such as "<0.05", "3/0/1" or "[-5, 5]"."""
    return bool(re.match(r"[-+<>≤≥=≈~±(\[ ]*([.,]?\d|∞|inf\b)", cell, re.I))


def roughly(cell: str) -> float | None:
    """Its first number, with a point as the decimal mark if it can be. It only serves as a clue."""
    if PLAIN.fullmatch(cell):
        return float(cell)
    printed = PRINTED.fullmatch(cell.lstrip("<>≤≥ "))
    readings = _readings(printed["first"]) if printed else {}
    return next((number.value for number in readings.values()), None)


def has_deviation(cell: str) -> bool:
    printed = PRINTED.fullmatch(cell)
    return bool(printed and (printed["after"] or printed["within"]))


class Notation:
    """How one table writes its numbers. Those that are clear tell how to read 1,234 and 1.234."""

    def __init__(self, cells: Iterable[str], separator: str, stated: str = "") -> None:
        self.stated = stated  # the decimal mark, if the table names it
        self.decimal: set[str] = set()
        self.grouping: set[str] = set()
        for cell in cells:
            if "." in self.decimal and PLAIN.fullmatch(cell):
                continue
            printed = PRINTED.fullmatch(cell)
            for numeral in filter(None, printed.groups() if printed else ()):
                if len(readings := _readings(numeral)) == 1:
                    (mark,) = readings
                    self.decimal.update({mark} & set(numeral))
                    self.grouping.update({OTHER[mark]} & set(numeral))
        if separator == "," and not self.decimal and not self.grouping:
            self.decimal = {"."}

    def read(self, cell: str, line: int, *, with_sd: bool = False) -> list[Number]:
        """No number, one, or a mean and its deviation. `with_sd` if the heading promises that."""
        if self.stated != "," and (plain := PLAIN.fullmatch(cell)):
            return [_plain_number(plain)]
        if MISSING.fullmatch(cell):
            return []
        if DATE.fullmatch(cell) and not re.fullmatch(r"\d{1,3}(\.\d{3})+", cell):
            raise Unclear(
                f"{cell!r} looks like a number that a spreadsheet turned into a date. "
                "Format the cells as text, and paste the numbers again.",
                line,
            )
        if flat := re.search(r"[×x*·⋅] ?10 ?(\d+)", cell):
            raise Unclear(
                f"{cell!r} seems to have lost a superscript. If it has, write 10^{flat[1]}.", line
            )
        if not (printed := PRINTED.fullmatch(cell)):
            raise Unclear(
                f"{cell!r} is not a number. Write it like 1.23E+02 or 4.5 ± 0.3, "
                "or put a dash if it is missing.",
                line,
            )
        if not with_sd and re.fullmatch(r"[1-9]\d?", within := printed["within"] or ""):
            raise Unclear(
                f"the {within} in {cell!r} may be a rank. Delete it, or write ± {within} if it is "
                "the standard deviation.",
                line,
            )
        return [self._number(numeral, line) for numeral in printed.groups() if numeral]

    def _number(self, numeral: str, line: int) -> Number:
        readings = _readings(numeral)
        if self.stated:
            readings = {mark: one for mark, one in readings.items() if mark == self.stated}
        if not readings:
            raise Unclear(f"the marks in {numeral!r} are unclear. Write it like 1234.5.", line)
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        mark = "." if "." in numeral else ","
        if self.decimal == {mark} and mark not in self.grouping:
            return readings[mark]
        if self.grouping == {mark} and mark not in self.decimal:
            return readings[OTHER[mark]]
        raise Unclear(
            f"{numeral!r} may be {readings[mark].value:g} or {readings[OTHER[mark]].value:g}. "
            "Add a first line that says `decimal point` or `decimal comma`.",
            line,
        )


def _plain_number(plain: re.Match[str]) -> Number:
    whole, fraction, exponent = plain.groups("")
    digits = len((whole + fraction).lstrip("0"))
    exact = not digits and (exponent or not fraction)
    rounding = 0.0 if exact else float(f"0.5e{int(exponent or 0) - len(fraction)}")
    return Number(float(plain[0]), rounding, digits or 1)


def _readings(numeral: str) -> dict[str, Number]:
    """By each decimal mark with which it is well formed."""
    text = re.sub(r"[ '’(){}]", "", numeral.lower())
    if "inf" in text or "∞" in text:
        return dict.fromkeys(OTHER, Number(-math.inf if text[0] == "-" else math.inf, 0, 0))
    mantissa, _, exponent = re.sub(r"[×x*·⋅]10\^?", "e", text).partition("e")
    readings = {}
    for mark, group in OTHER.items():
        whole = r"\d*" if exponent else rf"(\d*|[1-9]\d{{0,2}}([{group}]\d{{3}})+)"
        if re.fullmatch(rf"[-+]?{whole}([{mark}]\d*)?", mantissa):
            exact = Decimal(f"{mantissa.replace(group, '').replace(mark, '.')}e{exponent or 0}")
            _, digits, last = exact.as_tuple()
            zero = not exact and (exponent or mark not in mantissa)  # 0 or 0.00E+00, but not 0.00
            rounding = 0.0 if zero else float(f"0.5e{last}")
            readings[mark] = Number(float(exact), rounding, len(digits))
    return readings
