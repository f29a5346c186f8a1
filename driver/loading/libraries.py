"""A library's optimiser as code, and the refusal of one that is given in another way."""

import re
import sys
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
    package = str(getattr(solver, "__module__", "")).partition(".")[0]
    file = getattr(sys.modules.get(package), "__file__", None)
    if (library := LIBRARIES.get(package)) and file and library.lies_at(file):
        raise InputError(
            f"{library.title}'s optimisers are given by name, as a spec with any options after "
            f"commas. Give {_spec_for(solver, library)!r}."
        )


def _spec_for(solver: object, library: Library) -> str:
    names = [getattr(solver, "__name__", ""), getattr(solver, "name", ""), type(solver).__name__]
    offered = library.optimisers()
    return next((f"{library.module}:{name}" for name in names if name in offered), library.example)
