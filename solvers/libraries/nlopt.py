"""NLopt's derivative-free algorithms."""

import re
from collections.abc import Callable, Collection
from typing import Any

import nlopt
import numpy as np

from ...suites.errors import InputError
from ...suites.objective import Array
from ...suites.problem import Problem
from ..common.scipy import Function, relaunch, slack
from ..common.stepper import Box
from .optimiser import Optimiser, Options, seed_from

# Each has a method `set_NAME`. With 0, NLopt has no such tolerance, or chooses the population.
OPTIONS: Options = {
    **dict.fromkeys(("ftol_abs", "ftol_rel", "xtol_abs", "xtol_rel"), 0.0),
    "initial_step": None,
    "population": 0,
}
CONSTRAINED = "GN_AGS", "GN_ISRES", "GN_ORIG_DIRECT", "LN_AUGLAG", "LN_COBYLA"  # and their variants


class Adapter(Optimiser):
    @staticmethod
    def names() -> Collection[str]:
        return [name for name in dir(nlopt) if name.startswith(("GN_", "LN_"))]

    @staticmethod
    def unfit(name: str) -> str:
        if hasattr(nlopt, name) and re.match("[GL]D_", name):
            return "needs derivatives, which no problem has. Those named GN_ and LN_ do not"
        if hasattr(nlopt, name) and re.match("AUGLAG|G_MLSL", name):
            return "needs a second optimiser. LN_AUGLAG and GN_MLSL bring their own"
        return ""

    def defaults(self) -> Options:
        return OPTIONS

    def takes_constraints(self, options: Options) -> bool:
        return self.name.startswith(CONSTRAINED)

    def search(
        self, problem: Problem, budget: int, rng: np.random.Generator, options: Options
    ) -> None:
        box, optimiser = Box.of(problem), nlopt.opt(getattr(nlopt, self.name), problem.dimension)
        nlopt.srand(seed_from(rng))  # or it seeds itself from the clock
        if box.bounded or self.name.startswith("GN_"):
            optimiser.set_lower_bounds(box.lower)
            optimiser.set_upper_bounds(box.upper)
        optimiser.set_maxeval(min(budget, 2**31 - 1))
        for name, value in options.items():
            getattr(optimiser, f"set_{name}")(value)
        errors: list[BaseException] = []

        def guarded(function: Callable[[Array], Any], x: Array) -> Any:
            """Some algorithms call again after an exception, which Python does not survive."""
            if not errors:
                try:
                    return function(x)
                except BaseException as error:
                    errors.append(error)
            optimiser.force_stop()
            return 0.0

        def excess(result: Array, x: Array, gradient: Array) -> None:
            result[:] = -guarded(slack_of, x)

        if problem.number_of_constraints:
            slack_of = slack(problem)
            optimiser.add_inequality_mconstraint(excess, np.zeros(problem.number_of_constraints))

        def run(f: Function) -> None:
            optimiser.set_min_objective(lambda x, gradient: guarded(f, x))
            try:
                optimiser.optimize(box.sample(1, rng)[0])
            except (nlopt.RoundoffLimited, nlopt.ForcedStop):
                pass  # it has converged, or must end
            except nlopt.invalid_argument:
                reason = optimiser.get_errmsg() or "an invalid argument"
                raise InputError(f"NLopt refuses it in {problem.dimension}-D: {reason}.") from None
            if errors:
                raise errors[0]

        relaunch(run, problem, restarts=False)
