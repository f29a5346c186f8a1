"""What the adapters share: a library's optimiser as an `fmin`."""

import warnings
from collections.abc import Callable, Collection
from contextlib import suppress
from inspect import Parameter, Signature, signature
from math import ceil
from typing import Any

import numpy as np

from ...suites.errors import InputError, unknown
from ...suites.gates import problem_for
from ...suites.objective import Kind
from ...suites.problem import Problem, Stop
from ..common.reduced import Reduced
from ..common.solver import Result, Seed, gate_for, result_of

Options = dict[str, Any]
# The modules whose warnings are dropped. Those of a user's function are not.
NOISY = r"(scipy|numpy|cma|nevergrad|optuna|niapy|bbob_arena\.solvers\.libraries)\b"


class Optimiser:
    """An adapter is a subclass. Its signature is that of an `fmin` with the optimiser's options."""

    def __init__(self, name: str) -> None:
        self.name = name
        leading = [Parameter(each, Parameter.POSITIONAL_ONLY) for each in ("_problem", "_budget")]
        options = [
            Parameter(option, Parameter.KEYWORD_ONLY, default=default)
            for option, default in {"rng": None, **self.defaults()}.items()
        ]
        self.__signature__ = Signature([*leading, *options])

    @staticmethod
    def names() -> Collection[str]:
        raise NotImplementedError

    @staticmethod
    def unfit(name: str) -> str:
        """Why an optimiser that the library has is not among `names`. The name is its subject."""
        return ""

    def defaults(self) -> Options:
        """Its options. None stands for a default that the library works out."""
        raise NotImplementedError

    def takes_constraints(self, options: Options) -> bool:
        return False

    def search(
        self, problem: Problem, budget: int, rng: np.random.Generator, options: Options
    ) -> None:
        """One run of the library, with the options that were given. No variable is fixed."""
        raise NotImplementedError

    def refusal(self, kind: Kind, options: Options) -> str:
        """Why it cannot solve this kind of problem, if it cannot."""
        if kind is Kind.BIOBJECTIVE:
            return "it takes one objective"
        if kind is Kind.CONSTRAINED and not self.takes_constraints(options):
            return "it takes no constraints"
        return ""

    def __call__(self, problem: Any, budget: int, /, rng: Seed = None, **options: Any) -> Result:
        gate = gate_for(problem, budget)
        if reason := self.refusal(gate.kind, options):
            raise InputError(f"{self.name} cannot run on {gate.id}: {reason}.")
        if gate.number_of_constraints and not gate.joint:
            budget = ceil(budget / 2)  # a point costs two evaluations
        fixed = gate.lower_bounds == gate.upper_bounds
        with suppress(Stop), warnings.catch_warnings():
            warnings.filterwarnings("ignore", module=NOISY)
            if fixed.all():
                gate(gate.lower_bounds)
            else:
                free = problem_for(Reduced(gate, unit=1), gate.remaining) if fixed.any() else gate
                self.search(free, budget, np.random.default_rng(rng), options)
        return result_of(gate, "converged")


def keywords(function: Callable[..., object], without: Collection[str] = ()) -> Options:
    """The arguments that have a default, with it."""
    arguments = signature(function).parameters.values()
    return {
        a.name: a.default for a in arguments if a.default is not a.empty and a.name not in without
    }


def seed_from(rng: np.random.Generator) -> int:
    return int(rng.integers(2**31))


def one_of(kind: str, value: object, valid: Collection[str]) -> str:
    """The word of `valid` that `value` is, in any case."""
    for word in valid:
        if word.lower() == str(value).lower():
            return word
    raise unknown(kind, str(value), valid)
