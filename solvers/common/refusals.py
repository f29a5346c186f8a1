"""Refusing what is no solver, with the few lines that would make it one."""

import inspect
from collections.abc import Mapping
from functools import partial
from textwrap import indent
from typing import Any

from ...suites.errors import InputError
from .adapters import takes_rng
from .ioh_class import (
    PROBLEM,
    VARIADIC,
    IohSolver,
    arguments_of,
    class_of,
    is_for_ioh,
    problem_argument,
    sole_argument,
)

EXAMPLE = """\
def fmin(problem, budget, rng):
    for _ in range(budget):
        problem(rng.uniform(problem.lower_bounds, problem.upper_bounds))"""
SEARCHES = ("optimize", "optimise", "minimize", "minimise", "solve", "search", "run")
# What an `fmin` would pass to an argument of each name.
MEANINGS = {
    **dict.fromkeys(PROBLEM, "problem"),
    **dict.fromkeys(("budget", "max_evals", "maxfev"), "budget"),
    **dict.fromkeys(("dim", "dimension"), "problem.dimension"),
    **dict.fromkeys(("lb", "lower", "lower_bounds"), "problem.lower_bounds"),
    **dict.fromkeys(("ub", "upper", "upper_bounds"), "problem.upper_bounds"),
    **dict.fromkeys(("bounds", "ranges"), "list(zip(problem.lower_bounds, problem.upper_bounds))"),
    **dict.fromkeys(("x0", "start"), "problem.initial_solution"),
}


def require_runnable(fmin: Any) -> None:
    """Refuse what could not search, whatever its options."""
    if not callable(fmin):
        raise no_solver("it is neither a function nor a class")
    if inspect.isgeneratorfunction(fmin) or inspect.iscoroutinefunction(fmin):
        raise no_solver("calling it runs nothing, as it is a generator or a coroutine")
    if not (cls := class_of(fmin)) or problem_argument(fmin):
        return
    try:
        first = next(iter(inspect.signature(fmin).parameters.values()), None)
    except ValueError:
        return  # compiled code may not tell
    if first and first.kind is first.VAR_POSITIONAL:
        return  # it may search in its constructor
    reason = "its constructor takes no problem, and it has no __call__(self, func)"
    if not (method := next((name for name in SEARCHES if sole_argument(cls, name)), "")):
        raise no_solver(reason)
    lines = f"def __call__(self, func):\n    self.{method}(func)"
    raise InputError(f"{reason}. Add this to the class:\n{_shown(lines)}")


def require_call(fmin: Any, signature: inspect.Signature, options: Mapping[str, Any]) -> None:
    """Refuse what cannot be called with a problem, a budget and these options."""
    try:
        signature.bind(None, None, **options, **({"rng": None} if takes_rng(fmin) else {}))
    except TypeError as error:
        raise _uncallable(fmin, signature, options, error) from None


def may_mistake_budget(fmin: Any) -> bool:
    """Whether its second argument, which gets the budget, is named as something else."""
    names = [] if class_of(fmin) else list(arguments_of(fmin))
    return len(names) > 1 and MEANINGS.get(names[1], "budget") != "budget"


def mistaken(fmin: Any, error: Exception) -> InputError:
    """For a function that may mistake the budget, and has raised this error."""
    _, second, *others = arguments_of(fmin)
    needed = [name for name in others if name in _needed(inspect.signature(fmin))]
    reason = (
        f"it is called as fmin(problem, budget), so {second} was a number, and it raised "
        f"{type(error).__name__}: {str(error).rstrip('.')}"
    )
    if not _name(fmin).isidentifier():
        return no_solver(reason)
    return _wrapped(reason, fmin, ["problem", second, *needed])


def no_solver(reason: str) -> InputError:
    return InputError(f"{reason}. A solver calls the problem, as this one does:\n{_shown(EXAMPLE)}")


def _uncallable(
    fmin: Any, signature: inspect.Signature, options: Mapping[str, Any], error: TypeError
) -> InputError:
    needed = _needed(signature)
    if isinstance(fmin, IohSolver):
        missing = [name for name in needed[2:] if name not in (*options, "rng")]
        values = ", ".join(f"{name}=..." for name in missing)
        lines = f"Solver = functools.partial({_name(fmin.constructor)}, {values})"
        return InputError(
            f"its constructor needs {' and '.join(missing)}, and only budget and dim are filled "
            f"in. Add ,{missing[0]}=VALUE to the spec, or give this as the solver:\n{_shown(lines)}"
        )
    reason = f"it cannot be called as fmin(problem, budget): {error}"
    if not inspect.isroutine(fmin) and not isinstance(fmin, partial) and is_for_ioh(type(fmin)):
        return InputError(f"{reason}. Give its class, {_name(fmin)}, so that each trial makes one.")
    if not needed or class_of(fmin) or not _name(fmin).isidentifier():
        return no_solver(reason)
    if len(needed) == 1 and needed[0] in PROBLEM:
        lines = f"class Solver:\n    def __call__(self, func):\n        {_name(fmin)}(func)"
        return InputError(f"{reason}. If it is written for ioh, give this:\n{_shown(lines)}")
    if PROBLEM.isdisjoint(needed):
        return no_solver(reason)
    return _wrapped(reason, fmin, needed)


def _needed(signature: inspect.Signature) -> list[str]:
    return [
        name
        for name, argument in signature.parameters.items()
        if argument.default is argument.empty and argument.kind not in VARIADIC
    ]


def _wrapped(reason: str, fmin: Any, needed: list[str]) -> InputError:
    values = ", ".join(MEANINGS.get(name, f"<{name}>") for name in needed)
    lines = f"def solver(problem, budget):\n    {_name(fmin)}({values})"
    return InputError(f"{reason}. Give this as the solver:\n{_shown(lines)}")


def _name(thing: Any) -> str:
    inner = thing.func if isinstance(thing, partial) else thing
    return str(getattr(inner, "__name__", type(inner).__name__))


def _shown(lines: str) -> str:
    return "\n" + indent(lines, "    ")
