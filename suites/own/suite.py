"""A collection: the suite that holds `Function`s."""

import random
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from math import inf
from types import ModuleType, SimpleNamespace

import numpy as np

from ..errors import InputError
from ..objective import Array, Objective
from ..suite import Suite, SuiteInfo
from .calls import SAMPLED, Calls, ObjectiveError, sample_points
from .function import Function
from .gauge import Sample, noise_between
from .objective import OwnConstrained, OwnObjective

RUNS = tuple(range(1, 16))  # the default instances: all the same function, each with its own seed
SAMPLE_CALLS = SAMPLED + 2  # with the initial solution, and one point again


@dataclass
class OwnSuite(Suite):
    """Functions numbered from 1."""

    info: SuiteInfo
    functions: Sequence[Function]

    def open(
        self, function: int, dimension: int, instance: int, *, seed: int, engine: str = "coco"
    ) -> Objective:
        own = self.functions[function - 1]
        objective = (OwnConstrained if own.constraints else OwnObjective)(own, dimension)
        objective.id = f"{self.info.name}_f{function:03d}_i{instance:02d}_d{dimension:02d}"
        objective.function, objective.instance = function, instance
        return objective

    def sample(self, function: int, dimension: int) -> Sample:
        """A problem's values at its fixed points, with inf where it fails. Its noise repeats.

        The best point is evaluated again, but never the centre, where noise often vanishes. An
        `x0` takes the centre's place, and is retested as a run's final point is.
        """
        random.seed(0)
        np.random.seed(0)
        calls = Calls(own := self.functions[function - 1], dimension)
        sample = Sample([], [], retests=own.retests)
        points = sample_points(calls.lower, calls.upper)
        points[0] = calls.initial
        for place, x in enumerate(points):
            value, feasible = inf, False
            with suppress(ObjectiveError):
                value = calls.retested(x) if own.x0 and not place else calls.value(x)
                feasible = not own.constraints or bool(calls.constraints(x[None]).max() <= 0)
            sample.values.append(value)
            sample.feasible.append(feasible)
        best, again = 1 + int(np.argmin(sample.values[1:])), inf
        with suppress(ObjectiveError):
            again = calls.value(points[best])
        return sample._replace(noise=noise_between(sample.values[best], again, sample.values))

    def with_stand_in(self, function: int, dimension: int) -> "OwnSuite":
        """With a bowl in the place of one problem, on which to try a solver at no cost."""
        own = self.functions[function - 1]
        bounds = np.broadcast_to(own.bounds, (dimension, 2))
        lower, widths = bounds[:, 0], bounds[:, 1] - bounds[:, 0]

        def offsets(x: Array) -> Array:
            return np.asarray((x - lower) / np.where(widths, widths, 1) - 0.37)

        bowl = Function(
            lambda x: offsets(x) @ offsets(x),
            SimpleNamespace(lb=lower, ub=bounds[:, 1]),
            optimum=0,
            constraints=(lambda x: offsets(x).mean() - 0.5) if own.constraints else None,
            integrality=own.integrality,
            joint=own.joint,
            x0=np.broadcast_to(own.x0, dimension) if own.x0 else None,
        )
        before, after = self.functions[: function - 1], self.functions[function:]
        return replace(self, functions=(*before, bowl, *after))


def from_objects(
    functions: Function | Iterable[Function], name: str = "custom", references: tuple[str, ...] = ()
) -> OwnSuite:
    """A suite of these functions, in this order."""
    listed = tuple(functions) if isinstance(functions, Iterable) else (functions,)
    if not listed:
        raise InputError(
            f"suite {name!r} holds no function. Define one like this: "
            "sphere = bbob_arena.Function(lambda x: x @ x, bounds=[(-5, 5), (-5, 5)])."
        )
    for own in listed:
        if not isinstance(own, Function):
            raise InputError(
                f"suite {name!r} holds {own!r:.60}, which is not a Function(fun, bounds)."
            )
    numbered = list(enumerate(listed, 1))
    info = SuiteInfo(
        name,
        {f: own.name for f, own in numbered},
        dimensions=tuple(sorted({d for own in listed for d in own.dimensions})),
        instances=RUNS,
        only_in={f: own.dimensions for f, own in numbered},
        unknown_optimum=tuple(f for f, own in numbered if own.optimum is None),
        logs="bbob-constrained" if any(own.constraints for own in listed) else "bbob",
        collection=True,
        optima={f: own.optimum for f, own in numbered if own.optimum is not None},
        scales={f: own.scale for f, own in numbered if own.scale},
        maximized=tuple(f for f, own in numbered if own.maximize),
        constrained=tuple(f for f, own in numbered if own.constraints),
        joint=tuple(f for f, own in numbered if own.constraints and own.joint),
        instances_differ=False,
        references=references,
        by_finals=any(own.retests for own in listed),  # only those are free of luck
        variables={f: own.variables for f, own in numbered if own.variables},
        units={f: own.unit for f, own in numbered if own.unit},
        starts={f: own.x0 for f, own in numbered if own.x0},
    )
    return OwnSuite(info, listed)


def from_module(module: ModuleType, name: str) -> OwnSuite:
    """A suite of each `Function` that a module's public variables hold, alone or in a list."""
    held = [
        item
        for variable, value in vars(module).items()
        if not variable.startswith("_")
        for item in (value if isinstance(value, list | tuple) else [value])
        if isinstance(item, Function)
    ]
    return from_objects(dict.fromkeys(held), name)
