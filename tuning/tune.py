"""`tune`: search on the training instances, and then test the winner on unseen ones."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from math import inf, sqrt
from pathlib import Path
from statistics import stdev
from typing import TYPE_CHECKING

from ..api import Location, cores, workers_on
from ..driver import progress
from ..driver.account.tuning import SETTINGS
from ..driver.files import path_of, write_table
from ..driver.label import Label
from ..driver.loading import naming
from ..driver.loading.solvers import SolverLike, own_options
from ..driver.loading.trying import in_worker
from ..driver.plan import Plan
from ..driver.selection import Ids, spans, whole_number
from ..driver.store.folder import TUNING, claimed
from ..solvers.common.spec import parse
from ..suites import fast
from ..suites.errors import InputError
from ..suites.suite import ESTIMATING
from .area import measure_named
from .instances import held_out
from .ranges import Params, Range, as_typed, ranges_of
from .result import Setting, Tuning
from .runner import Known, Runner, first_fault, plan_of_one

if TYPE_CHECKING:
    from .search import Search

MOST_SETTINGS = 10_000


def tune(
    solver: SolverLike,
    params: Params,
    *,
    trials: int = 40,
    suite: object = "bbob",
    dimensions: Ids | None = None,
    functions: Ids | None = None,
    instances: Ids | None = None,
    validation: Ids | None = None,
    repetitions: int = 1,
    budget: int | float | str = 40_000,
    seed: int = 1,
    jobs: int | None = None,
    output: Location | None = None,
    engine: str = "auto",
    restarts: bool = False,
    timeout: float | None = None,
    scheduler: str | None = None,
    quiet: bool = False,
    measure: str = "area",
) -> Tuning:
    """Try `trials` settings of a solver's options, and test the best on unseen instances.

    The arguments are the options of `bbob-arena tune`. `params` has a range for each option, as in
    `{"shrink": "0.3..0.9", "group_size": (2, 20), "pace": ["budget", "paper"]}`. Bad input raises
    `InputError` before anything is written. Printing the result gives the command's summary.
    """
    say = (lambda _: None) if quiet else progress.say
    typed, most = as_typed(params), whole_number("trials", trials, 1, MOST_SETTINGS)
    measure = measure_named(measure)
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
    )
    unseen, ranges = held_out(plan, validation), _ranges(plan, typed)
    folder = (Path("results", plan.suite.name) if output is None else path_of(output)) / TUNING
    from .search import Search  # it imports Optuna, which is slow to load and may be missing

    with ExitStack() as stack:
        workers = stack.enter_context(closing(workers_on(scheduler, cores(jobs), say)))
        store = stack.enter_context(claimed(folder, create=True))
        runner = stack.enter_context(closing(Runner(plan, workers, store, Known(), measure)))
        if plan.labels[0].engine in ESTIMATING and (why := fast.unavailable()):
            say(why)
        say(f"Training on instances {spans(plan.selection.instances)}, on {workers.description}.")
        if _lacks_an_optimum(plan):
            say("A function has no optimum, so earlier scores fall when a better value is found.")
        search = Search(runner, ranges)
        _train(search, most, say)
        settings = [search.setting(candidate) for candidate in search.candidates]
        write_table(folder / SETTINGS, Setting._fields, settings)
        if not (winner := search.leader()):
            raise InputError(f"no setting ran without a fault. The defaults: {settings[0].error}")
        say(f"Validating on instances {spans(unseen)}.")
        defaults = search.candidates[0].label
        result = _validated(runner, defaults, winner.label, unseen, settings, folder)
        say(f"{runner.ran:,} trials ran, and {runner.reused:,} were stored already.")
    return result


def _ranges(plan: Plan, typed: dict[str, str]) -> dict[str, Range]:
    (solver,) = plan.solvers.values()
    if fmin := solver.built_in:  # with its options as typed, to which each setting adds its own
        given = fmin.checked(own_options(parse(solver.spec)[0]))
        return ranges_of(solver.own_code, typed, given)
    return in_worker(
        f"the solver {solver.label!r}", ranges_of, solver.own_code, typed, solver.options
    )


def _train(search: "Search", most: int, say: Callable[[str], None]) -> None:
    for number, candidate in enumerate(search.run(most), 1):
        setting = search.setting(candidate)
        if setting.error:
            fate = f"{setting.status} ({setting.error})"
        elif setting.status == "dropped":
            fate = f"dropped after {setting.instances} instance{'s' * (setting.instances > 1)}"
        else:
            fate = f"{setting.score:.4f}{', the best so far' * (candidate is search.leader())}"
        say(f"{number}/{most} {setting.spec}: {fate}")
    if len(search.candidates) < most:
        say("The ranges yield no further setting.")


def _validated(
    runner: Runner,
    defaults: Label,
    winner: Label,
    unseen: tuple[int, ...],
    settings: list[Setting],
    folder: Path,
) -> Tuning:
    """Both meet the same instances with the same seeds, so the gain is a paired difference."""
    faults = {"defaults": runner.run(defaults, unseen)}
    if winner is not defaults:
        faults["winner"] = runner.run(winner, unseen)
    score, default_score = runner.area(winner, unseen), runner.area(defaults, unseen)
    gain = round(score - default_score, 9)
    low, high = _interval(runner, defaults, winner, unseen)
    void = _why_void(runner, winner, unseen) if winner is not defaults else ""
    if void:
        low, high = -inf, inf
    failed = {id.instance for id in faults["defaults"]}
    sound = tuple(i for i in unseen if i not in failed)
    notes = [
        f"Failed trials of the {whose} count as having reached nothing: {len(errors):,} on unseen "
        f"instances, the first {first_fault(errors)}"
        for whose, errors in faults.items()
        if errors
    ]
    return Tuning(
        spec=_pasteable(winner.name) if winner.spec else "",
        options=winner.options,
        score=score,
        default_score=default_score,
        gain=gain,
        gain_low=low,
        gain_high=high,
        better=low > 0 and not faults.get("winner"),
        training=runner.plan.selection.instances,
        validation=unseen,
        settings=settings,
        winner=next(setting for setting in settings if setting.spec == winner.name),
        output=folder,
        notes=[*notes, *runner.doubts(), *_caveats(runner.plan, unseen)],
        _void=void,
        _measure=runner.areas.measure,
        _by_failures=bool(failed) and _interval(runner, defaults, winner, sound)[0] <= 0,
    )


def _interval(
    runner: Runner, defaults: Label, winner: Label, instances: tuple[int, ...]
) -> tuple[float, float]:
    """Student's 95% interval of the gain on these instances."""
    from scipy.special import stdtrit

    if len(instances) < 2:
        return -inf, inf
    gain = round(runner.area(winner, instances) - runner.area(defaults, instances), 9)
    gains = [runner.area(winner, (i,)) - runner.area(defaults, (i,)) for i in instances]
    margin = float(stdtrit(len(gains) - 1, 0.975)) * stdev(gains) / sqrt(len(gains))
    return gain - margin, gain + margin


def _why_void(runner: Runner, winner: Label, unseen: tuple[int, ...]) -> str:
    """Why the validation is no evidence, if it is none."""
    if any(gauge.refuted for gauge in runner.areas.gauges.values()):
        return "a stated optimum is wrong, and the scores rest on it."
    if _differ_in_seed_only(runner.plan) and runner.repeats(winner, unseen):
        return (
            "the validation only repeated the winner's training, since the instances differ in "
            "the seed alone, and that changed none of its runs. Let the solver draw from `rng`, "
            "or test it on other functions."
        )
    return ""


def _caveats(plan: Plan, unseen: tuple[int, ...]) -> Iterator[str]:
    if apart := [i for i in (*plan.selection.instances, *unseen) if not plan.suite.compares(i)]:
        yield (
            f"The instances {spans(apart)} have no reference value, so many targets may be out of "
            "reach there, and these scores cannot be compared with a report's."
        )
    if _differ_in_seed_only(plan):
        yield (
            "In this suite all instances are the same function, so only the seeds were unseen. "
            "The result holds for these functions, and says nothing of others."
        )
    if _lacks_an_optimum(plan):
        yield "Where a function has no optimum, the best value of this search stands in for it."


def _differ_in_seed_only(plan: Plan) -> bool:
    return plan.suite.collection or not plan.suite.instances_differ


def _lacks_an_optimum(plan: Plan) -> bool:
    return not set(plan.suite.unknown_optimum).isdisjoint(plan.selection.functions)


def _pasteable(spec: str) -> str:
    """`run` makes a label of a spec, and refuses one that is too long for a folder's name."""
    try:
        naming.derived(spec)
    except InputError:
        return f"{spec},label=tuned"
    return spec
