"""The studies by name. A module joins by being in this package, with no leading `_`."""

import pkgutil
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..suites.errors import unknown

if TYPE_CHECKING:
    from ._study import Study


def names() -> list[str]:
    modules = pkgutil.iter_modules([str(Path(__file__).parent)])
    return sorted(m.name for m in modules if not m.name.startswith("_") and not m.ispkg)


def study_named(name: str) -> "Study[Any]":
    if name not in names():
        raise unknown("study", name, names())
    return import_module(f"{__package__}.{name}").STUDY
