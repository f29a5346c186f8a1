"""The fast engine against cocoex: its values, its logs, and its alarm."""

import contextlib
import tempfile
from pathlib import Path

import cocoex
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bbob_arena.solvers import eamd
from bbob_arena.suites import Problem
from bbob_arena.suites.coco import formulas
from bbob_arena.suites.coco.estimated import REACH, FastProblem
from bbob_arena.suites.coco.instance import Instance
from bbob_arena.suites.coco.single import SUITES
from bbob_arena.suites.fast.compiler import kernel, unavailable
from bbob_arena.suites.fast.expression import Expression
from bbob_arena.suites.fast.objective import WARM_UP, Disagreement
from bbob_arena.suites.fast.program import Program
from replays import descent, observed, replayed

pytestmark = [
    pytest.mark.filterwarnings("error"),
    pytest.mark.skipif(bool(unavailable()), reason="Numba is not installed"),
]
every_function = pytest.mark.parametrize("function", range(1, 25))
DIMENSIONS = (2, 3, 5, 10, 20, 40)
counts = st.sets(st.integers(0, 1500), max_size=6)


def formula(function, dimension, instance, suite="bbob"):
    x, p = Expression(dimension), Instance(function, dimension, instance, suite)
    program = Program(kernel(), x, formulas.FUNCTIONS[function](p, x))
    return lambda points: program(points)[0]


@contextlib.contextmanager
def cocos(suite, function, dimension, instance):
    options = f"dimensions: {dimension} function_indices: {function}"
    problems = cocoex.Suite(suite, f"instances: {instance}", options)
    with problems[0] as problem:
        yield problem


def optimum_of(problem):
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        problem._best_parameter("print")
        return np.loadtxt(next(Path().iterdir()))


def assert_formula_agrees(suite, triple, count, rng):
    reach, shape = 5 if suite == "bbob-boxed" else REACH, (count, triple[1])
    with cocos(suite, *triple) as problem:
        radii = np.append(np.geomspace(1, 1e-13, count - 1), 0)[:, None]
        near = (optimum_of(problem) + radii * rng.standard_normal(shape)).clip(-reach, reach)
        points = np.vstack([near, rng.uniform(-5, 5, shape), rng.uniform(-reach, reach, shape)])
        exact = np.array([problem(x) for x in points])
    f_opt = cocoex.BareProblem("bbob", triple[0], 2, triple[2]).best_value()
    error = formulas.error(triple[0])
    assert formula(*triple, suite)(points) == pytest.approx(exact - f_opt, rel=error, abs=error)


@every_function
def test_formulas_agree_with_cocoex(function):
    """A sample: benchmarks/engine_accuracy.py takes the instances of every year."""
    rng = np.random.default_rng(function)
    for dimension in DIMENSIONS:
        for instance in (int(rng.integers(1, 111)), 100_000):
            assert_formula_agrees("bbob", (function, dimension, instance), 30, rng)
    assert_formula_agrees("bbob-boxed", (function, 10, 101), 10, rng)
    assert_formula_agrees("bbob-largescale", (function, 20, 2), 10, rng)
    assert_formula_agrees("bbob-largescale", (function, 80, 100_000), 10, rng)


@pytest.mark.parametrize("function", [11, 23])
def test_formulas_agree_with_cocoex_in_640_dimensions(function):
    assert_formula_agrees("bbob-largescale", (function, 640, 1), 5, np.random.default_rng(1))


@every_function
def test_values_agree_with_cocoex_at_any_distance(function):
    points = np.random.default_rng(1).standard_normal((300, 3)) * np.logspace(0, 200, 300)[:, None]
    points = np.asfortranarray(np.vstack([points, np.zeros(3)]))
    points.flags.writeable = False
    exact = cocoex.BareProblem("bbob", function, 3, 1)(points.copy(order="C"))
    for count in (5, len(points)):
        values = FastProblem(function, 3, 1).many(points[:count])
        assert values == pytest.approx(exact[: len(values)], rel=1e-9, abs=1e-9, nan_ok=True)


def test_most_of_a_batch_is_left_to_the_kernel_even_beside_a_far_point():
    points = np.random.default_rng(1).uniform(-5, 5, (300, 10))
    points[7] = 1e3
    exact = cocoex.BareProblem("bbob", 16, 10, 1)(points)
    assert np.mean(FastProblem(16, 10, 1).many(points) != exact) > 0.3  # in the last bits


def test_cocoex_computes_the_first_few_points_of_a_trial():
    points = np.random.default_rng(1).uniform(-5, 5, (WARM_UP - 1, 10))
    objective, exact = FastProblem(16, 10, 1), cocoex.BareProblem("bbob", 16, 10, 1)(points)
    assert np.array_equal(objective.many(points), exact)
    assert not np.array_equal(objective.many(points), exact)


def test_values_that_cancel_f_opt_are_cocoexs_own():
    instance = next(
        i for i in range(1, 111) if cocoex.BareProblem("bbob", 19, 2, i).best_value() < -300
    )
    points = np.random.default_rng(1).uniform(-8, 8, (20_000, 2))
    exact = cocoex.BareProblem("bbob", 19, 2, instance)(points)
    small = np.abs(exact) < 5
    assert small.sum() > 10
    assert np.array_equal(FastProblem(19, 2, instance).many(points)[small], exact[small])


@pytest.mark.parametrize("edge", [0.05, 0.5, -0.5, 1.5])
def test_the_edges_of_the_step_ellipsoid_are_where_cocoex_has_them(edge):
    p = Instance(7, 10, 1)
    z = np.random.default_rng(1).uniform(-1, 1, (400, 10))
    z[:, 3] = edge
    points = p.x_opt + (z / p.Lambda(10)) @ p.Q
    exact = cocoex.BareProblem("bbob", 7, 10, 1)(points)
    assert FastProblem(7, 10, 1).many(points) == pytest.approx(exact, rel=1e-9)


@pytest.mark.parametrize("dimension", [3, 20])
@pytest.mark.parametrize(("function", "conditioning"), [(17, 10), (18, 1000)])
def test_values_in_the_cusps_of_schaffers_function_are_accurate(function, conditioning, dimension):
    p, rng = Instance(function, dimension, 1), np.random.default_rng(1)
    z = rng.uniform(-1, 1, (400, dimension)) * p.Lambda(conditioning)
    z[:, :2] *= np.geomspace(1, 1e-18, 400)[:, None]
    y = (z / p.Lambda(conditioning)) @ p.Q
    before = y
    for _ in range(200):  # T_asy, inverted
        before = np.where(y > 0, abs(y) ** (1 / (1 + 0.5 * p.ramp * np.sqrt(abs(before)))), y)
    points = p.x_opt + before @ p.R
    bare = cocoex.BareProblem("bbob", function, dimension, 1)
    values = FastProblem(function, dimension, 1).many(points)
    delta, error = bare(points) - bare.best_value(), formulas.error(function)
    assert values - bare.best_value() == pytest.approx(delta, rel=error, abs=error)


@given(
    st.tuples(st.integers(1, 24), st.sampled_from(DIMENSIONS), st.integers(1, 110)),
    st.sampled_from([1, 1e-3, 1e-13]),
    counts,
    counts,
)
def test_logs_are_cocos_however_the_points_are_split(triple, radius, cuts, restarts):
    points = descent(triple, 1500, radius)
    expected = observed(triple, points, restarts)
    assert replayed(FastProblem(*triple), points, cuts, restarts) == expected


@every_function
@pytest.mark.parametrize(("suite", "dimension"), [("bbob-boxed", 5), ("bbob-largescale", 80)])
def test_logs_are_cocos_on_the_other_suites(suite, dimension, function):
    """From outside the box down to the final target, where the optimum's last digits show."""
    triple, count = (function, dimension, 3), 300
    with cocos(suite, *triple) as problem:
        steps = np.random.default_rng(1).standard_normal((count, dimension))
        points = optimum_of(problem) + np.geomspace(5, 1e-12, count)[:, None] * steps
    points.flags.writeable = False
    coco, fast = (SUITES[suite].open(*triple, seed=1, engine=e) for e in ("coco", "fast"))
    assert fast.id == coco.id
    cuts, restarts = (1, 3, WARM_UP + 3, WARM_UP + 9, WARM_UP + 10), (WARM_UP + 30,)
    assert replayed(fast, points, cuts, restarts) == replayed(coco, points, cuts, restarts)


@every_function
@pytest.mark.parametrize(("population", "budget"), [(70, 17_000), (6, 1500)])
def test_logs_are_cocos_where_a_population_converges_and_values_tie(function, population, budget):
    triple, batches = (function, 5, 2), []

    class Kept(FastProblem):
        def many(self, points):
            batches.append(points.copy())
            return super().many(points)

    objective = Kept(*triple)
    problem = Problem(objective, budget)
    result = eamd.fmin(problem, budget, rng=1, shrink=0.1, population=population)
    points = np.vstack(batches)
    assert objective.close() == observed(triple, points)
    assert result.fun == cocoex.BareProblem("bbob", *triple)(points[: result.nfev]).min()


@pytest.mark.parametrize("outside", [False, True])
def test_points_on_the_best_step_of_f7_get_cocoexs_value_without_asking_it(outside):
    """Outside the domain the penalty tilts a step, and cocoex must order its points."""
    triple, rng = (7, 5, 1), np.random.default_rng(1)
    centre = np.array([5.01 if outside else 4.9, 1, 2, 3, 4])
    points = centre + rng.uniform(-1, 1, (3000, 5)) * [1e-11, 1e-6, 1e-6, 1e-6, 1e-6]
    objective, asked = FastProblem(*triple), []
    objective.many(points[:1000])
    exact = objective._evaluate
    objective._evaluate = lambda batch: asked.append(len(batch)) or exact(batch)
    assert np.array_equal(objective.many(points[1000:]), exact(points[1000:]))
    assert bool(asked) == outside
    assert objective.close() == observed(triple, points)


def test_single_points_give_cocos_log():
    triple = (8, 3, 71)
    points = descent(triple, 400, 1e-9)
    assert replayed(FastProblem(*triple), points, range(400)) == observed(triple, points)


@pytest.mark.parametrize("ties", [False, True])
def test_a_wrong_formula_fails_the_trial(monkeypatch, ties):
    points = descent((1, 10, 1), WARM_UP + 30, 0.1)
    problem = Problem(FastProblem(1, 10, 1), 1000)
    problem(points[: WARM_UP - 10])  # by cocoex alone
    monkeypatch.setitem(formulas.FUNCTIONS, 1, lambda p, x: formulas.sphere(p, x) - 1e-6)
    with pytest.raises(Disagreement, match="bbob_f001_i01_d10"):
        problem(points[[-1] * 40] if ties else points[-40:])
    assert isinstance(problem.fault, Disagreement)
