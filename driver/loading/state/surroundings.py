"""What code can change in its process, outside any module of the user's, and putting that back."""

import decimal
import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

Surroundings = dict[str, Any]  # by the names of `SETTINGS`


class Setting(NamedTuple):
    get: Callable[[], Any]
    put: Callable[[Any], object]


def _folder() -> str | None:
    with suppress(OSError):  # it was deleted
        return os.getcwd()  # noqa: PTH109
    return None


def _enter(folder: str | None) -> None:
    if folder:
        os.chdir(folder)


def _variables() -> dict[str, str]:
    """Decoding them all takes longer than the rest of a reset, so it is done once per change."""
    return _decoded(tuple(getattr(os.environ, "_data", os.environ).items()))


@lru_cache(maxsize=4)
def _decoded(_: object) -> dict[str, str]:
    return dict(os.environ)


def _put_variables(variables: dict[str, str]) -> None:
    for name in os.environ.keys() - variables.keys():
        del os.environ[name]
    os.environ.update(variables)


def _put_filters(filters: list[Any]) -> None:
    warnings.resetwarnings()
    warnings.filters[:] = filters  # type: ignore[index]


def _decimals() -> tuple[int, str]:
    return decimal.getcontext().prec, decimal.getcontext().rounding


def _put_decimals(decimals: tuple[int, str]) -> None:
    decimal.getcontext().prec, decimal.getcontext().rounding = decimals


SETTINGS = {
    "folder": Setting(_folder, _enter),
    "variables": Setting(_variables, _put_variables),
    "recursion": Setting(sys.getrecursionlimit, sys.setrecursionlimit),
    "warnings": Setting(lambda: list(warnings.filters), _put_filters),
    "decimals": Setting(_decimals, _put_decimals),
    "float errors": Setting(np.geterr, lambda errors: np.seterr(**errors)),
    "printing": Setting(np.get_printoptions, lambda options: np.set_printoptions(**options)),
}

# Those to return to: at the "start", before any code of the user's, and once it was "loaded".
marks: dict[str, Surroundings] = {}


def current() -> Surroundings:
    return {name: setting.get() for name, setting in SETTINGS.items()}


def restore(wanted: Surroundings) -> None:
    for name, setting in SETTINGS.items():
        if setting.get() != wanted[name]:
            setting.put(wanted[name])


def is_reachable(mark: str) -> bool:
    """A trial may have deleted the folder that an import entered."""
    return mark not in marks or Path(marks[mark]["folder"] or "").is_dir()


@contextmanager
def from_the_start() -> Iterator[None]:
    """An import finds no trace of another's. Afterwards, what either has changed holds."""
    if "start" not in marks:
        yield
        return
    others = current()
    restore(start := marks["start"])
    try:
        yield
    finally:
        restore(_changed(others, start, current()))


@contextmanager
def lasting(is_library: Callable[[], bool]) -> Iterator[None]:
    """For a first import: what a library changes must stay, as it is not imported again."""
    before = current()
    try:
        yield
    finally:
        if (after := current()) != before and is_library():
            marks.update({name: _changed(mark, before, after) for name, mark in marks.items()})


def _changed(value: Any, before: Any, after: Any) -> Any:
    """The value, with the changes that led from `before` to `after`."""
    if before == after:
        return value
    if all(isinstance(each, dict) for each in (value, before, after)):
        kept = {key: item for key, item in value.items() if key in after or key not in before}
        altered = (key for key in after if key not in before or before[key] != after[key])
        return kept | {k: _changed(value.get(k), before.get(k), after[k]) for k in altered}
    if isinstance(value, list):
        return [item for item in after if item not in before and item not in value] + value
    return after
