"""A solver's options, read from the annotations of its keyword arguments."""

import ctypes
import inspect
import os
import sys
from collections.abc import Callable
from dataclasses import dataclass
from math import inf, isfinite
from numbers import Real
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin, get_type_hints

from ...suites.errors import InputError


@dataclass(frozen=True)
class Option:
    """The meaning and range of an option: `shrink: Annotated[float, Option("...", above=0)]`.

    The type is int, float, bool or a `Literal` of words, and may be `| None`. A `size` counts
    points that the solver holds all at once, such as a population, so it must fit in memory.
    """

    meaning: str
    above: float = -inf
    at_least: float = -inf
    below: float = inf
    at_most: float = inf
    size: bool = False


@dataclass(frozen=True)
class Parameter:
    """An option as one solver declares it."""

    name: str
    kind: Any
    optional: bool
    default: object
    option: Option

    @property
    def valid(self) -> str:
        """The values that it takes, in words."""
        if get_origin(self.kind) is Literal:
            return " | ".join(map(str, get_args(self.kind)))
        if self.kind is bool:
            return "true | false"
        o = self.option
        limits = {">": o.above, "≥": o.at_least, "<": o.below, "≤": o.at_most}
        bounds = " and ".join(f"{sign} {at:g}" for sign, at in limits.items() if isfinite(at))
        return f"{'a whole number' if self.kind is int else 'a number'} {bounds}".strip()

    def checked(self, value: Any) -> object:
        """`value` in the declared type, or an `InputError`."""
        if value is None and self.optional:
            return None
        if get_origin(self.kind) is Literal:
            for word in get_args(self.kind):
                if str(word).lower() == str(value).lower():
                    return word
        elif self.kind is bool:
            if value in (True, False):
                return bool(value)
        elif _is_number(value):
            o, number = self.option, float(value)
            in_range = o.above < number < o.below and o.at_least <= number <= o.at_most
            if in_range and (self.kind is float or number.is_integer()):
                return self.kind(value)
        raise InputError(f"{self.name} must be {self.valid}, not {value!r}.")

    def require_room(self, value: Any, dimension: int) -> None:
        """Refuse a size that cannot fit, before the system kills the process that tries."""
        if self.option.size and value is not None:
            each = 100 + 4 * 8 * dimension  # bytes: an object, and a few copies of its coordinates
            if value * each > (memory := _memory()):
                raise InputError(
                    f"{self.name}={value} is too large: in {dimension}-D, this machine's memory "
                    f"({memory / 1e9:.0f} GB) holds about {memory // each:,} points."
                )


def _is_number(value: Any) -> bool:
    """Whether it is a real number that a float can hold."""
    is_real = isinstance(value, Real) and not isinstance(value, bool)
    return bool(is_real and abs(value) <= sys.float_info.max)


def _memory() -> int:
    """The machine's memory in bytes."""
    if sys.platform == "win32":
        status = (ctypes.c_uint64 * 8)(64)  # MEMORYSTATUSEX: its own size, and then the memory's
        ctypes.WinDLL("kernel32").GlobalMemoryStatusEx(status)
        return status[1]
    return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")


def parameters(function: Callable[..., object]) -> dict[str, Parameter]:
    """The arguments of `function` that are annotated with an `Option`."""
    arguments = inspect.signature(function).parameters
    found = {}
    for name, hint in get_type_hints(function, include_extras=True).items():
        if get_origin(hint) is Annotated and isinstance(hint.__metadata__[0], Option):
            kind, option = get_args(hint)
            kinds = get_args(kind) if get_origin(kind) in (Union, UnionType) else (kind,)
            default = arguments[name].default
            found[name] = Parameter(name, kinds[0], NoneType in kinds, default, option)
    return found
