"""A library's optimiser as code, and the refusal of one that is given in another way."""

import re
import sys
from collections.abc import Iterable
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import Any

from ...solvers.common.adapters import Adapted
from ...solvers.libraries import LIBRARIES, Library, library_of
from ...solvers.libraries.optimiser import Optimiser
from ...suites.errors import InputError
from ...suites.objective import Kind
from ..parallel.service import time_limit
from .adapting import TRY_SECONDS, attempt, toy
from .code import Code, loaded
from .identity import sources
from .state.seeding import fixed_chance

# A first try ends after a few evaluations, of a budget that is not too small for any optimiser.
FIRST_EVALUATIONS, STATED_BUDGET = 12, 1000


class LibrarySolver(Code):
    """Its module is the library's name. Its attribute is a whole target, as no other code's is."""

    @property
    def imports(self) -> str:
        return self.module

    def load(self) -> Optimiser:
        self._require(from_library(self.attribute) == self)
        with fixed_chance(self.module):
            return LIBRARIES[self.module].optimiser(self.attribute.partition(":")[2])


def from_library(target: str) -> Code | None:
    """The optimiser that a target names, unless its module is a user's own of the same name."""
    if not (library := library_of(target)):
        return None
    spec = sources.spec_of(library.name)
    file = spec.origin if spec else None
    if file and not library.lies_at(file):
        return None
    identity: list[object] = [target, library.revision]
    if file and not sources.is_installed(Path(file)):  # a checkout changes within one version
        found = sources.of_module(library.module)
        identity.append(found and found.digest(library.module))
    packages = frozenset({library.name, *library.uses})
    doubt = library.name == "nevergrad"  # some of its hundreds call yet other libraries
    return LibrarySolver(
        sources.short_hash(identity), library.name, target, doubt, libraries=packages
    )


def require_start(code: Code, dimension: int, option_sets: list[dict[str, Any]]) -> None:
    """In a worker: a library tells only as it runs that it lacks a package, or refuses a value."""
    fmin = loaded(code)
    with time_limit(TRY_SECONDS, lambda _: (None, "")):
        for options in option_sets:
            problem = toy(Kind.PLAIN, dimension, FIRST_EVALUATIONS)
            if error := attempt(fmin, problem, STATED_BUDGET, options):
                raise _not_started(error, options)


def _not_started(error: Exception, options: dict[str, Any]) -> Exception:
    if missing := re.search(r"No module named '(\w+)", str(error)):  # also within another error
        return InputError(f"it needs the module {missing[1]}, which is not installed.")
    if isinstance(error, InputError):
        return error
    given = " with " + ", ".join(f"{k}={v}" for k, v in options.items()) if options else ""
    said = str(error).strip().partition("\n")[0].rstrip(".")
    return InputError(f"on a small problem{given} it raised {type(error).__name__}: {said}.")


def refusal_of(code: Code, kind: Kind, options: dict[str, Any]) -> str:
    """In a worker: why a library's optimiser cannot solve this kind of problem, if it cannot."""
    return loaded(code).refusal(kind, options)


def refuse_bare(solver: object) -> None:
    """A library's own function, class or object takes no `(problem, budget)`."""
    while isinstance(solver, Adapted) or (isinstance(solver, partial) and not solver.args):
        solver = solver.fmin if isinstance(solver, Adapted) else solver.func
    module = getattr(solver, "__module__", "")  # `functools.wraps` copies this, but not the globals
    package = str(getattr(solver, "__globals__", {}).get("__name__", module)).partition(".")[0]
    file = getattr(sys.modules.get(package), "__file__", None)
    if (library := LIBRARIES.get(package)) and file and library.lies_at(file):
        names = getattr(solver, "__name__", ""), getattr(solver, "name", ""), type(solver).__name__
        raise InputError(_how_to_give(library, names))


def refuse_near_miss(target: str) -> None:
    """Such as `scipy:direct`, `nlopt.LN_BOBYQA` or `nevergard:NGOpt`, unless it is a user's."""
    package, *names = re.split("[.:]", target)
    for name in get_close_matches(package.lower(), LIBRARIES, n=1, cutoff=0.85):
        library, found = LIBRARIES[name], sources.spec_of(package)
        if not found or (found.origin and library.lies_at(found.origin)):
            raise InputError(f"unknown solver {target!r}. {_how_to_give(library, names)}")


def _how_to_give(library: Library, names: Iterable[object]) -> str:
    offered = library.optimisers() if library.installed else []
    spec = next((f"{library.module}:{name}" for name in names if name in offered), library.example)
    return (
        f"{library.title}'s optimisers are given by name, as a spec with any options after commas. "
        f"Give {spec!r}."
    )
