"""Optuna's samplers. What Optuna calls a trial is one evaluation."""

from collections.abc import Collection
from math import ceil, floor

import numpy as np
import optuna

from ...suites.problem import Problem
from ..common.scipy import Function, relaunch, slack
from ..common.stepper import Box
from .optimiser import Optimiser, Options, keywords, seed_from

CONSTRAINED = "GPSampler", "NSGAIIISampler", "NSGAIISampler", "TPESampler"
NAMES = (*CONSTRAINED, "CmaEsSampler", "QMCSampler", "RandomSampler")
# Unscrambled, every run has the same points, and the centre is among the first.
OURS: dict[str, Options] = {"QMCSampler": {"scramble": True}}


class Adapter(Optimiser):
    @staticmethod
    def names() -> Collection[str]:
        return NAMES

    @staticmethod
    def unfit(name: str) -> str:
        if name in ("BruteForceSampler", "GridSampler"):
            return "needs a grid, and takes no real variables"
        return "needs a second sampler" if name == "PartialFixedSampler" else ""

    def defaults(self) -> Options:
        own = keywords(getattr(optuna.samplers, self.name), ("seed", "x0", "constraints_func"))
        return own | OURS.get(self.name, {})

    def takes_constraints(self, options: Options) -> bool:
        return self.name in CONSTRAINED

    def search(
        self, problem: Problem, budget: int, rng: np.random.Generator, options: Options
    ) -> None:
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        box, slack_of, space = Box.of(problem), slack(problem), _space(problem)
        ours = OURS.get(self.name, {}) | {"seed": seed_from(rng)}
        if self.name == "CmaEsSampler":  # or it starts from the centre
            ours["x0"] = dict(zip(space, box.sample(1, rng)[0], strict=True))
        study = optuna.create_study(sampler=getattr(optuna.samplers, self.name)(**ours | options))

        def run(f: Function) -> None:
            for _ in range(budget):
                trial = study.ask(space)
                x = np.array([trial.params[name] for name in space], dtype=float)
                value = f(x)
                for i, excess in enumerate(-slack_of(x) if problem.number_of_constraints else ()):
                    trial.set_constraint(str(i), excess)
                study.tell(trial, value)

        relaunch(run, problem, restarts=False)


def _space(problem: Problem) -> dict[str, optuna.distributions.BaseDistribution]:
    variables = zip(problem.lower_bounds, problem.upper_bounds, problem.integrality, strict=True)
    return {
        f"x{i}": optuna.distributions.IntDistribution(ceil(lower), floor(upper))
        if whole
        else optuna.distributions.FloatDistribution(lower, upper)
        for i, (lower, upper, whole) in enumerate(variables)
    }
