"""Carrying out a plan: run what the store lacks, and commit it as it arrives."""

from collections.abc import Callable
from contextlib import closing
from typing import Any

from ..suites.errors import InputError
from .entry import Entry
from .plan import Job, Plan
from .progress import progress
from .results import Results, TrialResult
from .schedule import Runner
from .store import Store, Stored
from .trial import FAULTS


def enter(plan: Plan, store: Store, say: Callable[[str], None]) -> None:
    """Make the plan's labels stand for its settings, and say which stood for others before."""
    key = plan.entries[0].setup.suite
    with store.transaction():
        known = store.suite()
        if known and known[1].name != plan.suite.name:
            raise InputError(
                f"the output folder holds the suite {known[1].name!r}, not {plan.suite.name!r}. "
                "Each suite needs a folder of its own."
            )
        before = store.entries()
        require_distinct_folders([*before, *plan.entries])
        store.set_suite(key, plan.suite)
        for entry in plan.entries:
            store.enter(entry)

    planned = {entry.label: entry for entry in plan.entries}
    for old in before:
        if old.label in planned and (changes := old.differences(planned[old.label])):
            say(
                f"{old.label}: its {' and '.join(changes)} changed, so it shows the new trials "
                "only. The old ones stay in the store, and return with their settings."
            )
        elif old.label not in planned and known and old.setup.suite == known[0] != key:
            say(f"{old.label}: left out until it is run again, because the suite changed.")


def require_distinct_folders(entries: list[Entry]) -> None:
    seen: dict[str, str] = {}
    for entry in entries:
        if (other := seen.setdefault(entry.label.casefold(), entry.label)) != entry.label:
            raise InputError(
                f"the labels {other!r} and {entry.label!r} differ in case only, and would share a "
                "folder on some systems. Choose another with label=NAME."
            )


def pending(plan: Plan, jobs: list[Job], store: Store) -> list[Job]:
    """The jobs that are missing or failed, in the order in which to run them.

    A worker restarts when it changes from one of the user's solvers to another, so those go one
    after the other. Within each the longest go first, so that the run ends on short trials.
    """
    finished = store.finished()
    todo = [job for job in jobs if (job.entry.setup.key, job.budget, *job.case) not in finished]
    firsts = {job.entry.label: job for job in todo}
    purposes = {label: plan.task(job).purpose for label, job in firsts.items()}
    todo.sort(key=lambda job: (-job.cost, job.case))
    return sorted(todo, key=lambda job: purposes[job.entry.label], reverse=True)


def sweep(
    plan: Plan, jobs: list[Job], store: Store, runner: Runner, origin: dict[str, Any], quiet: bool
) -> None:
    """Run the jobs. `origin` is the run's provenance."""
    with store.transaction():
        run = store.add_run(origin)
    done = failed = spent = 0
    whole = sum(job.cost for job in jobs)
    with progress(len(jobs), quiet) as advance, closing(runner(map(plan.task, jobs))) as ticks:
        for arrived in ticks:
            batch = [(jobs[position], record) for position, record in arrived]
            if batch:
                with store.transaction():
                    store.add(
                        Stored(job.entry.setup.key, job.budget, job.case, job.seed, run, record)
                        for job, record in batch
                    )
            done += len(batch)
            failed += sum(record.status in FAULTS for _, record in batch)
            spent += sum(job.cost for job, _ in batch)
            if batch or done < len(jobs):
                advance(done, failed, spent / whole)


def among(results: Results, jobs: list[Job]) -> list[TrialResult]:
    """The results of these jobs, under every label that shows them."""
    wanted = {(job.entry.setup.key, job.budget, job.case) for job in jobs}
    keys = {entry.label: entry.setup.key for entry in results.solvers}
    return [t for t in results.trials if (keys[t.solver], t.budget, t.case) in wanted]
