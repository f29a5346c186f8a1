"""The optimisers in nevergrad's registry."""

from collections.abc import Collection
from contextlib import redirect_stdout, suppress
from io import StringIO
from typing import Any

import nevergrad as ng
import numpy as np
from nevergrad.optimization.base import ConfiguredOptimizer

from ...suites.problem import Problem
from ..common.scipy import Function, relaunch, slack
from ..common.stepper import Box
from .nevergrad_faults import mended
from .optimiser import Optimiser, Options, keywords, seed_from


class Adapter(Optimiser):
    @staticmethod
    def names() -> Collection[str]:
        return [name for name in ng.optimizers.registry if not Adapter.unfit(name)]

    @staticmethod
    def unfit(name: str) -> str:
        if name.startswith("NLOPT_"):
            return "is NLopt's, which nevergrad does not seed. Give it as nlopt:NAME"
        return ""

    def defaults(self) -> Options:
        entry = ng.optimizers.registry[self.name]
        if isinstance(entry, ConfiguredOptimizer):
            return entry.config()
        return keywords(entry, ("parametrization", "budget", "num_workers"))

    def takes_constraints(self, options: Options) -> bool:
        return True  # `tell` adds a penalty

    def search(
        self, problem: Problem, budget: int, rng: np.random.Generator, options: Options
    ) -> None:
        box, slack_of = Box.of(problem), slack(problem)
        space = ng.p.Array(init=box.sample(1, rng)[0], lower=box.lower, upper=box.upper)
        space.random_state.seed(seed_from(rng))
        quiet = redirect_stdout(StringIO())  # some print as they go

        def run(f: Function) -> None:
            with quiet:
                optimiser = self._made(space, budget, options)
            for _ in range(budget):
                with quiet:
                    candidate = optimiser.ask()
                value = f(candidate.value)
                excess = -slack_of(candidate.value) if problem.number_of_constraints else None
                with quiet:
                    optimiser.tell(candidate, value, excess)

        with mended(), suppress(ng.errors.NevergradEarlyStopping):
            relaunch(run, problem, restarts=False)

    def _made(self, space: Any, budget: int, options: Options) -> Any:
        entry = ng.optimizers.registry[self.name]
        if isinstance(entry, ConfiguredOptimizer) and options:
            return type(entry)(**entry.config() | options)(space, budget=budget)
        return entry(space, budget=budget, **options)
