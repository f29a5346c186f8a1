"""Running one solver under many settings, on workers that live on between them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

from ..driver.label import Label
from ..driver.notices import on_gauge
from ..driver.parallel.backend import Workers
from ..driver.plan import Plan, make_plan
from ..driver.selection import Ids, spans
from ..driver.store.database import Store
from ..driver.store.inheritance import has_trials, inherit
from ..driver.sweep import Sweep
from ..driver.trial import FAULTS, Record, Trial, TrialId
from ..postprocess.read.initial import ProblemId
from ..suites.errors import InputError
from ..suites.own.gauge import Cell, Sample
from .area import Areas
from .instances import TRAINING, spare


@dataclass
class Known:
    """What a runner finds out about a suite, and leaves to the next."""

    samples: dict[Cell, Sample] = field(default_factory=dict)
    initial_errors: dict[ProblemId, float] = field(default_factory=dict)


def plan_of_one(solver: Any, instances: Ids | None, **selection: Any) -> Plan:
    """The plan for one solver, by default on the training instances."""
    plan = make_plan(solver, instances=instances, baseline=False, **selection)
    if len(plan.labels) > 1:
        raise InputError(
            f"{solver!r} stands for {len(plan.labels)} solvers. Give one, with one value for each "
            "option that it sets."
        )
    if instances is None:
        if plan.suite.last_instance < TRAINING[-1]:
            raise InputError(
                f"the instances of {plan.suite.name} end at {plan.suite.last_instance}, so it "
                f"lacks the usual training instances, {spans(TRAINING)}. {spare(plan.suite)}"
            )
        plan = replace(plan, selection=plan.selection._replace(instances=tuple(TRAINING)))
    return plan


class Runner:
    """The plan's solver, with other options and on other instances. It commits when it is closed.

    Trials go into the store without a label, and are looked up one by one through its index, so a
    setting costs the same however many came before.
    """

    def __init__(
        self, plan: Plan, workers: Workers, store: Store | None, known: Known, measure: str = "area"
    ) -> None:
        self.plan, self._store = plan, store
        self.ran = self.reused = 0  # trials
        self._engine = plan.labels[0].engine
        self._courses: dict[str, dict[TrialId, int]] = defaultdict(dict)  # hashed, by key
        self._sweep = Sweep(plan, workers, store, known.samples)
        self.areas = Areas(plan.suite, self._sweep.gauges, known.initial_errors, measure)

    def run(
        self, label: Label, instances: tuple[int, ...], stop: bool = False
    ) -> dict[TrialId, str]:
        """Take in a setting's trials on these instances. Gives the errors of those that failed.

        With `stop`, the first failure ends the rest, and the setting then has no area.
        """
        selection = self.plan.selection._replace(instances=instances)
        trials = replace(self.plan, labels=[self._continued(label)], selection=selection).trials()
        (solver,), todo = self.plan.solvers, []
        for trial in trials:
            if self._store and (stored := self._store.record(trial, self.plan.suite)):
                self._add(label, trial, stored)
            else:
                todo.append((solver, trial))
        self.ran, self.reused = self.ran + len(todo), self.reused + len(trials) - len(todo)

        errors = {}
        for trial, record in chain.from_iterable(self._sweep.run(todo, stop)):
            self._add(label, trial, record)
            if record.status in FAULTS:
                errors[trial.id] = record.error
        return dict(sorted(errors.items()))

    def area(self, label: Label, instances: tuple[int, ...]) -> float:
        """The score of a setting on instances that it has been run on."""
        return self.areas.of(label.key, instances)

    def repeats(self, label: Label, instances: tuple[int, ...]) -> bool:
        """Whether a setting's trials on these instances all went as one of its others did."""
        courses, chosen = self._courses[label.key].items(), set(instances)
        others = {course for id, course in courses if id.instance not in chosen}
        return all(course in others for id, course in courses if id.instance in chosen)

    def doubts(self) -> Iterator[str]:
        """What the trials so far have shown to be amiss with a collection's optima."""
        for cell, gauge in sorted(self.areas.gauges.items()):
            yield from (f"{self.plan.suite.title(*cell)}: {text}" for text in on_gauge(gauge))

    def close(self) -> None:
        self._sweep.close()

    def _continued(self, label: Label) -> Label:
        """The label with the engine that its trials have in the store, if the choice is ours.

        A setting that is new there takes the engine of the last one, which it is compared with.
        """
        if not self._store:
            return label
        others = ["coco"] if self.plan.auto_engine and label.engine == "fast" else []
        preferred = dict.fromkeys([self._engine, label.engine, *others])
        kin = [replace(label, engine=engine) for engine in preferred]
        with self._store.transaction():
            inherit(self._store, kin)
        found = next((x for x in kin if has_trials(self._store, x)), kin[0])
        self._engine = found.engine
        return found

    def _add(self, label: Label, trial: Trial, record: Record) -> None:
        trial = trial._replace(key=label.key)  # by which callers know it, whatever its engine
        self.areas.add(trial, record)
        trace = record.log if self.plan.suite.collection else None  # other logs name the instance
        course = trial.id[:2], record.evaluations, record.best_f, record.best_x, trace
        self._courses[trial.key][trial.id] = hash(course)


def first_fault(errors: dict[TrialId, str]) -> str:
    """Where the first trial failed, and the last line of its error."""
    id, error = next(iter(errors.items()))
    return f"on {id}: {error.splitlines()[-1]}".encode(errors="backslashreplace").decode()
