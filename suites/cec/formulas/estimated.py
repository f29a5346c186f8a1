"""A competition's function as a `Formula`, with minionpy as the reference."""

import warnings
from functools import cache
from math import nan

from ...fast.expression import Expression, f_pen, maximum, unless
from ...fast.objective import TOLERANCE, Formula
from . import data
from .forms import Composition, Hybrid
from .years import YEARS

ROUNDING = 4e-12  # the error of any formula, over max(1, f − f_opt), apart from its allowance
REACH = 140.0  # with a coordinate beyond this, a composition's weights can vanish


def formula(year: int, function: int, dimension: int, optimum: float) -> Formula:
    """benchmarks/cec_accuracy.py checks the error that it states."""
    form = YEARS[year][function]
    error = min(ROUNDING + form.allowance(dimension), TOLERANCE / 2)

    def value(x: Expression) -> Expression:
        try:
            found = frames(year, function, dimension)
        except (OSError, ValueError):
            _warn_of_no_data()
            return nan * x[:1]
        if isinstance(form, Composition):
            f, drift = form.at(x, found)
        else:
            f, drift = form.at(x - found[0].shift, found[0])
        if drift:
            f = unless(f, drift - error * maximum(1, f))
        return unless(f + optimum, f_pen(x, REACH))

    return Formula(value, error, "minionpy")


def frames(year: int, function: int, dimension: int) -> list[data.Frame]:
    """One for each component of a function."""
    form = YEARS[year][function]
    parts = [c.g for c in form.components] if isinstance(form, Composition) else [form]
    shuffled = isinstance(parts[0], Hybrid)
    return data.frames(data.folder(year), function, dimension, len(parts), shuffled)


@cache  # so that it warns once
def _warn_of_no_data() -> None:
    warnings.warn(
        "The fast engine cannot read the competitions' data in this version of minionpy, so "
        "minionpy computes every value. The results hold, but take longer.",
        RuntimeWarning,
        stacklevel=1,
    )
