"""modcma's modular CMA-ES, in C++."""

from collections.abc import Collection
from dataclasses import replace
from math import isfinite

import numpy as np
from modcma import c_maes

from ...suites.objective import Array
from ...suites.problem import Problem
from ..common.stepper import Box
from .optimiser import Optimiser, Options, one_of, seed_from

MODULES = c_maes.get_all_module_options()  # the values of each, with its default first
NUMBERS = "lambda0", "mu0", "cs", "cc", "cmu", "c1", "damps", "acov"
# Left to itself it ignores the bounds, goes on when it has converged, and restarts where it began.
OURS = {"bound_correction": "SATURATE", "restart_strategy": "STOP", "center_placement": "UNIFORM"}
WIDTH, SIGMA = 10.0, 2.0  # its step size is made for this width, to which variables are scaled
FEW = 100  # steps of an integer variable. One with more is scaled too, and the problem rounds it.


class Adapter(Optimiser):
    @staticmethod
    def names() -> Collection[str]:
        return ["ModularCMAES"]

    def defaults(self) -> Options:
        modules = {name: values[0] for name, values in MODULES.items()}
        return modules | OURS | {"sigma0": SIGMA} | dict.fromkeys(NUMBERS)

    def search(
        self, problem: Problem, budget: int, rng: np.random.Generator, options: Options
    ) -> None:
        box = Box.of(problem)
        whole = problem.integrality & (box.width <= FEW)
        stretch = np.where(whole, 1, box.width / WIDTH)
        settings: Options = {"sigma0": SIGMA, **OURS}
        if not box.bounded:
            settings["bound_correction"] = "NONE"
        if whole.any():
            settings["integer_variables"] = np.flatnonzero(whole)
        for name, value in options.items():
            is_word = name in MODULES and isinstance(MODULES[name][0], str)
            settings[name] = one_of(name, value, MODULES[name]) if is_word else value
        _seed(seed_from(rng))
        settings |= {"x0": box.sample(1, rng)[0] / stretch, "budget": budget}
        settings |= {"lb": box.lower / stretch, "ub": box.upper / stretch}
        strategy = c_maes.ModularCMAES(c_maes.settings_from_dict(problem.dimension, **settings))

        kept = replace(box, bounded=settings["bound_correction"] != "NONE")

        def stretched(x: Array) -> float:
            return problem(kept.clip(x * stretch))

        as_it_is = (stretch == 1).all() and settings.get("ssa") != "TPA"  # TPA oversteps the bounds
        f = problem if as_it_is else stretched
        state = strategy.p
        while strategy.step(f) and isfinite(state.mutation.sigma):
            pass
        if problem.remaining <= state.lamb and isfinite(state.mutation.sigma):
            strategy.step(f)  # by itself it starts no generation that reaches the budget


def _seed(seed: int) -> None:
    """Normal numbers come in pairs, and a spare one from an earlier run outlives `set_seed`."""
    c_maes.utils.set_seed(seed)
    first = c_maes.utils.random_uniform()
    c_maes.utils.set_seed(seed)
    normal = c_maes.sampling.Gaussian(1)
    normal()
    if c_maes.utils.random_uniform() != first:  # it drew a new pair
        normal()
    c_maes.utils.set_seed(seed)
