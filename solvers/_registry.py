"""The built-in solvers by name. A module joins by being in this package, with no leading `_`."""

import pkgutil
from importlib import import_module
from pathlib import Path
from typing import Any

from ._solver import Solver


def names() -> list[str]:
    modules = pkgutil.iter_modules([str(Path(__file__).parent)])
    return sorted(m.name.replace("_", "-") for m in modules if not m.name.startswith("_"))


def module_name(name: str) -> str:
    return f"{__package__}.{name.replace('-', '_')}"


def built_in(name: str) -> Solver[Any]:
    return import_module(module_name(name)).fmin


def name_of(fmin: Solver[Any]) -> str | None:
    """The name of a built-in solver, and None for any other."""
    package, _, module = fmin.__module__.partition(f"{__package__}.")
    return module.partition(".")[0].replace("_", "-") if module and not package else None
