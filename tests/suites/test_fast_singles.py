"""Single points on the fast engine: the compiled call and Python's path, under the same tests."""

import gc
import inspect
import multiprocessing
import pickle
import signal
import sys
import weakref
from functools import partial
from multiprocessing.pool import ThreadPool

import cocoex
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bbob_arena
from bbob_arena.solvers import slsqp
from bbob_arena.suites import BadPoint, Problem, Stop
from bbob_arena.suites._origin import Forked
from bbob_arena.suites.coco import formulas
from bbob_arena.suites.coco.estimated import FastProblem, formula
from bbob_arena.suites.coco.single import SUITES
from bbob_arena.suites.errors import InputError
from bbob_arena.suites.fast import expression as e
from bbob_arena.suites.fast import objective as fast
from bbob_arena.suites.fast import singles
from bbob_arena.suites.fast.compiler import kernel, unavailable
from bbob_arena.suites.fast.objective import Disagreement, FastObjective, Formula
from bbob_arena.suites.logs.logger import Logged, Logger
from replays import descent, observed
from support import closes_at

pytestmark = pytest.mark.skipif(bool(unavailable()), reason="Numba is not installed")
posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no fork and no timer")
WARM_UP = 20


class InPython(Problem):
    """A subclass gets no shortcut."""


both_paths = pytest.mark.parametrize("gate", [Problem, InPython])


@pytest.fixture(autouse=True, scope="module")
def _short_warm_up():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(fast, "WARM_UP_SINGLES", WARM_UP)
        yield


def uniform(count, dimension, seed=1):
    return np.random.default_rng(seed).uniform(-5, 5, (count, dimension))


def warm(gate, budget=10**9, function=16, dimension=3):
    """A problem after 101 evaluations, of which the next few are not due."""
    problem = gate(FastProblem(function, dimension, 1), budget)
    for x in uniform(101, dimension, seed=0):
        problem(x)
    return problem


def trial(problem, points, restarts=()):
    values = []
    for count, x in enumerate(points):
        if problem.final_target_hit:
            break
        if count in restarts:
            problem.signal_restart()
        values.append(problem(x))
    best = problem.best_value, problem.best_observed_solution.tolist()
    return values, best, problem.evaluations, problem.close()


def python_frames(problem, points):
    events = []
    sys.setprofile(lambda frame, event, _: events.append(event))
    try:
        for x in points:
            problem(x)
    finally:
        sys.setprofile(None)
    return events.count("call")


def assert_same_alone(formula, points):
    dimension = points.shape[1]
    program = formula.point_program(kernel(), dimension)
    alone = singles.Singles(program, Logger("any", 1, dimension, 1, 0.0), 0.0, 0.0)
    together = formula.program(kernel(), dimension)(points)[0]
    np.testing.assert_array_equal([alone.judge(x, 0.0)[0] for x in points], together)


@pytest.mark.parametrize("function", range(1, 25))
def test_an_estimate_is_the_same_alone_and_in_a_batch(function):
    for suite, dimension in ("bbob", 2), ("bbob", 20), ("bbob-largescale", 80):
        points = uniform(30, dimension) * np.linspace(0.1, 2.2, 30)[:, None]
        assert_same_alone(formula(suite, function, 1), points)


@given(st.integers(2, 100), st.integers(2, 40), st.floats(0, 1), st.integers(0, 99))
def test_so_it_is_with_any_matrix_and_slice(dimension, rows, density, seed):
    rng = np.random.default_rng(seed)
    m = rng.normal(size=(rows, dimension)) * (rng.random((rows, dimension)) < density)

    def value(x):
        z = m @ x
        return e.product(e.cos_turns(z[1:] - z[:1])) + e.largest(z) * e.norm2(x[seed % dimension :])

    assert_same_alone(Formula(value, 0.0, "none"), uniform(5, dimension, seed))


@given(
    st.tuples(st.integers(1, 24), st.sampled_from([2, 5, 10]), st.integers(1, 110)),
    st.sampled_from([1, 1e-3, 1e-13]),
    st.sets(st.integers(1, 600), max_size=3),
)
def test_both_paths_give_the_same_values_and_cocos_log(triple, radius, restarts):
    points = descent(triple, 600, radius)
    direct = trial(Problem(FastProblem(*triple), 600), points, restarts)
    assert direct == trial(InPython(FastProblem(*triple), 600), points, restarts)
    assert direct == trial(Problem(FastProblem(*triple), 600), points.tolist(), restarts)
    values, best, count, log = direct
    exact = cocoex.BareProblem("bbob", *triple)(points[:count])
    assert log == observed(triple, points, restarts)
    assert best == (exact.min(), points[exact.argmin()].tolist())
    assert np.array_equal(np.minimum.accumulate(values), np.minimum.accumulate(exact))
    assert values == pytest.approx(exact, rel=1e-9, abs=1e-9)


@both_paths
def test_a_reference_in_python_with_checkpoints_gives_the_log_that_it_gives_alone(gate):
    def evaluate(points):
        return (points**2).sum(axis=1) + 100

    arguments = evaluate, [-5] * 30, [5] * 30
    settings = {"suite": "any", "function": 1, "instance": 1, "optimum": 100.0}
    settings["checkpoints"] = (77, 333)
    estimated = FastObjective(
        Formula(lambda x: e.norm2(x) + 100, 1e-12, "NumPy"), *arguments, **settings
    )
    points = uniform(900, 30) * np.geomspace(1, 1e-6, 900)[:, None]
    expected = trial(Problem(Logged(*arguments, **settings), 900), points)
    assert trial(gate(estimated, 900), points)[1:] == expected[1:]


def test_a_usual_call_runs_no_python_whatever_the_arrays_layout():
    x = uniform(1, 3)[0]
    frozen = x.copy()
    frozen.flags.writeable = False
    kinds = [x, frozen, x.repeat(2)[::2], x[::-1].copy()[::-1], pickle.loads(pickle.dumps(x))]
    assert python_frames(warm(Problem), kinds) == 0 < python_frames(warm(InPython), kinds)


@both_paths
def test_every_form_of_a_point_has_one_value(gate):
    problem, x = warm(gate), np.array([1.0, -2.0, 3.0])
    unaligned = np.frombuffer(b"\0" + x.tobytes(), offset=1)
    kinds = [x.astype(kind) for kind in (">f8", "f4", "i8")]
    kinds += [x.tolist(), x.repeat(2)[::2], x[::-1].copy()[::-1], unaligned, np.ma.array(x)]
    values = [*map(problem, kinds), problem(x=x), type(problem).__call__(problem, x)]
    assert set(values) == {problem(x)} == {Problem.__call__(problem, x)}
    assert {type(value) for value in values} == {float}
    assert list(inspect.signature(problem).parameters) == ["x"]
    assert isinstance(problem, Problem)
    with pytest.raises(TypeError):
        problem(x, x)
    assert closes_at(problem) == 101 + len(values) + 2


@both_paths
@pytest.mark.parametrize(
    "x", [[np.nan, 0, 0], [0, 0, -np.inf], [0.0] * 2, [0.0] * 4, [[0.0]] * 3, 1.0, [1j, 0, 0]]
)
def test_a_bad_point_ends_the_trial_and_is_not_counted(gate, x):
    problem = warm(gate)
    with pytest.raises(BadPoint):
        problem(np.array(x))
    with pytest.raises(Stop):
        problem(np.zeros(3))
    assert closes_at(problem) == 101


@both_paths
@pytest.mark.parametrize("end", ["budget", "target", "close"])
def test_nothing_is_counted_after_the_end(gate, end):
    problem = warm(gate, 103 if end == "budget" else 999)
    call = problem.__call__
    problem(np.zeros(3))
    optimum = cocoex.BareProblem("bbob", 16, 3, 1).best_parameter()
    problem(np.array(optimum) if end == "target" else np.ones(3))
    if end == "close":
        problem.close()
    for way in problem, call:
        with pytest.raises(Stop):
            way(np.zeros(3))
    assert closes_at(problem) == 103


@both_paths
@pytest.mark.parametrize("slots", [2048, 4])
@pytest.mark.parametrize("function", [5, 7, 16])
def test_a_point_and_a_plateau_keep_their_values_as_the_best_moves_on(
    monkeypatch, gate, slots, function
):
    monkeypatch.setattr(singles, "SLOTS", slots)  # few, so that they fill up
    points = descent((function, 5, 1), 900, 0.5)
    if function == 5:  # beyond the optimum's side of the box, a coordinate has no effect
        beyond = np.array(cocoex.BareProblem("bbob", 5, 5, 1).best_parameter())
        points[:, 0], points[:, 1] = 1.1 * beyond[0], 0.0
    twins = points + {5: [0.1, 0, 0, 0, 0], 7: 1e-9, 16: 0.0}[function]
    exact = cocoex.BareProblem("bbob", function, 5, 1)
    level = exact(points) == exact(twins)
    assert level.mean() > 0.5
    problem = gate(FastProblem(function, 5, 1), 9999)
    first, again = (np.array([problem(x) for x in each]) for each in (points, twins))
    assert np.array_equal(first[level], again[level])
    assert slots == 4 or function != 16 or np.mean(first != exact(points)) > 0.3


@both_paths
def test_a_wrong_formula_fails_the_trial(monkeypatch, gate):
    best = descent((1, 3, 1), 2, 1e-2)[-1]
    monkeypatch.setitem(formulas.FUNCTIONS, 1, lambda p, x: formulas.sphere(p, x) - 1e-6)
    problem = gate(FastProblem(1, 3, 1), 999)
    for _ in range(WARM_UP):
        problem(best)
    with pytest.raises(Disagreement, match="bbob_f001_i01_d03"):
        problem(best)
    assert isinstance(problem.fault, Disagreement)
    assert problem.evaluations == WARM_UP


@both_paths
def test_threads_spend_exactly_the_budget(gate):
    problem, usual = warm(gate, 6001), sys.getswitchinterval()
    points = descent((16, 3, 1), 6000, 1e-2)
    calls = [(x, x, x.tolist(), np.array([x] * 6))[i % 4] for i, x in enumerate(points)]
    values = []
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPool(4) as pool, pytest.raises(Stop):
            pool.map_async(lambda x: values.append(np.min(problem(x))), calls, 20).get(30)
    finally:
        sys.setswitchinterval(usual)
    assert (closes_at(problem), problem.fault) == (6001, None)
    exact = cocoex.BareProblem("bbob", 16, 3, 1)(problem.best_observed_solution)
    assert problem.best_value == exact <= min(values)


@posix
@both_paths
def test_a_call_in_a_forked_child_fails_there_and_in_the_parent(gate):
    problem = warm(gate)
    child = multiprocessing.get_context("fork").Process(target=problem, args=(np.ones(3),))
    child.start()
    child.join(30)
    assert child.exitcode == 1
    assert isinstance(problem.fault, Forked)


@posix
@both_paths
def test_ctrl_c_gets_through_and_the_log_can_be_closed(gate):
    problem, x = warm(gate), np.ones(3)
    usual = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.01)
            while True:
                problem(x)
    finally:
        signal.signal(signal.SIGVTALRM, usual)
    assert problem.fault is None
    assert problem.evaluations > 101
    assert problem.close()


@pytest.mark.parametrize("suite", ["bbob", "bbob-boxed", "bbob-largescale"])
def test_a_signal_during_the_references_call_is_not_lost(suite):
    problem = Problem(FastProblem(3, 20, 1, suite), 10**9)
    for x in uniform(101, 20):
        problem(x)
    best = problem.best_observed_solution
    entered = []

    def interrupt(frame, event, _):  # a handler can run wherever Python code does
        if event == "call":
            entered.append(frame)
            raise KeyboardInterrupt

    interrupted = False
    sys.setprofile(interrupt)
    try:
        problem(best)
    except KeyboardInterrupt:
        interrupted = True
    finally:
        sys.setprofile(None)
    assert interrupted == bool(entered) == (suite != "bbob")


def test_a_solver_in_c_lets_python_handle_signals_between_two_lines_of_the_log():
    problem = warm(Problem, function=1, dimension=2)
    points = uniform(10**5, 2)
    problem(points)  # the next line is due at 112,201
    assert python_frames(problem, points[:5000]) > 0


def test_calls_leak_nothing_and_a_closed_problem_is_freed_at_once():
    problem, points = warm(Problem, function=1), list(descent((1, 3, 1), 20_000, 1e-2))
    gc.collect()
    blocks, references = sys.getallocatedblocks(), sys.getrefcount(points[-1])
    for x in points:
        problem(x)
    del x
    assert sys.getallocatedblocks() - blocks < 500  # the lines of the log
    afterwards = sys.getrefcount(points[-1])
    assert afterwards == references
    problem.close()
    gone = weakref.ref(problem)
    del problem
    assert gone() is None


def test_the_values_are_the_same_where_python_allows_no_shortcut(monkeypatch):
    points = uniform(200, 3)
    expected = trial(warm(Problem), points)
    monkeypatch.setattr(singles, "_is_usual_python", lambda: False)
    problem = warm(Problem)
    assert type(problem) is Problem
    assert trial(problem, points) == expected


def test_a_patch_of_the_class_sees_every_call(monkeypatch):
    seen, call = [], Problem.__call__
    monkeypatch.setattr(Problem, "__call__", lambda self, x: seen.append(x) or call(self, x))
    assert warm(Problem).evaluations == len(seen)


@pytest.mark.parametrize("engine", ["batches", "fast"])
def test_cocoex_computes_single_points_on_batches_and_without_numba(monkeypatch, engine):
    if engine == "fast":
        monkeypatch.setattr(fast, "kernel", lambda: None)
    problem, points = (
        Problem(SUITES["bbob"].open(16, 10, 1, seed=0, engine=engine), 999),
        uniform(300, 10),
    )
    exact = cocoex.BareProblem("bbob", 16, 10, 1)(points)
    assert np.array_equal([problem(x) for x in points], exact)
    assert np.array_equal(problem(points), exact) == (engine == "fast")


@pytest.mark.parametrize("function", [10, 16])
def test_a_solver_that_takes_finite_differences_has_the_trial_that_cocoex_gives(function):
    logs = []
    for engine in "coco", "fast":
        problem = Problem(SUITES["bbob"].open(function, 5, 1, seed=0, engine=engine), 500)
        slsqp.fmin(problem, 500, rng=1)
        logs.append(problem.close())
    assert logs[0] == logs[1]


def test_a_timeout_ends_a_trial_of_single_points_and_keeps_its_count(tmp_path):
    def fmin(problem, budget):
        x = problem.initial_solution
        while True:
            problem(x)

    one = {"functions": 1, "dimensions": 2, "instances": 1, "no_baseline": True, "no_report": True}
    (trial,) = bbob_arena.run(fmin, budget=10**11, timeout=0.3, output=tmp_path, **one).trials
    assert trial.status == "timeout"
    assert trial.evaluations > 1024


def test_replay_takes_the_engine_batches_on_cocos_suites_only():
    replay = partial(bbob_arena.replay, "one-plus-one", function=16, dimension=5, instance=1)
    best = [replay(budget=300, engine=engine).best_value for engine in ("batches", "coco")]
    assert best[0] == best[1]
    with pytest.raises(InputError, match="'batches' does not have"):
        replay(suite="bbob-mixint", engine="batches")
