"""From the entries of one solver on one problem to its mean, or its runs."""

import math
import re
from typing import NamedTuple

import numpy as np

from ....suites.suite import SuiteInfo
from ..solver import Mean, Runs
from .cells import Unclear
from .numerals import Notation, Number
from .sheet import Entry, Sheet


class Figure(NamedTuple):
    """A mean or a run's result, as it was read."""

    entry: Entry
    number: Number
    sd: float | None = None
    sd_entry: Entry | None = None


def figures_of(
    entries: list[Entry], label: str, function: int, notations: dict[Sheet, Notation]
) -> list[Figure]:
    """A solver's one mean on a problem, or its runs."""
    seen: dict[tuple[str, bool], Entry] = {}
    figures, deviations = [], []
    for entry in entries:
        facets = entry.facets
        is_sd = facets.statistic == "sd"
        if (first := seen.setdefault((facets.run, is_sd), entry)) is not entry:
            what = f"run {facets.run}" if facets.run else "deviation" if is_sd else "result"
            other = f" of {first.sheet.place}" if first.sheet is not entry.sheet else ""
            raise entry.unclear(
                f"{label} has a second {what} on F{function}: {entry.text!r}, after "
                f"{first.text!r} in line {first.line}{other}. Delete one, or tell them apart by a "
                "heading or a column, such as `run`, `dimension` or `algorithm`."
            )
        notation = notations[entry.sheet]
        try:
            numbers = notation.read(entry.text, entry.line, with_sd=facets.statistic == "both")
        except Unclear as reason:
            raise entry.sheet.placed(reason) from None
        if facets.run and (facets.statistic not in ("", "best") or len(numbers) > 1):
            raise entry.unclear(
                f"{entry.text!r} is given as a mean or a deviation, and as one run's result. "
                "Keep either the runs or the means."
            )
        if numbers and not is_sd:
            figures.append(Figure(entry, numbers.pop(0)))
        for number in numbers:
            deviations.append((entry, number.value))
    for entry, sd in deviations:
        if sd < 0 or len(deviations) > 1 or not figures:
            fault = "is negative" if sd < 0 else "is given twice" if figures else "has no mean"
            raise entry.unclear(
                f"the standard deviation of {label}, {entry.text!r}, {fault}. Correct it, or put "
                "a dash in its place."
            )
        figures[0] = figures[0]._replace(sd=sd, sd_entry=entry)
    for figure in figures:
        one, first = figure.entry.facets, figures[0].entry
        if (bool(one.run), one.budget) != (bool(first.facets.run), first.facets.budget):
            raise figure.entry.unclear(
                f"this result of {label} and that in line {first.line} differ in their budget, or "
                "only one is a mean. Keep one kind."
            )
    return figures


def result_of(
    figures: list[Figure], biases: dict[Sheet, float], rounded: bool, suite: SuiteInfo
) -> Runs | Mean:
    """`biases` has what each sheet's values include. Runs that are `rounded` may give a mean."""
    entry, number, sd, _ = figures[0]
    values = np.array([one.number.value - biases.get(one.entry.sheet, 0.0) for one in figures])
    if suite.collection:
        values[np.isinf(values)] = math.nan
    else:
        for index in np.flatnonzero(values < 0):
            low = figures[index]
            if values[index] < -low.number.rounding - 1e-8:
                raise low.entry.unclear(_too_low(low.entry, biases.get(low.entry.sheet), suite))
        values = np.maximum(values, 0)
    budget = _budget(entry)
    if not entry.facets.run:
        return Mean(float(values[0]), sd, number.rounding, budget)
    rounding = max(figure.number.rounding for figure in figures)
    if any(biases.values()) and rounded and values.min() < 100 * rounding:
        return Mean(float(values.mean()), None, rounding, budget)
    return Runs(values[np.newaxis], (budget,) if budget else ())


def _too_low(entry: Entry, bias: float | None, suite: SuiteInfo) -> str:
    if bias is not None:
        return (
            f"{entry.text!r} is below the least value of F{entry.function.written}, {bias:g}. "
            "Correct it, or write `errors` for `values`."
        )
    fix = "say `values` in a first line" if suite.biases else "subtract each optimal value"
    return f"{entry.text!r} is negative, so it is no error. If the numbers are values, {fix}."


def _budget(entry: Entry) -> int | None:
    if not (text := entry.facets.budget):
        return None
    if re.fullmatch(r"[1-9]\d{0,2}([., '’]\d{3})+", text):
        return int(re.sub(r"\D", "", text))
    if re.fullmatch(r"[1-9]\d*([.,]0+|([.,]\d+)?e\+?\d\d?)?", text, re.I):
        return round(float(text.replace(",", ".")))
    raise entry.unclear(f"{text!r} is no budget. Write the number of evaluations.")
