"""`gate`: save a solver's scores, or repeat their trials and see whether it got worse."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from ..api import Location, cores
from ..driver import progress
from ..driver.loading.solvers import SolverLike
from ..driver.parallel.backend import Workers
from ..driver.plan import Plan
from ..driver.selection import Ids
from ..suites.errors import InputError
from ..tuning.runner import Known, Runner
from .file import DIGITS, cannot_write, read_saved, require_replaceable, write_saved
from .result import OWN_SEED, GateResult
from .settings import new_plan, outline, saved_gauges, saved_plan, with_results


def gate(
    solver: SolverLike,
    save: Location | None = None,
    against: Location | None = None,
    *,
    suite: object = None,
    dimensions: Ids | None = None,
    functions: Ids | None = None,
    instances: Ids | None = None,
    repetitions: int | None = None,
    budget: int | float | str | None = None,
    seed: int | None = None,
    restarts: bool | None = None,
    jobs: int | None = None,
    engine: str = "auto",
    timeout: float | None = None,
    markdown: Location | None = None,
    quiet: bool = False,
) -> GateResult:
    """Write a solver's scores to the file `save`, or compare them with those in `against`.

    The arguments are the options of `bbob-arena gate`, and those from `suite` to `restarts` are
    kept in the file. The result prints as the command does. It is true, as is its `passed`, unless
    the solver is worse or a trial failed. Then nothing is saved. Bad input raises `InputError`.
    """
    if (save is None) == (against is None):
        raise InputError("give either --save FILE or --against FILE.")
    file = _file_of(save or against or "")
    summary = None if markdown is None else _file_of(markdown)
    if summary and summary.resolve() == file.resolve():
        raise InputError("the Markdown needs a file of its own.")
    settings = {
        "suite": suite,
        "dimensions": dimensions,
        "functions": functions,
        "instances": instances,
        "repetitions": repetitions,
        "budget": budget,
        "seed": seed,
        "restarts": restarts,
        "engine": engine,
        "timeout": timeout,
    }
    given = {name: value for name, value in settings.items() if value is not None}
    if against is None:
        require_replaceable(file)
        saved, plan = None, new_plan(solver, given)
    else:
        saved = read_saved(file)
        plan = saved_plan(solver, given, saved, file)
    if summary:
        _append(summary, "")

    (label,) = plan.labels
    with (
        closing(Workers(cores(jobs))) as workers,
        closing(Runner(plan, workers, None, Known())) as runner,
    ):
        if saved:
            runner.areas.gauges |= saved_gauges(saved, runner.areas.gauges, file)
        if not quiet:
            progress.say(f"Running {_extent(plan)} on {workers.description}.")
        errors = runner.run(label, plan.selection.instances)
        doubts = [] if saved or errors else [*runner.doubts(), *_on_seeds(runner)]
    areas = runner.areas.of_trials(label.key)
    scores = {id: round(area or 0.0, DIGITS) for id, area in areas.items()}

    result = GateResult(plan, file, saved.scores() if saved else None, scores, errors, doubts)
    if result.passed and not saved:
        write_saved(file, with_results(outline(plan, file), scores, runner.areas.gauges))
    if summary:
        _append(summary, f"\n{result._repr_markdown_()}")
    return result


def _on_seeds(runner: Runner) -> Iterator[str]:
    """A warning if another seed changes no score on the first instance.

    Where the instances are one function, the trials themselves show that.
    """
    plan, (label,) = runner.plan, runner.plan.labels
    if plan.suite.collection or not plan.suite.instances_differ:
        return
    reseeded = replace(label, seed=label.seed ^ 1)
    runner.run(reseeded, plan.selection.instances[:1])
    first, again = runner.areas.of_trials(label.key), runner.areas.of_trials(reseeded.key)
    if any(again.values()) and again.items() <= first.items():
        yield f"The solver ignores the trials' seeds. {OWN_SEED}"


def _file_of(name: Location) -> Path:
    if not str(name).strip():
        raise InputError("the file's name is empty.")
    return Path(name).expanduser()


def _extent(plan: Plan) -> str:
    trials = list(plan.selection.ids(plan.suite))
    most = max(plan.labels[0].budgets[id.dimension] for id in trials)
    return f"{len(trials):,} trials of up to {most:,} evaluations"


def _append(file: Path, text: str) -> None:
    """Other steps of a job may have written to its summary."""
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with file.open("a", encoding="utf-8", errors="backslashreplace") as summary:
            summary.write(text)
    except (OSError, ValueError) as error:
        raise cannot_write(file, error) from None
