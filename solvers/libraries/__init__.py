"""Other libraries' optimisers by name. Each library has an adapter here, which alone imports it."""

from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from ...suites.errors import InputError, unknown
from .optimiser import Optimiser


class Library(NamedTuple):
    name: str  # of its package, of its adapter's module, and of our extra
    title: str
    module: str  # what a spec has before the colon
    favourite: str  # an optimiser, for an example
    landmark: str  # a pattern of files in its folder, which a user's module of that name lacks
    uses: tuple[str, ...] = ()  # other packages that decide its points
    revision: int = 1  # of the adapter; as a solver's, it goes up when it gives other points

    @property
    def extra(self) -> str:
        """Empty for a library that is always installed."""
        return "" if self.name == "scipy" else self.name

    @property
    def example(self) -> str:
        return f"{self.module}:{self.favourite}"

    @property
    def installed(self) -> bool:
        """This imports nothing."""
        spec = find_spec(self.name)
        return bool(spec and spec.origin and self.lies_at(spec.origin))

    def lies_at(self, file: str) -> bool:
        """Whether the module of its name that has this file is the library, and not a user's."""
        return any(Path(file).parent.glob(self.landmark))

    def optimisers(self) -> list[str]:
        """Their names. This imports the library."""
        return sorted(self._adapter().names())

    def optimiser(self, name: str) -> Optimiser:
        adapter = self._adapter()
        if reason := adapter.unfit(name):
            raise InputError(f"{name} {reason}.")
        if name not in adapter.names():
            raise unknown("optimiser", name, self.optimisers(), f"bbob-arena list {self.name}")
        return adapter(name)

    def _adapter(self) -> type[Optimiser]:
        if not self.installed:
            raise InputError(
                f"it needs {self.title}, which the extra {self.extra!r} brings: run pip install "
                f"'.[{self.extra}]' in the checkout, or pip install {self.name}."
            )
        return import_module(f"{__name__}.{self.name}").Adapter


LIBRARIES = {
    library.name: library
    for library in (
        Library("scipy", "SciPy", "scipy.optimize", "dual_annealing", "optimize/_minimize.py"),
        Library("nevergrad", "nevergrad", "nevergrad", "NGOpt", "*/recaster.py", ("cma", "scipy")),
        Library("nlopt", "NLopt", "nlopt", "LN_BOBYQA", "_nlopt*"),
        Library("optuna", "Optuna", "optuna", "TPESampler", "samplers/_tpe"),
        Library("niapy", "NiaPy", "niapy", "GreyWolfOptimizer", "algorithms/basic"),
        Library("modcma", "modcma", "modcma.c_maes", "ModularCMAES", "c_maes/cmaescpp*"),
    )
}


def library_of(target: str) -> Library | None:
    """The library that a target such as `nlopt:LN_BOBYQA` would name."""
    module, colon, _ = target.partition(":")
    return next((each for each in LIBRARIES.values() if colon and each.module == module), None)
