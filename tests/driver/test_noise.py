"""Noisy functions: noticing them, and judging a run by the retests of its final point."""

from itertools import pairwise
from math import inf, nan

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bbob_arena
from bbob_arena import Function, InputError
from bbob_arena.driver.notices import on_problems
from bbob_arena.driver.trial import RunningTrial, Trial, TrialId, unpacked, unpacked_point
from bbob_arena.solvers.common.adapters import adapted
from bbob_arena.suites.own.suite import from_objects
from bbob_arena.suites.own.tracer import Tracer
from support import without_workers

BOX = [(-3, 3)] * 2


def noisy(x):
    return 10 + (x - 1) @ (x - 1) + np.random.normal(0, 0.5)


def scripted(*values):
    """A function that gives these values in turn, and keeps its points."""

    def fun(x):
        fun.points.append(np.ravel(x).tolist())
        value = values[len(fun.points) - 1]
        if isinstance(value, Exception):
            raise value
        return value

    fun.points = []
    return fun


def record_of(own, points, recommended=None):
    def fmin(problem, budget):
        if recommended is not None:
            problem.recommend([-1, -1])
            problem.recommend(recommended)
        for x in [*points, [0, 0]]:  # the last is past the budget
            problem(x)

    running = RunningTrial(Trial(TrialId(1, 2, 1, 1), len(points), 1, {}), from_objects(own))
    return running.record(running.complete(fmin))


@pytest.mark.parametrize("vectorized", [False, True])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_mean_at_the_best_point_is_the_result(sign, vectorized):
    fun = scripted(*(sign * value for value in (9, 5, 1, 8, 6, nan, 7, 8)))
    own = Function(fun, BOX, retests=4, optimum=sign, maximize=sign < 0, vectorized=vectorized)
    record = record_of(own, [[0, 1], [0, 2], [0, 3], [1, 0]])
    assert (record.status, record.evaluations, record.best_f, record.nan) == ("budget", 4, 7, 1)
    assert fun.points[4:] == [[0, 3]] * 4 and unpacked_point(record.best_x) == (0, 3)
    assert (unpacked(record.log).steps, unpacked(record.log).values) == ([1, 2], [9, 7])


@pytest.mark.parametrize(
    ("recommended", "final"), [([0.6, 2], [1, 2]), ([2, 2], [0, 1]), ([0, 4], [0, 1])]
)
def test_a_recommended_point_is_final_if_it_is_feasible(recommended, final):
    fun = scripted(5, 6, 1, 2)
    own = Function(fun, BOX, retests=2, constraints=lambda x: x[0] - 1.5, integrality=[1, 0])
    record = record_of(own, [[0, 1], [0, 2]], recommended)
    assert fun.points[2:] == [final] * 2 and list(unpacked_point(record.best_x)) == final
    trace = unpacked(record.log)
    assert (trace.steps, trace.values, trace.constraints) == ([1, 2], [5, 1.5], [final[0] - 1.5])


def test_retests_without_a_number_leave_no_value_and_an_exception_fails_the_trial():
    record = record_of(Function(scripted(1, nan, nan), BOX, retests=2), [[0, 1]])
    assert (record.status, record.best_f, unpacked(record.log).values) == ("budget", inf, [])
    record = record_of(Function(scripted(1, 2, OSError("off")), BOX, retests=2), [[0, 1]])
    assert (record.status, record.best_f) == ("failed", 1) and "off" in record.error


def test_a_recommendation_passes_through_an_adapter():
    def fmin(problem, budget):
        problem.recommend([0.25, 0.5])

    own = Function(noisy, BOX, retests=2, constraints=lambda x: x[0] - 2)
    running = RunningTrial(Trial(TrialId(1, 2, 1, 1), 50, 1, {}), from_objects(own))
    running.solve(adapted(fmin, "penalty"))
    assert running.problem.best_observed_solution.tolist() == [0.25, 0.5]


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.sets(st.integers(0, 9)), st.integers(-1, 10), st.integers(0, 2))
def test_a_trace_falls_strictly_and_ends_at_the_mean(seen, mean, later):
    tracer = Tracer(None, 1)
    for step, value in enumerate(sorted(seen, reverse=True), 1):
        tracer.improve(step, step, value)
    tracer.end_at(len(seen) + later, len(seen) + later, mean)
    trace = tracer.trace
    assert trace.values[-1] == mean and trace.steps[-1] <= len(seen) + later
    assert all(a > b for a, b in pairwise(trace.values))
    assert all(a < b for a, b in pairwise(trace.steps))


def test_noise_is_told_from_rounding():
    def noise(fun, **options):
        return from_objects(Function(fun, BOX, **options)).sample(1, 2).noise

    assert noise(noisy) > 0
    assert noise(lambda x: x @ x * np.random.lognormal()) > 0  # which is none at the centre
    assert noise(lambda x: 1e6 + np.random.normal(0, 1e-3)) > 0
    assert noise(lambda x: (1 + x @ x) * (1 + np.random.normal(0, 1e-15))) == 0
    assert noise(lambda x: (x**2).sum(axis=1) + 1e-7 * len(x), vectorized=True) == 0
    assert noise(lambda x: nan) is None


@pytest.mark.parametrize("retests", [-1, 2.5, True, "3"])
def test_retests_are_a_whole_number(retests):
    with pytest.raises(InputError, match="retests must be a whole number"):
        Function(noisy, BOX, retests=retests)


def lucky(problem, budget):
    """It sees values far below 10, at a point whose mean is 10.64."""
    while True:
        problem([1, 1.8])


def sound(problem, budget):
    problem([1, 1])


@without_workers()
def test_luck_wins_only_without_retests_and_is_then_named(tmp_path, capsys):
    suite = [
        Function(noisy, BOX, name="Bare"),
        Function(noisy, BOX, name="Retested", retests=50, optimum=10),
        Function(noisy, BOX, name="Misstated", retests=50, optimum=10.5),
    ]
    options = {"suite": suite, "budget": 200, "instances": "1-8", "no_baseline": True, "jobs": 1}
    results = bbob_arena.run([lucky, sound], **options, output=tmp_path / "all", no_report=True)

    def values(label, function):
        return [s.value for s in results.solutions() if s[:2] == (label, function)]

    assert np.mean(values("lucky", 1)) < 9.5 < np.mean(values("sound", 1))
    assert values("lucky", 2) == pytest.approx([10.64] * 8, abs=0.25)
    assert values("sound", 2) == pytest.approx([10] * 8, abs=0.25) and min(values("sound", 2)) < 10
    assert [t.best_f for t in results.trials] == [s.value for s in results.solutions()]
    bare, misstated = on_problems(results)
    assert bare.startswith("Bare: the function is noisy") and bare in capsys.readouterr().err
    assert misstated.startswith("Misstated: the stated optimum, 10.5, seems wrong")

    options |= {"functions": 2, "output": tmp_path / "one", "summary_only": True}
    one = bbob_arena.run([sound, lucky], **options)
    page = " ".join(one.report.read_text(encoding="utf-8").split())
    assert "By the rank-sum test on the retests, it is ahead of lucky" in page
    assert "was evaluated 50 more times on Retested, outside the budget" in page
    again = bbob_arena.replay(lucky, suite=suite, function=2, dimension=2, instance=1, budget=200)
    assert again.best_value == values("lucky", 2)[0]


@without_workers()
def test_retests_are_known_where_the_sample_fails(tmp_path):
    own = Function(lambda x: noisy(x) if x[0] == 1 else nan, BOX, retests=3, optimum=20)
    options = {"instances": 1, "no_baseline": True, "no_report": True, "quiet": True}
    (gauge,) = bbob_arena.run(sound, suite=own, output=tmp_path, **options).gauges.values()
    assert (gauge.sample, gauge.retests, gauge.refuted) == (None, 3, False) and gauge.best < 20
