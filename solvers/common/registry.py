"""The built-in solvers by name. A module joins by being in `solvers/`."""

import pkgutil
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from .solver import Solver

SOLVERS, _, COMMON = str(__package__).rpartition(".")
NO_SOLVERS = COMMON, "libraries"


@cache
def names() -> tuple[str, ...]:
    modules = pkgutil.iter_modules([str(Path(__file__).parents[1])])
    return tuple(sorted(m.name.replace("_", "-") for m in modules if m.name not in NO_SOLVERS))


def module_name(name: str) -> str:
    return f"{SOLVERS}.{name.replace('-', '_')}"


def built_in(name: str) -> Solver[Any]:
    return import_module(module_name(name)).fmin


def name_of(fmin: Solver[Any]) -> str | None:
    """The name of a built-in solver, and None for any other."""
    package, _, module = fmin.__module__.partition(f"{SOLVERS}.")
    return module.partition(".")[0].replace("_", "-") if module and not package else None
