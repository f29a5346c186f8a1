"""The libraries that a solver uses: their versions, and whether they may ignore our seeds."""

import json
import sys
from collections.abc import Iterable
from contextlib import suppress
from functools import cache, lru_cache
from importlib import import_module, metadata
from importlib.util import find_spec
from pathlib import Path

from .sources import is_installed

SEEDED = {"numpy", "cocoex", "bbob_arena", *sys.stdlib_module_names} - {"secrets", "uuid"}
UNKEYED = {"numpy", "bbob_arena", "__main__", *sys.stdlib_module_names}
UNSEEDED = {"default_rng", "RandomState", "SeedSequence", "PCG64", "seed", "urandom"}
UNSEEDED |= {"Random", "SystemRandom"}


def packages_of(modules: Iterable[str]) -> frozenset[str]:
    return frozenset(name.partition(".")[0] for name in modules)


def may_ignore_seeds(packages: frozenset[str], words: Iterable[str]) -> bool:
    """Whether code with these imports and names can have a source of chance besides ours."""
    return not packages <= SEEDED or not UNSEEDED.isdisjoint(words)


def versions_for_key(packages: frozenset[str]) -> dict[str, str]:
    """In a worker: their versions, which is "" for one that is missing. Not all have one."""
    found = {name: _present_version(name) for name in sorted(packages - UNKEYED)}
    return {name: version for name, version in found.items() if version is not None}


@cache
def _present_version(package: str) -> str | None:
    """An installed library is not imported for this. One under development has stale metadata."""
    with suppress(Exception):  # a module may do anything as it is imported
        if not (spec := find_spec(package)):
            return ""
        place = spec.origin or next(iter(spec.submodule_search_locations or ()))
        if is_installed(Path(place)) and (version := _installed_version(package)):
            return version
        import_module(package)
        return _version(package) or None
    return None


def _installed_version(package: str) -> str:
    with suppress(metadata.PackageNotFoundError):
        return metadata.version(package)
    names = sorted(set(metadata.packages_distributions().get(package, ())))  # it takes a while
    return " ".join(map(metadata.version, names))


def versions() -> str:
    """The version of each library that this process has imported, as JSON."""
    return _versions(len(sys.modules))


@lru_cache(maxsize=1)
def _versions(_: int) -> str:
    packages = {name for name in list(sys.modules) if "." not in name and name[:1] != "_"}
    names = sorted(packages - sys.stdlib_module_names - {"bbob_arena"})
    return json.dumps({name: _version(name) for name in names if _version(name)})


@cache
def _version(package: str) -> str:
    with suppress(Exception):  # a module may be anything, and most of the user's own have none
        return str(vars(sys.modules[package]).get("__version__") or metadata.version(package))
    return ""
