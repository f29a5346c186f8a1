"""Carrying out a plan: run the trials that the store lacks, and commit records as they arrive."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace

from ..suites import fast
from ..suites.errors import InputError
from ..suites.own.gauge import Cell
from ..suites.suite import ESTIMATING
from . import notices
from .loading.code import CALLED
from .loading.naming import require_distinct
from .parallel.backend import Workers
from .plan import Plan
from .progress import Progress, say, shown
from .store.database import Row, Store
from .store.experiment import entries
from .store.experiment.file import Report
from .store.export import export
from .store.inheritance import inherit
from .store.results import Results, standing
from .sweep import Sweep
from .trial import Trial
from .watch import Watch


def run(
    plan: Plan,
    store: Store,
    workers: Workers,
    shard: tuple[int, int] | None,
    quiet: bool,
    report: Report | None = None,
) -> Results:
    """Run what the store lacks of the plan, or of one shard of it, and export the results.

    `report` is the one that is to follow, for experiment.toml.
    """
    tell = (lambda _: None) if quiet else say
    plan = _enter(plan, store, tell)
    entries.enter(store, plan, shard, report)
    planned, finished = plan.trials(shard), store.finished(plan.suite)
    todo = [trial for trial in planned if (trial.key, trial.budget, *trial.id) not in finished]
    stored = f"{len(planned) - len(todo):,} of {len(planned):,} trials are stored already"
    tell(f"{stored}; running {len(todo):,} on {workers.description}." if todo else f"{stored}.")
    if redone := store.outdated(plan.suite) & {(t.key, t.budget, *t.id) for t in todo}:
        tell(
            f"{len(redone):,} of those run again, since an earlier release counted infeasible "
            "points in them, or stopped them below the stated optimum."
        )
    if any(trial.engine in ESTIMATING for trial in todo) and (why := fast.unavailable()):
        tell(why)

    def announce(unsampled: list[Cell], retests: dict[int, int]) -> None:
        for text in notices.on_extra_calls(plan, todo, unsampled, retests):
            tell(text)

    with closing(Sweep(plan, workers, store, announce=announce)) as sweep:
        if todo:
            _watched(sweep, todo, [] if quiet else _doubted(plan, todo, finished), workers, quiet)

    results = export(store)
    keys = {label.name: label.key for label in results.solvers}
    new = {(trial.key, trial.budget, trial.id) for trial in todo}
    ran = [t for t in results.trials if new and (keys[t.solver], t.budget, t.id) in new]
    results = replace(results, ran=ran)
    kept = notices.on_libraries(plan, results)
    for text in *notices.explanations(results), *kept, *notices.after_run(results):
        tell(text)
    return results


def rehearse(plan: Plan, copy: Store, shard: tuple[int, int] | None) -> tuple[set[Row], set[Row]]:
    """Enter the plan in a copy of a store. Gives its trials, and those of them that are stored."""
    plan = _enter(plan, copy, lambda _: None)
    planned = {(trial.key, trial.budget, *trial.id) for trial in plan.trials(shard)}
    return planned, planned & copy.finished(plan.suite)


def _enter(plan: Plan, store: Store, tell: Callable[[str], None]) -> Plan:
    """Make the plan's labels stand for its settings. Gives the plan as it applies to this store."""
    with store.transaction():
        known = store.suite()
        if known and known[1].name != plan.suite.name:
            raise InputError(
                f"the output folder holds the suite {known[1].name!r}, not {plan.suite.name!r}. "
                "Each suite needs a folder of its own."
            )
        inherit(store, plan.labels)
        before = standing(store)
        require_distinct(label.name for label in [*before, *plan.labels])
        plan = plan.continuing([*before, *store.labels(), *store.labels(shown=False)])
        store.set_suite(plan.suite_code.digest, plan.suite)
        for label in plan.labels:
            store.enter(label)
        after = {label.name: label for label in standing(store)}
    unused = [x.name for x in plan.labels if x.baseline and x.differences(after.get(x.name, x))]
    planned = {(label.name, label.attribute) for label in plan.labels}
    uncalled = [x.name for x in before if (x.name, x.attribute + CALLED) in planned]
    others = [x for x in before if x.name not in unused + uncalled]
    for text in notices.changes(others, plan, known):
        tell(text)
    for name in uncalled:
        tell(f"{name}: it runs again, as an earlier release made its object and never called it.")
    for name in unused:
        tell(f"{name}: it shows the trials of an earlier run, which fit the experiment better.")
    return plan


def _doubted(plan: Plan, todo: list[Trial], finished: set[Row]) -> list[Trial]:
    """The shortest trial of each new solver that may ignore our seeds. It is run twice more."""
    begun = {key for key, *_ in finished}
    shortest = {plan.solvers[t.label].code: t for t in todo if t.key not in begun}
    return [trial for code, trial in shortest.items() if code.may_ignore_seeds]


def _watched(
    sweep: Sweep, todo: list[Trial], doubted: list[Trial], workers: Workers, quiet: bool
) -> None:
    """The longest trials go first, so that the run ends on short ones. A repeat has no key."""
    ordered = sorted(todo, key=lambda trial: (trial not in doubted, -trial.cost, trial.id))
    trials = [*(trial._replace(key="") for trial in doubted), *ordered]
    progress = Progress(todo)
    watch = Watch(sweep.plan, doubted, progress, workers)
    with shown(progress, quiet) as update:
        for records in sweep.run((trial.label, trial) for trial in trials):
            for trial, record in records:
                if trial.key:
                    progress.add(trial, record)
            for text in () if quiet else watch.after(records):
                say(text)
            update()
