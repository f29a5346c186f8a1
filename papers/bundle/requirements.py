"""The packages that a bundle needs, each in the version that made its trials."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from importlib import metadata
from typing import NamedTuple

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import InvalidVersion, Version

from ...driver.account.solvers import call_of
from ...driver.store.results import Results
from .wheel import own_requirements

OURS = "bbob-arena"


class Pins(NamedTuple):
    versions: dict[str, str]  # by package
    warnings: list[str]


def pins(experiments: list[Results], imported: set[str], own: set[str]) -> Pins:
    """What no trial recorded is pinned as it is installed here.

    The users' code has `imported` these top-level modules, of which the bundle holds its `own`.
    """
    offering = metadata.packages_distributions()
    packages = {module: set(map(_plain, names)) for module, names in offering.items()}
    recorded: dict[str, list[str]] = {}
    for results in experiments:
        for package, version in _recorded(results, packages):
            known = recorded.setdefault(package, [])
            known[:] = [*(v for v in known if Version(v) != Version(version)), version]
    ours = recorded.pop(OURS, [])
    needed = {package for module in imported - own for package in packages.get(module, ())}
    extras = {extra for results in experiments for extra in _extras(results)}
    versions = _with_dependencies({OURS: extras} | {name: set() for name in needed - {OURS}})
    versions = _with_dependencies({name: set() for name in recorded}) | versions

    warnings = []
    if others := [version for version in ours if version != versions[OURS]]:
        warnings.append(
            f"bbob-arena {' and '.join(others)} made trials, and the bundle holds {versions[OURS]}."
        )
    del versions[OURS]
    for package, used in sorted(recorded.items()):
        if len(used) > 1:
            each = " and ".join(used)
            warnings.append(f"the trials ran with {package} {each}. {used[-1]} is pinned.")
        elif (here := versions.get(package)) and Version(here) != Version(used[0]):
            warnings.append(
                f"{package} is pinned to {used[0]}, which made the trials, and {here} is installed "
                "here. Try the bundle's install step, since the other pins may not fit it."
            )
        versions[package] = used[-1]
    warnings += [
        f"{package} was not installed from an index, so readers may not find it on one."
        for package in sorted(versions)
        if _is_local(package)
    ]
    used_by_trials = {m for r in experiments for each in r.libraries.values() for m in each}
    unknown = (imported & used_by_trials) - own - packages.keys() - sys.stdlib_module_names
    warnings += [
        f"the trials imported {module}, which is of no package here, and is not packed or pinned."
        for module in sorted(unknown)
    ]
    return Pins(dict(sorted(versions.items())), warnings)


def _recorded(results: Results, packages: dict[str, set[str]]) -> Iterator[tuple[str, str]]:
    """Packages with versions, those that are to be believed most at the end.

    A module's `__version__` is its package's only if it has one package, and looks like a version.
    """
    found = [pair for run in results.runs for pair in run["versions"].items()]
    by_module = [
        (module, version)
        for libraries in results.libraries.values()
        for module, versions in libraries.items()
        for version in versions
    ]
    by_module += [pair for label in results.solvers for pair in label.libraries.items()]
    for module, version in by_module:
        if len(names := packages.get(module, set())) == 1:
            found.append((*names, version))
    for package, version in found:
        with suppress(InvalidVersion):
            if package != "python":
                yield _plain(package), str(Version(version))


def _extras(results: Results) -> set[str]:
    """An extra has the name of its suite or its solver. Most of CEC's suites share one."""
    offered = set(own_requirements())
    suite = results.suite.name
    if suite.startswith("cec") and suite not in offered:
        suite = "cec"
    return offered & {suite, *(call_of(label).method for label in results.solvers)}


def _with_dependencies(wanted: dict[str, set[str]]) -> dict[str, str]:
    """The installed versions of these packages with these extras, and of all that they need."""
    versions, seen = {}, set()
    waiting = [(name, extra) for name, extras in wanted.items() for extra in ("", *extras)]
    while waiting:
        name, extra = item = waiting.pop()
        if item in seen:
            continue
        seen.add(item)
        with suppress(metadata.PackageNotFoundError):
            package = metadata.distribution(name)
            versions[name] = package.version
            lines = own_requirements().get(extra) if name == OURS else package.requires
            waiting += _needs(lines or (), extra)
    return versions


def _needs(lines: Iterable[str], extra: str) -> Iterator[tuple[str, str]]:
    for needed in map(Requirement, lines):
        if not needed.marker or needed.marker.evaluate({"extra": extra}):
            yield from ((_plain(needed.name), each) for each in ("", *needed.extras))


def _is_local(package: str) -> bool:
    with suppress(metadata.PackageNotFoundError):
        installed = metadata.distribution(package)
        by_conda = (installed.read_text("INSTALLER") or "").strip() == "conda"
        direct = bool(installed.read_text("direct_url.json")) and not by_conda
        return direct or "+" in installed.version
    return False


def _plain(name: str) -> str:
    return canonicalize_name(name)
