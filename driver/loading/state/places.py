"""Where a module lies, and whether it is the user's own or a library's."""

from collections.abc import Mapping
from functools import lru_cache
from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType

from ..identity.sources import adopted, is_installed


def places_of(module: object) -> list[str]:
    """Its file, or the folders of a namespace package."""
    try:
        held = object.__getattribute__(module, "__dict__")  # which does not wake a lazy module
        places = [held["__file__"]] if held.get("__file__") else list(held.get("__path__", ()))
    except Exception:  # `sys.modules` may hold anything
        return []
    return [place for place in places if isinstance(place, str)]


@lru_cache(maxsize=1024)
def is_own(place: str) -> bool:
    return Path(place).exists() and not is_installed(Path(place))


def adopt(package: str) -> None:
    """Let an installed package count as the user's own."""
    if spec := find_spec(package):
        places = spec.submodule_search_locations or [spec.origin or package]
        adopted.update(Path(place).resolve() for place in places)
        is_own.cache_clear()


def own_among(modules: Mapping[str, ModuleType]) -> dict[str, ModuleType]:
    """A package with a compiled part counts as a library, since that cannot be loaded twice."""
    places = {name: places_of(module) for name, module in modules.items()}
    whole = {"bbob_arena"} | {
        name.partition(".")[0]
        for name in modules
        if any(place.endswith(tuple(EXTENSION_SUFFIXES)) for place in places[name])
    }
    return {
        name: module
        for name, module in modules.items()
        if name.partition(".")[0] not in whole and places[name] and all(map(is_own, places[name]))
    }
