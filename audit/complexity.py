"""A solver's time as the CEC competitions measure it: T0, T1 and T2."""

import time
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import exp, inf, log, sqrt
from statistics import mean
from typing import ClassVar, NamedTuple

import numpy as np

from ..driver.loading.code import Code, from_object
from ..driver.parallel.worker import Died, Worker
from ..driver.plan import Plan, make_plan
from ..driver.selection import Ids
from ..driver.trial import FAULTS, Record, Trial, lost, run_trial
from ..suites.cec.competitions import BOUND, SUITES, Landscape
from ..suites.errors import InputError
from ..suites.gates import problem_for
from ..suites.objective import Array, Objective
from ..suites.suite import Suite

EVALUATIONS, RUNS = 200_000, 5
SINGLE = 0  # in place of a batch's size: a call with one point of shape (D,)
POINTS = 1000  # that T1 takes in turn, since a processor is quicker on the same one


class Protocol(NamedTuple):
    function: int
    dimensions: tuple[int, ...]
    rounds: int  # of T0's loop
    afresh: bool = False  # whether each round starts from 0.55 plus its number


_BY_YEAR = {
    2014: Protocol(18, (10, 30, 50), 1_000_000, afresh=True),
    2017: Protocol(18, (10, 30, 50), 1_000_000),
    2022: Protocol(1, (10, 20), 200_000),
}
PROTOCOLS = {name: _BY_YEAR[suite.year] for name, suite in SUITES.items()}


class Timing(NamedTuple):
    """One dimension. All but `t0` are means over the runs, and times are seconds of the clock."""

    dimension: int
    t0: float
    t1: float
    t2: float
    budget: int
    evaluations: float
    calls: float

    @property
    def ratio(self) -> float:
        return (self.t2 - self.t1) / self.t0


class Unmeasured(Exception):
    """A run of the solver failed, or evaluated nothing."""


def arithmetic(protocol: Protocol) -> float:
    """The technical reports' loop. Left to itself x falls to 0, whose logarithm in C is −∞."""
    x, afresh = 0.55, protocol.afresh
    for i in range(1, protocol.rounds + 1):
        if afresh:
            x = 0.55 + i
        x = x + x
        x = x / 2
        x = x * x
        x = sqrt(x)
        x = log(x) if x else -inf
        x = exp(x)
        x = x / (x + 2)
    return x


class Counted(Objective):
    """The reference's function with no log and no target, which counts its calls by their size."""

    latest: ClassVar["Counted"]  # that this process has opened

    def __init__(self, landscape: Landscape, dimension: int) -> None:
        super().__init__(np.full(dimension, -BOUND), np.full(dimension, BOUND))
        self.landscape = landscape
        self.sizes: Counter[int] = Counter()
        landscape.one(self.initial)  # which loads its data, before any clock starts
        Counted.latest = self

    def one(self, x: Array) -> float:
        self.sizes[SINGLE] += 1
        return self.landscape.one(x)

    def many(self, points: Array) -> Array:
        self.sizes[len(points)] += 1
        return self.landscape.many(points)


@dataclass
class Timed(Suite):
    """A competition's functions, as `Counted`."""

    name: str

    def __post_init__(self) -> None:
        self.info = SUITES[self.name].info

    def open(
        self, function: int, dimension: int, instance: int, *, seed: int, engine: str = "coco"
    ) -> Objective:
        objective = Counted(SUITES[self.name].landscape(function, dimension), dimension)
        objective.id = f"{self.name}_f{function:03d}_i{instance:02d}_d{dimension:02d}"
        objective.function, objective.instance = function, instance
        return objective


def _seconds(function: Callable[..., object], *arguments: object) -> float:
    started = time.perf_counter()
    function(*arguments)
    return time.perf_counter() - started


def calls_like(sizes: Counter[int], dimension: int) -> list[Array]:
    """Uniform points, in as many calls of each size."""
    shape = POINTS + max(sizes), dimension
    points = np.random.default_rng(0).uniform(-BOUND, BOUND, shape)
    return [
        points[i % POINTS] if size == SINGLE else points[i % POINTS :][:size]
        for size, count in sizes.items()
        for i in range(count)
    ]


def timed_run(solver: Code, suite: Code, trial: Trial) -> tuple[Record, float, int]:
    """In a worker: a trial, the seconds that its calls take without the solver, and their count."""
    record = run_trial(solver, suite, trial)
    if record.status in FAULTS or not record.evaluations:
        return record, 0.0, 0
    ran, dimension = Counted.latest, trial.id.dimension
    calls = calls_like(ran.sizes, dimension)
    problem = problem_for(Counted(ran.landscape, dimension), record.evaluations)

    def alone() -> None:
        for x in calls:
            problem(x)

    return record, _seconds(alone), len(calls)


def plan_for(
    spec: str,
    suite: str,
    dimensions: Ids | None = None,
    budget: object = EVALUATIONS,
    seed: object = 1,
    restarts: bool = False,
    timeout: object = None,
) -> Plan:
    """The runs of T2. This checks every setting."""
    if not (protocol := PROTOCOLS.get(name := suite.strip().lower())):
        raise InputError(
            f"there is no protocol of complexity for the suite {suite!r}. "
            f"Choose from {', '.join(PROTOCOLS)}."
        )
    SUITES[name].require_packages()
    plan = make_plan(
        spec,
        suite=name,
        dimensions=protocol.dimensions if dimensions is None else dimensions,
        functions=protocol.function,
        instances=range(1, RUNS + 1),
        budget=budget,
        seed=seed,
        engine="coco",
        baseline=False,
        restarts=restarts,
        timeout=timeout,
    )
    if plan.labels[1:]:
        raise InputError(f"complexity takes one solver, and {spec!r} gives {len(plan.labels)}.")
    return plan


def timings(plan: Plan) -> Iterator[Timing]:
    """One for each dimension. All is timed in one worker, and one thing after the other."""
    (solver,) = plan.solvers.values()
    codes = solver.code, from_object(Timed(plan.suite.name))
    trials, worker = sorted(plan.trials(), key=lambda trial: trial.id), Worker()

    def run(trial: Trial) -> tuple[float, ...]:
        try:
            reply: Record | tuple[Record, float, int] = worker.call(timed_run, *codes, trial)
        except Died as death:
            reply = lost(trial, death)
        # A worker that is stuck in the solver sends the record alone.
        record, alone, calls = (reply, 0.0, 0) if isinstance(reply, Record) else reply
        if record.status in FAULTS:
            raise Unmeasured(f"{solver.label} failed on {trial.id}:\n{record.error.rstrip()}")
        if not record.evaluations:
            raise Unmeasured(f"{solver.label} returned without an evaluation on {trial.id}.")
        if not calls:
            raise Unmeasured(
                f"{solver.label} did not return when its budget was spent on {trial.id}. "
                "`bbob-arena check` tells why."
            )
        return alone, record.seconds, record.evaluations, calls

    try:
        t0 = worker.call(_seconds, arithmetic, PROTOCOLS[plan.suite.name])
        for d in sorted(plan.selection.dimensions):
            runs = [run(trial) for trial in trials if trial.id.dimension == d]
            t1, t2, evaluations, calls = map(mean, zip(*runs, strict=True))
            yield Timing(d, t0, t1, t2, plan.labels[0].budgets[d], evaluations, calls)
    finally:
        worker.stop()
