"""SciPy's global optimisers, and `minimize` with the methods that need no derivatives from us."""

from collections.abc import Collection
from functools import cache

import numpy as np
from scipy import optimize

from ...suites.errors import InputError, unknown
from ...suites.problem import Problem
from ..common.scipy import Function, bounds, constraints, relaunch
from ..common.stepper import Box
from .optimiser import Optimiser, Options, keywords, one_of

NAMES = "basinhopping", "differential_evolution", "direct", "dual_annealing", "minimize", "shgo"
CONSTRAINED = "COBYLA", "COBYQA", "SLSQP", "trust-constr"
UNBOUNDED = "BFGS", "CG"
METHODS = ("Nelder-Mead", "Powell", "L-BFGS-B", "TNC", *CONSTRAINED, *UNBOUNDED)
WITH_DERIVATIVES = "newton-cg", "dogleg", "trust-ncg", "trust-exact", "trust-krylov"
LIMITS = "maxiter", "maxfun", "maxfev", "niter"  # each is the budget, unless it is given
# What we pass, what a spec cannot hold, and what would print or start processes.
NO_OPTIONS = {
    *("args", "bounds", "constraints", "integrality", "x0", "rng", "seed", "jac"),
    *("callback", "minimizer_kwargs", "options", "take_step", "accept_test"),
    *("disp", "iprint", "verbose", "workers", "vectorized"),
}


class Adapter(Optimiser):
    @staticmethod
    def names() -> Collection[str]:
        return NAMES

    @staticmethod
    def unfit(name: str) -> str:
        if name.startswith("fmin"):
            return "is an older form of scipy.optimize:minimize,method=NAME. Give that"
        return "builds a whole grid, whatever the budget" if name == "brute" else ""

    def defaults(self) -> Options:
        if self.name == "minimize":
            return dict.fromkeys(["method", "tol", *(n for m in METHODS for n in _options_of(m))])
        own = keywords(getattr(optimize, self.name), NO_OPTIONS)
        return own | {name: None for name in LIMITS if name in own}

    def takes_constraints(self, options: Options) -> bool:
        if self.name == "minimize":
            return _method(options.get("method") or "SLSQP") in CONSTRAINED
        return self.name in ("differential_evolution", "shgo")

    def search(
        self, problem: Problem, budget: int, rng: np.random.Generator, options: Options
    ) -> None:
        run = _minimize if self.name == "minimize" else self._globally
        relaunch(lambda f: run(f, problem, budget, rng, options), problem, restarts=False)

    def _globally(
        self, f: Function, problem: Problem, budget: int, rng: np.random.Generator, options: Options
    ) -> None:
        function, box = getattr(optimize, self.name), Box.of(problem)
        takes = keywords(function)
        ours: Options = {name: budget for name in LIMITS if name in takes}
        if "rng" in takes:
            ours["rng"] = rng
        if "integrality" in takes and problem.integrality.any():
            ours["integrality"] = problem.integrality
        for limit in constraints(problem):
            as_object = optimize.NonlinearConstraint(limit["fun"], 0, np.inf)
            ours["constraints"] = [limit if self.name == "shgo" else as_object]
        if self.name == "basinhopping":
            ours |= {"x0": box.sample(1, rng)[0], "minimizer_kwargs": {"bounds": bounds(box)}}
        else:
            ours["bounds"] = optimize.Bounds(box.lower, box.upper)
        function(f, **ours | options)


def _minimize(
    f: Function, problem: Problem, budget: int, rng: np.random.Generator, options: Options
) -> None:
    box, limits, given = Box.of(problem), constraints(problem), dict(options)
    usual = "SLSQP" if limits else "L-BFGS-B" if box.bounded else "BFGS"  # as SciPy chooses
    method, tol = _method(given.pop("method", None) or usual), given.pop("tol", None)
    takes = _options_of(method)
    for name in given:
        if name not in takes:
            raise unknown(f"option of {method}", name, ["tol", *takes])
    ours = {name: budget for name in LIMITS if name in takes}
    optimize.minimize(
        f,
        box.sample(1, rng)[0],
        method=method,
        bounds=None if method in UNBOUNDED else bounds(box),
        constraints=limits,
        tol=tol,
        options=ours | given,
    )


def _method(given: object) -> str:
    if str(given).lower() in WITH_DERIVATIVES:
        raise InputError(f"{given} needs derivatives, which no problem has. Try method=BFGS.")
    return one_of("method", given, METHODS)


@cache
def _options_of(method: str) -> list[str]:
    """Only the private function behind a method names them all."""
    word = "trustregion_constr" if method == "trust-constr" else method.lower().replace("-", "")
    return list(keywords(getattr(optimize._minimize, f"_minimize_{word}"), NO_OPTIONS | {"tol"}))
