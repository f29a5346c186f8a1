"""The gate under a solver's threads and child processes."""

import multiprocessing
import os
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from multiprocessing.pool import ThreadPool

import cocoex
import numpy as np
import pytest

from bbob_arena import Function
from bbob_arena.suites import Problem, Stop
from bbob_arena.suites import problem as gate
from bbob_arena.suites._origin import Forked
from bbob_arena.suites.gates import problem_for
from bbob_arena.suites.own.calls import ObjectiveError
from bbob_arena.suites.own.suite import from_objects
from bbob_arena.suites.registry import NAMES
from support import Recorded, closes_at, installed_suite, sphere

WAIT = 30  # seconds, after which a test gives up on a thread
forks = pytest.mark.skipif(sys.platform == "win32", reason="Windows does not fork")


@pytest.fixture(autouse=True)
def _switch_threads_often():
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    yield
    sys.setswitchinterval(usual)


def own(fun, budget, **options):
    suite = from_objects(Function(fun, [(-5, 5)] * 2, optimum=0, **options))
    return Problem(suite.open(1, 2, 1, seed=0), budget)


def built_in(name, budget, engine="coco"):
    suite = installed_suite(name)
    function = min(suite.info.functions)
    dimension = next(d for d in suite.info.dimensions if suite.info.has(function, d))
    return problem_for(suite.open(function, dimension, 1, seed=0, engine=engine), budget)


QUICK = [name for name in NAMES if name != "powertrain"]  # which counts as engineering does
PROBLEMS = {
    **{name: lambda budget, name=name: built_in(name, budget) for name in QUICK},
    "fast": lambda budget: built_in("bbob", budget, "fast"),
    "own": lambda budget: own(sphere, budget),
    "vectorized": lambda budget: own(lambda x: (x**2).sum(axis=1), budget, vectorized=True),
}


@pytest.mark.parametrize("name", PROBLEMS)
def test_threads_spend_exactly_the_budget_and_the_log_agrees(name):
    problem, rng = PROBLEMS[name](301), np.random.default_rng(1)
    shapes = [(size, problem.dimension) if size else problem.dimension for size in [0, 0, 7] * 60]
    calls = [rng.uniform(problem.lower_bounds, problem.upper_bounds, shape) for shape in shapes]
    with ThreadPool(4) as pool, pytest.raises(Stop):
        pool.map_async(problem, calls, chunksize=1).get(WAIT)
    assert (closes_at(problem), problem.fault) == (301, None)


@pytest.mark.parametrize("name", ["bbob", "fast", "own"])
def test_nothing_is_counted_after_a_thread_hits_the_target(name):
    problem = PROBLEMS[name](1000)
    optimum = [1.25] * 2 if name == "own" else cocoex.BareProblem("bbob", 1, 2, 1).best_parameter()
    points = [*np.random.default_rng(1).uniform(-5, 5, (200, 2))]
    points[100] = optimum
    with ThreadPoolExecutor(4) as pool:
        calls = [pool.submit(problem, x) for x in points]
    assert problem.evaluations == sum(not call.exception() for call in calls)
    if name == "own":
        assert problem.close().calls[-1] == problem.evaluations
        return
    rows = [line.split() for line in problem.close().files[".dat"].splitlines()[1:]]
    assert [int(row[0]) for row in rows if float(row[2]) <= 1e-8] == [problem.evaluations]


def test_calls_of_a_slow_function_overlap_and_stay_within_the_budget():
    together, calls = threading.Barrier(4, timeout=WAIT), []

    def simulator(x):
        calls.append(together.wait())
        return sphere(x)

    problem = own(simulator, 4)
    with ThreadPoolExecutor(6) as pool:
        results = [pool.submit(problem, [0, 0]) for _ in range(6)]
    assert sum(isinstance(result.exception(), Stop) for result in results) == 2
    assert len(calls) == problem.evaluations == 4


def test_closing_waits_for_an_evaluation_under_way():
    started, finish = threading.Event(), threading.Event()
    problem = own(lambda x: (started.set(), finish.wait(WAIT), 1.0)[-1], 5)
    threading.Thread(target=problem, args=([0, 0],)).start()
    started.wait(WAIT)
    threading.Timer(0.02, finish.set).start()
    assert closes_at(problem) == 1
    with pytest.raises(Stop):
        problem([0, 0])


def test_an_error_in_a_thread_is_the_trials_fault():
    problem = own(lambda x: 1 / 0, 5)
    with ThreadPoolExecutor(1) as pool:
        pool.submit(problem, [0, 0])
    assert isinstance(problem.fault, ObjectiveError)


def test_a_solver_that_waits_for_a_stopped_thread_is_given_up(monkeypatch):
    monkeypatch.setattr(gate, "GRACE", 0.01)
    given_up = threading.Event()
    problem = Problem(Recorded(sphere, 2), 1, given_up.set)
    with ThreadPoolExecutor(1) as pool:
        pool.submit(problem, np.zeros((2, 2)))
    assert given_up.wait(WAIT)
    assert problem.evaluations == 1


def test_an_evaluation_never_changes_the_working_folder(monkeypatch):
    problem = built_in("bbob", 5)
    monkeypatch.delattr(os, "chdir")
    problem([0, 0])
    assert closes_at(problem) == 1


def in_a_child(function):
    child = multiprocessing.get_context("fork").Process(target=function)
    child.start()
    child.join(WAIT)
    return child.exitcode


@forks
@pytest.mark.parametrize("name", ["bbob", "fast", "own"])
def test_a_call_in_a_forked_child_fails_there_and_in_the_parent(name):
    problem = PROBLEMS[name](10)
    problem([0, 0])
    assert in_a_child(lambda: None) == 0
    assert problem.fault is None
    assert in_a_child(lambda: problem([1, 1])) == 1
    assert isinstance(problem.fault, Forked)
    assert closes_at(problem) == 1


@forks
def test_a_solver_that_waits_for_a_refused_child_is_given_up(monkeypatch):
    monkeypatch.setattr(gate, "GRACE", 0.01)
    given_up = threading.Event()
    problem = Problem(Recorded(sphere, 2), 10, given_up.set)
    in_a_child(lambda: problem([1, 1]))
    assert given_up.wait(WAIT)
