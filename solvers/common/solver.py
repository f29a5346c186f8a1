"""`@solver`: the bookkeeping around an algorithm, so that its module holds the algorithm only."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import update_wrapper
from typing import Any, Concatenate, Generic, ParamSpec

import numpy as np

from ...suites.errors import InputError, unknown
from ...suites.gates import GATES, problem_for
from ...suites.objective import Array, Borrowed, Kind
from ...suites.problem import Problem, Stop
from .options import parameters
from .reduced import Reduced

Seed = int | np.random.Generator | None
P = ParamSpec("P")
# From the options that were given and the budget in each dimension, to a sentence or "".
Remark = Callable[[dict[str, Any], dict[int, int]], str]
# From the options that were given, to those together with the defaults that they imply.
Implied = Callable[[dict[str, Any]], dict[str, Any]]
# What lets a solver of plain problems run on each other kind: see `adapters`.
ADAPTER_FOR = {Kind.CONSTRAINED: "penalty", Kind.BIOBJECTIVE: "scalarise"}


@dataclass(frozen=True)
class Result:
    """The best point seen, its value, the evaluations spent, and why the solver ended.

    With constraints, the point is the best feasible one, and `nfev` counts their calls too. With
    two objectives it is the best in the first.
    """

    x: Array
    fun: float
    nfev: int
    stop: str  # "target", "budget", or the solver's own reason, such as "converged"


class Solver(Generic[P]):
    """An `fmin` that checks its options, takes any COCO-like problem and returns a `Result`."""

    __qualname__: str

    def __init__(
        self,
        search: Callable[Concatenate[Problem, int, P], str],
        paper: str,
        paper_budget: Callable[[int], int] | None,
        revision: int,
        remark: Remark | None,
        kinds: tuple[Kind, ...],
        library: Callable[[], object] | None = None,
        implied: Implied | None = None,
    ) -> None:
        update_wrapper(self, search)
        self.paper = paper
        self.paper_budget = paper_budget
        self.revision = revision
        self.remark = remark
        self.kinds = kinds
        self.library = library
        self._implied = implied
        self.parameters = parameters(search)
        self._search: Callable[..., str] = search

    def checked(self, options: dict[str, Any]) -> dict[str, Any]:
        """`options` in their declared types, or an `InputError`."""
        for name in options:
            if name not in self.parameters:
                raise unknown("option", name, self.parameters)
        return {name: self.parameters[name].checked(value) for name, value in options.items()}

    def completed(self, options: dict[str, Any]) -> dict[str, Any]:
        """Checked `options`, with the defaults that they imply."""
        return self._implied(options) if self._implied else options

    def settings(self, options: dict[str, Any]) -> dict[str, Any]:
        """The value of each of its options, when it is given these checked ones."""
        return {name: p.default for name, p in self.parameters.items()} | self.completed(options)

    def essential(self, options: dict[str, Any]) -> dict[str, Any]:
        """The fewest options with the effect of these checked ones. They go into a trial's key."""
        kept, effect = self.completed(options), self.settings(options)
        for name in reversed(self.parameters):  # an option that implies others is declared first
            others = {other: value for other, value in kept.items() if other != name}
            if self.settings(others) == effect:
                kept = others
        return kept

    def __call__(self, problem: Any, budget: int, *args: P.args, **options: P.kwargs) -> Result:
        rng = options.pop("rng", None)
        settings = self.completed(self.checked(options))
        gate = gate_for(problem, budget)
        self._require_kind(gate)
        for name, value in settings.items():
            self.parameters[name].require_room(value, gate.dimension)
        reason = "budget"
        try:
            if gate.remaining and not gate.final_target_hit:
                reason = self._run(gate, *args, rng=rng, **settings)
        except Stop:
            pass
        except MemoryError:
            if gate.fault or not settings:
                raise
            given = ", ".join(f"{name}={value}" for name, value in settings.items())
            raise InputError(f"{given} needs more memory than there is.") from None
        return result_of(gate, reason)

    @property
    def takes(self) -> str:
        """Its kinds of problem, in words."""
        words = [kind.value for kind in self.kinds]
        if self.kinds[:2] == (Kind.PLAIN, Kind.CONSTRAINED):
            words[:2] = ["one objective, with or without constraints"]
        return ", or ".join(words)

    def _require_kind(self, gate: Problem) -> None:
        if gate.kind not in self.kinds:
            remedy = ""
            if Kind.PLAIN in self.kinds:
                remedy = f" Call bbob_arena.solvers.adapted(fmin, {ADAPTER_FOR[gate.kind]!r})."
            raise InputError(
                f"{gate.id} has {gate.kind.value}, and this solver takes {self.takes}.{remedy}"
            )

    def _run(self, gate: Problem, *args: object, **settings: object) -> str:
        """The search, on the variables that are not held fixed, and in units of the scale."""
        fixed = gate.lower_bounds == gate.upper_bounds
        if fixed.all():
            gate(gate.lower_bounds)
            return "converged"
        as_it_is = gate.scale == 1 and not fixed.any()
        problem = gate if as_it_is else problem_for(Reduced(gate), gate.remaining)
        return self._search(problem, problem.remaining, *args, **settings)

    def __reduce__(self) -> str:
        return self.__qualname__  # pickled by name, as the function that it replaces would be


def solver(
    *,
    paper: str,
    paper_budget: Callable[[int], int] | None = None,
    revision: int = 1,
    remark: Remark | None = None,
    kinds: tuple[Kind, ...] = (Kind.PLAIN,),
    library: Callable[[], object] | None = None,
    implied: Implied | None = None,
) -> Callable[[Callable[Concatenate[Problem, int, P], str]], Solver[P]]:
    """Make a `Solver` of a search that evaluates until `Stop` ends it, or returns its own reason.

    `paper` is a short citation, and `paper_budget` gives that paper's budget for a dimension. A
    search whose options contradict each other raises `InputError` before its first evaluation.

    `revision` goes up whenever the same options and seed give other points, so that stored trials
    run again. `remark` tells a run's reader where the solver departed from its paper's setting.
    `kinds` are those of the problems that it can solve. It is refused any other. `library` imports
    what the search would import late, so that a trial can do that before its clocks start.
    `implied` adds the defaults that depend on which options were given.
    """
    return lambda search: Solver(
        search, paper, paper_budget, revision, remark, kinds, library, implied
    )


def result_of(gate: Problem, reason: str) -> Result:
    """How a search ended. If the problem has failed, this raises its error."""
    if gate.fault:
        raise gate.fault
    if gate.final_target_hit:
        reason = "target"
    elif not gate.remaining:
        reason = "budget"
    spent = gate.evaluations + gate.evaluations_constraints
    return Result(gate.best_observed_solution, gate.best_observed_fvalue1, spent, reason)


def gate_for(problem: Any, budget: int) -> Problem:
    """A `Problem` that counts this call's evaluations alone, and allows at most `budget`."""
    if not budget >= 1:
        raise InputError(f"the budget must be at least 1, not {budget!r}.")
    if not isinstance(problem, Problem):
        return problem_for(Borrowed(problem), int(budget))
    fresh = not (problem.evaluations or problem.evaluations_constraints)
    if type(problem) in GATES and fresh and problem.remaining <= budget:
        return problem
    borrowed = Borrowed(problem)
    borrowed.take_after(problem)
    return problem_for(borrowed, int(min(budget, problem.remaining)))
