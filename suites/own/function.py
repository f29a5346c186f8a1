"""`Function`: a problem as its user states it."""

from collections import Counter
from collections.abc import Callable, Iterable, Set
from math import inf, isfinite
from numbers import Integral, Real
from typing import Any, Literal, cast

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..objective import Array
from .constraints import Limits, limits_of

NAMING = "variables", "unit"  # the attributes that change no trial, and are no part of a key


class Function:
    """A function to minimise within bounds.

    `fun` takes a point (D,) and gives a number; if `vectorized`, it takes points (n, D) and gives n
    numbers. `bounds` has a (low, high) pair for each variable, or is one pair for all the variables
    of each of `dimensions`. Equal bounds hold a variable fixed. `optimum` is the least value within
    the bounds, if that is known.

    `constraints` is a function whose values are all 0 or less at a feasible point, one of SciPy's
    constraints, or a list of those. Only feasible points count, for `optimum` too. If `joint`, the
    objective and the constraints at one point cost one evaluation together.

    With `maximize`, solvers are given −`fun`, and `optimum` is the greatest value. `integrality` is
    true for each variable that is rounded to a whole number. `scale` is the error that counts as 1.
    With `on_error="worst"`, an exception is worth the worst value, and does not end the trial.

    `retests` is for a noisy function. Each run's final point, which is the last one recommended or
    else the best, is evaluated so many more times outside the budget. Their mean is its result.

    `x0` is the design to start from and to beat: a number for each variable, or one for all. It is
    `problem.initial_solution`. `variables` are their names and `unit` that of the value, for the
    report.
    """

    # An object sets these only where they differ, since a trial's key holds its attributes.
    constraints: tuple[Limits, ...] = ()
    maximize = False
    integrality: bool | tuple[bool, ...] = False
    scale: float | None = None
    on_error = "fail"
    joint = False
    retests = 0
    x0: tuple[float, ...] = ()
    variables: tuple[str, ...] = ()
    unit = ""

    def __init__(
        self,
        fun: Callable[[Array], Any],
        bounds: ArrayLike,
        *,
        optimum: float | None = None,
        name: str | None = None,
        vectorized: bool = False,
        dimensions: int | Iterable[int] | None = None,
        constraints: Any = None,
        maximize: bool = False,
        integrality: ArrayLike | None = None,
        scale: float | None = None,
        on_error: Literal["fail", "worst"] = "fail",
        joint: bool = False,
        retests: int = 0,
        x0: ArrayLike | None = None,
        variables: Iterable[str] | None = None,
        unit: str | None = None,
    ) -> None:
        if not callable(fun):
            raise InputError(f"a Function needs something to call, not {fun!r:.60}.")
        self.fun, self.vectorized = fun, vectorized
        self.name = " ".join(str(name or getattr(fun, "__name__", type(fun).__name__)).split())
        try:
            self.optimum = _optimum(optimum)
            self.bounds, self.dimensions = _domain(bounds, dimensions)
            whole = _integrality(integrality, self.bounds, self.dimensions)
            names = _variables(variables, self.dimensions)
            others = {
                "constraints": () if constraints is None else limits_of(constraints, vectorized),
                "maximize": _flag("maximize", maximize),
                "integrality": whole,
                "scale": _scale(scale),
                "on_error": _on_error(on_error),
                "joint": _flag("joint", joint),
                "retests": _retests(retests),
                "x0": _x0(x0, self.bounds, self.dimensions, whole, names),
                "variables": names,
                "unit": _unit(unit),
            }
        except InputError as error:
            raise InputError(f"function {self.name!r}: {error}") from None
        vars(self).update({k: v for k, v in others.items() if v != getattr(Function, k)})

    def __repr__(self) -> str:
        return f"<Function {self.name!r} in {', '.join(map(str, self.dimensions))} dimensions>"


def _optimum(given: object) -> float | None:
    if given is None:
        return None
    if isinstance(given, Real) and isfinite(given):
        return float(given)
    raise InputError(f"optimum must be the best value, a finite number, not {given!r:.60}.")


def _domain(given: Any, dimensions: Any) -> tuple[Array, tuple[int, ...]]:
    bounds = _bounds(given)
    if hasattr(given, "lb") and len(bounds) == 1 and dimensions is not None:
        # SciPy keeps Bounds(-5, 5) as that of one variable, and lets it stand for all.
        chosen = _dimensions(dimensions, bounds[0])
        return bounds if chosen == (1,) else bounds[0], chosen
    return bounds, _dimensions(dimensions, bounds)


def _bounds(given: Any) -> Array:
    """One pair (2,), or a pair for each variable (D, 2)."""
    try:
        pairs = np.column_stack([given.lb, given.ub]) if hasattr(given, "lb") else given  # SciPy's
        bounds = np.array(pairs, dtype=float)
    except (TypeError, ValueError):
        bounds = np.empty(0)
    two_rows = bounds.ndim == 2 and len(bounds) == 2 and not hasattr(given, "lb")
    if two_rows and bounds.shape == (2, 2) and (bounds[:, 0] == bounds[:, 1]).all():
        raise InputError(
            f"bounds has a (low, high) pair for each variable, so {given!r:.80} would fix both "
            f"variables. {_both_forms(*bounds.tolist())}"
        )
    if bounds.ndim in (1, 2) and bounds.shape[-1] == 2 and bounds.size:
        widths = [high - low for low, high in bounds.reshape(-1, 2).tolist()]
        if all(0 <= width < inf for width in widths):
            return bounds
    fault = (
        "bounds must be a finite (low, high) pair for each variable, with low ≤ high, "
        f"not {given!r:.80}."
    )
    if two_rows and bounds.size and np.isfinite(bounds).all() and (bounds[0] <= bounds[1]).all():
        fault += f" {_both_forms(*bounds.tolist())}"
    raise InputError(fault)


def _both_forms(lower: list[float], upper: list[float]) -> str:
    pairs, limits = "list(zip(lower, upper))", "lower, upper"
    if len(lower) <= 3:
        pairs, limits = str(list(zip(lower, upper, strict=True))), f"{lower}, {upper}"
    return f"If you mean (lower, upper), write {pairs} or scipy.optimize.Bounds({limits})."


def _dimensions(given: Any, bounds: Array) -> tuple[int, ...]:
    if given is None:
        if bounds.ndim == 1:
            raise InputError("with one pair of bounds, give dimensions, such as dimensions=[2, 5].")
        return (len(bounds),)
    listed = list(given) if isinstance(given, Iterable) else [given]
    if not listed or not all(isinstance(d, Integral) and int(d) >= 1 for d in listed):
        raise InputError(f"dimensions must be whole numbers from 1, not {given!r:.60}.")
    dimensions = tuple(sorted(set(map(int, listed))))
    if bounds.ndim == 2 and dimensions != (len(bounds),):
        raise InputError(f"dimensions is {given!r:.60}, but bounds has {len(bounds)} pairs.")
    return dimensions


def _flag(name: str, given: object) -> bool:
    if isinstance(given, bool | np.bool | Integral) and given in (0, 1):
        return bool(given)
    raise InputError(f"{name} must be True or False, not {given!r:.60}.")


def _retests(given: object) -> int:
    if isinstance(given, Integral) and not isinstance(given, bool) and int(given) >= 0:
        return int(given)
    raise InputError(f"retests must be a whole number from 0, not {given!r:.60}.")


def _unit(given: object) -> str:
    if given is None:
        return ""
    if isinstance(given, str):
        return " ".join(given.split())
    raise InputError(f"unit must be text, such as 'kg', not {given!r:.60}.")


def _variables(given: Any, dimensions: tuple[int, ...]) -> tuple[str, ...]:
    if given is None:
        return ()
    in_order = np.iterable(given) and not isinstance(given, str | Set)
    listed: list[Any] = list(given) if in_order else [None]
    if not all(isinstance(name, str) and name.strip() for name in listed):
        raise InputError(
            f"variables must be a list of names, such as ['width', 'height'], not {given!r:.60}."
        )
    names = tuple(" ".join(name.split()) for name in listed)
    _require_one_each("variables", "name", len(names), dimensions)
    if twice := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"variables has the name {twice[0]!r:.60} more than once.")
    return names


def _require_one_each(argument: str, item: str, count: int, dimensions: tuple[int, ...]) -> None:
    if dimensions[1:]:
        raise InputError(
            f"{argument} cannot have a {item} for each variable in several dimensions. "
            "Make a Function for each dimension."
        )
    if count != dimensions[0]:
        raise InputError(
            f"{argument} needs a {item} for each variable, {dimensions[0]} in all, and has {count}."
        )


def _x0(
    given: Any,
    bounds: Array,
    dimensions: tuple[int, ...],
    integrality: bool | tuple[bool, ...],
    names: tuple[str, ...],
) -> tuple[float, ...]:
    """One number for all the variables, or one for each. None is moved, since it is the user's."""
    if given is None:
        return ()
    try:
        x = np.asarray(given).astype(float, casting="same_kind")
    except (TypeError, ValueError):
        x = np.array(np.nan)
    if x.ndim > 1 or not np.isfinite(x).all():
        raise InputError(f"x0 must be a list of finite numbers, not {given!r:.60}.")
    if x.ndim:
        _require_one_each("x0", "number", len(x), dimensions)
    each = np.broadcast(np.broadcast_to(x, dimensions[0]), *bounds.T, integrality)
    for i, (value, low, high, whole) in enumerate(cast(Any, each)):
        said = f"x0[{i}]{f' ({names[i]})' if names else ''} is {value}"
        if not low <= value <= high:
            raise InputError(f"{said}, outside its bounds, {low} to {high}.")
        if whole and value != round(value):
            raise InputError(f"{said}, but integrality makes that variable a whole number.")
    return tuple(x.ravel().tolist())


def _scale(given: object) -> float | None:
    if given is None:
        return None
    if isinstance(given, Real) and not isinstance(given, bool) and 1e-290 < float(given) < 1e290:
        return float(given)
    raise InputError(f"scale is the error that counts as 1, a positive number, not {given!r:.60}.")


def _on_error(given: object) -> object:
    if isinstance(given, str) and given in ("fail", "worst"):
        return given
    raise InputError(f"on_error must be 'fail' or 'worst', not {given!r:.60}.")


def _integrality(given: Any, bounds: Array, dimensions: tuple[int, ...]) -> bool | tuple[bool, ...]:
    """One flag for all the variables, or one for each."""
    if given is None:
        return False
    listed = list(given) if np.iterable(given) else [given]
    flags = [_flag("each item of integrality", flag) for flag in listed]
    if len(flags) != 1 and dimensions != (len(flags),):
        raise InputError(
            f"integrality needs True or False for each variable, and has {len(flags)} items."
        )
    low, high = bounds.reshape(-1, 2).T
    if (empty := np.flatnonzero(np.array(flags) & (np.ceil(low) > high))).size:
        raise InputError(f"no whole number lies within the bounds of x[{empty[0]}].")
    return flags[0] if len(set(flags)) == 1 else tuple(flags)
