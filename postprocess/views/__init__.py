"""One module for each thing that a report shows. A module that defines `VIEW` is found by that."""

import pkgutil
from functools import cache
from importlib import import_module

from .view import View


@cache
def all_views() -> dict[str, View]:
    """By their modules' names, in the order of the page."""
    found = {}
    for module in pkgutil.iter_modules(__path__):
        if view := getattr(import_module(f"{__name__}.{module.name}"), "VIEW", None):
            found[module.name] = view
    return dict(sorted(found.items(), key=lambda item: item[1].place))


def figure_kinds() -> tuple[str, ...]:
    return tuple(kind for view in all_views().values() for kind in view.kinds)
