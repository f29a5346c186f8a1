"""pycma, kept from plotting, printing, files and the global random state."""

import sys
from collections.abc import Callable
from functools import cache
from importlib import import_module
from types import ModuleType, SimpleNamespace
from typing import Any

import numpy as np

from ..suites.objective import Array


@cache
def pycma() -> Any:
    """The package. Its `cma.s`, which imports pyplot, is left to load when someone uses it."""
    if "cma" in sys.modules:
        return import_module("cma")
    deferred = sys.modules["cma.s"] = ModuleType("cma.s")
    try:
        package = import_module("cma")
    finally:
        del sys.modules["cma.s"]
    vars(deferred)["__getattr__"] = lambda name: getattr(import_module("cma.s"), name)
    return package


def strategy(mean: Array, sigma: float, rng: np.random.Generator, **options: object) -> Any:
    """A silent `CMAEvolutionStrategy` that draws from `rng`."""
    cma = pycma()
    quiet = {
        "verbose": -10,  # below -9, it does not look for a file of signals either
        "seed": np.nan,
        "randn": lambda *shape: rng.standard_normal(shape),
        # The default below 300-D. The default from there on draws from the global generator.
        "AdaptSigma": cma.sigma_adaptation.CMAAdaptSigmaCSA,
    }
    return cma.CMAEvolutionStrategy(mean, sigma, quiet | options)


def lq_surrogate(f: Callable[[Array], float]) -> Any:
    """A `SurrogatePopulation`, built without its constructor, whose loggers make a folder."""
    models = import_module(f"{pycma().__name__}.fitness_models")
    surrogate = object.__new__(models.SurrogatePopulation)
    vars(surrogate).update(
        fitness=f,
        model=models.LQModel(),
        settings=models.SurrogatePopulationSettings({}, 0, None),
        count=0,
        evaluations=0,
        logger=SimpleNamespace(add=lambda _: None, push=lambda: None),
    )
    return surrogate
