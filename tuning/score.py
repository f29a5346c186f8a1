"""`score`: the ranking's number for one solver, for a loop that tunes or designs solvers."""

import warnings
from contextlib import ExitStack, closing

from ..api import Location, cores
from ..driver.files import path_of
from ..driver.loading.solvers import SolverLike
from ..driver.loading.trying import LOADING, trying_in
from ..driver.selection import Ids
from ..driver.store.folder import TUNING, claimed
from ..suites.errors import InputError, unknown
from .area import measure_named
from .result import Score
from .runner import Runner, first_fault, plan_of_one
from .warm import warmed

ON_FAILURE = ("count", "stop")
LEAST_LOADING = 10.0  # seconds that a solver's own code gets to load, however short the timeout


def score(
    solver: SolverLike,
    *,
    suite: object = "bbob",
    dimensions: Ids | None = None,
    functions: Ids | None = None,
    instances: Ids | None = None,
    repetitions: int = 1,
    budget: int | float | str = 40_000,
    seed: int = 1,
    jobs: int | None = None,
    output: Location | None = None,
    engine: str = "auto",
    restarts: bool = False,
    timeout: float | None = None,
    measure: str = "area",
    on_failure: str = "count",
) -> Score:
    """The score by which a report ranks the solver: from 0 to 1, and the higher the better.

    Over several dimensions it is the mean of their scores, and on `Function`s the overall one.
    The arguments are those of `run`, but the default instances are the training ones, 1001-1015.
    Nothing is written unless there is an `output`.
    A failed trial counts as having reached nothing, and gives a `RuntimeWarning`. With
    `on_failure="stop"` it also ends the other trials, and the score and each function's are 0.
    `measure` may be "aocc". The result is a float that also has `functions`, each function's score
    by its number, and `error`, the traceback of the first failed trial or None.
    """
    measure = measure_named(measure)
    if on_failure not in ON_FAILURE:
        raise unknown("value of on_failure", str(on_failure), ON_FAILURE)
    folder = None if output is None else path_of(output).absolute() / TUNING
    with warmed(cores(jobs)) as warm, ExitStack() as stack:
        with trying_in(warm.pools):
            plan = plan_of_one(
                solver,
                instances,
                suite=suite,
                dimensions=dimensions,
                functions=functions,
                repetitions=repetitions,
                budget=budget,
                seed=seed,
                engine=engine,
                restarts=restarts,
                timeout=timeout,
                loading=LEAST_LOADING if on_failure == "stop" else LOADING,
            )
        for function in set(plan.suite.unknown_optimum) & set(plan.selection.functions):
            raise InputError(
                f"function {plan.suite.functions[function]!r} has no optimum, so a score would "
                "measure each solver against its own best value. Give the Function an optimum=, "
                "which may be a bound that no value passes, or use tune."
            )
        store = None
        if folder:
            store = stack.enter_context(
                claimed(folder, create=True, check=folder not in warm.sound)
            )
            warm.sound.add(folder)
        runner = Runner(plan, warm.workers, store, warm.known[plan.suite_code.digest], measure)
        stack.enter_context(closing(runner))
        (label,) = plan.labels
        errors = runner.run(label, plan.selection.instances, stop := on_failure == "stop")
    if errors and stop:
        result = Score(0)
        result.functions = dict.fromkeys(sorted(plan.selection.functions), 0.0)
        failed = "stopped at a failed trial,"
    else:
        result = Score(runner.area(label, plan.selection.instances))
        result.functions = runner.areas.of_functions(label.key, plan.selection.instances)
        failed = f"{len(errors):,} of {runner.ran + runner.reused:,} trials failed, first"
    result.error = next(iter(errors.values()), None)
    if errors:
        warnings.warn(f"{label.name}: {failed} {first_fault(errors)}", RuntimeWarning, 2)
    for doubt in runner.doubts():
        warnings.warn(doubt, RuntimeWarning, 2)
    return result
