"""Classes for ioh and the problem that they get, against the real package."""

import copy
import random
from contextlib import suppress
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bbob_arena.solvers.common.ioh_class import as_fmin, is_for_ioh
from bbob_arena.solvers.common.ioh_problem import IohProblem, OptimizationType
from bbob_arena.suites import Problem, Stop
from bbob_arena.suites.registry import suite_named
from support import Recorded, sphere


@pytest.fixture(scope="module")
def ioh():
    return pytest.importorskip("ioh")


def ours(function=8, budget=200):
    return Problem(suite_named("bbob").open(function, 3, 2, seed=1, engine="coco"), budget)


def leaves(thing, path=()):
    """All that a solver can read, by the names that lead to it."""
    if not type(thing).__module__.endswith("ioh_problem"):
        return {path: thing}
    found = {}
    for name in (name for name in dir(thing) if not name.startswith("_")):
        found |= leaves(getattr(thing, name), (*path, name))
    return found


def assert_alike(mine, theirs):
    assert type(mine) is type(theirs)
    if isinstance(mine, float | np.ndarray):
        np.testing.assert_allclose(mine, theirs, rtol=1e-9, strict=True)
    else:
        assert mine == theirs


point = st.lists(st.integers(-6, 6), min_size=3, max_size=3)
batch = st.lists(point, min_size=1, max_size=4)


@given(st.lists(point | point.map(np.float32) | batch | batch.map(np.array), max_size=5))
def test_values_and_attributes_are_those_of_ioh(ioh, calls):
    real, problem = ioh.get_problem(8, 2, 3), ours()
    func = IohProblem(problem)
    for x in calls:
        assert_alike(func(x), real(x))
    found = leaves(func)
    assert found.pop(("meta_data", "name")) == problem.id
    assert callable(found.pop(("record",)))  # our one addition
    assert len(found) == 14
    for path, value in found.items():
        theirs = real
        for name in path:
            theirs = getattr(theirs, name)
        assert_alike(value, theirs)
    problem.close()


def test_our_constants_are_those_of_ioh(ioh):
    mine, theirs = ({x.name: x.value for x in e} for e in (OptimizationType, ioh.OptimizationType))
    assert mine == theirs


class Breeder:
    def __init__(self, budget, dim):
        self.budget, self.dim, self.points = budget, dim, []

    def __call__(self, func):
        lower = func.bounds.lb
        lower += 1  # a copy
        func(np.random.uniform(lower, func.bounds.ub, (5, func.meta_data.n_variables)))
        while (before := func.state).evaluations < self.budget:
            x = before.current_best.x
            x[random.randrange(self.dim)] += np.random.randn() * (1 + before.has_improved)
            func(x)
            self.points.append([*x, *func.bounds.lb, func.state.evaluations - before.evaluations])
            x[:] = 0  # the problem has kept its own


@pytest.mark.parametrize("function", [1, 8, 15, 21])
def test_a_class_makes_the_same_points_under_both(ioh, function):
    def points(func):
        random.seed(5)
        np.random.seed(5)
        (breeder := Breeder(200, 3))(func)
        return breeder.points

    problem = ours(function)
    assert points(IohProblem(problem)) == points(ioh.get_problem(function, 2, 3))
    assert problem.evaluations == 200
    problem.close()


def test_what_tells_the_optimum_in_ioh_is_withheld(ioh):
    real, func = ioh.get_problem(1, 2, 3), IohProblem(Problem(Recorded(sphere, 3), 9))
    value, _ = real([0, 0, 0]), func([0, 0, 0])
    assert value - real.state.current_internal.y == pytest.approx(real.optimum.y)
    for part, names in (
        (func, ["optimum", "log_info"]),
        (func.state, ["current_internal", "current_best_internal"]),
    ):
        for name in names:
            with pytest.raises(AttributeError, match=f"'{name}' would tell the optimum"):
                getattr(part, name)
    with pytest.raises(AttributeError, match=r"no 'reset' here.*bounds, meta_data, state\.$"):
        func.reset()
    assert copy.deepcopy(func) is func and copy.deepcopy(func.state).evaluations == 1


def test_the_final_target_shows_in_the_state():
    func = IohProblem(Problem(Recorded(sphere, 1, target=0), 9))
    func([0])
    assert not func.state.optimum_found and not func.state.final_target_found
    func([1.25])
    assert func.state.optimum_found and func.state.final_target_found


def made(constructor, call="self, func"):
    scope = {}
    exec(f"class A:\n def __init__({constructor}): pass\n def __call__({call}): pass", scope)
    return scope["A"]


@pytest.mark.parametrize(
    ("constructor", "call", "expected"),
    [
        ("self", "self, g", True),
        ("self, dim, budget", "self, g, verbose=False", True),
        ("self, f=0.5, cr=0.9", "self, g", True),
        ("self, n, length=0.0", "self, problem", True),
        ("self, *args, **kwargs", "self, func", True),
        ("self, problem, budget", "self, f", False),
        ("self, objective=sum, budget=9", "self, x", False),
        ("self, p, b", "self, x", False),
        ("self, problem=None, budget=9", "self, x", False),
        ("self, budget, dim", "self, func, x0", False),
    ],
)
def test_a_class_that_may_search_in_its_constructor_stays_an_fmin(constructor, call, expected):
    assert is_for_ioh(cls := made(constructor, call)) is expected
    assert (as_fmin(cls) is not cls) is expected


class Counter:
    def __init__(self, budget=3, dim=10, *, less=0):
        self.count, self.dim = budget - less, dim

    def __call__(self, func):
        while func.state.evaluations < self.count:
            func(np.zeros(self.dim))


class Heir(Counter):
    def __init__(self, step=1, **settings):
        super().__init__(**settings)


@pytest.mark.parametrize(
    ("solver", "count"),
    [(Counter, 9), (Heir, 9), (partial(Heir, less=2), 7), (partial(Counter, budget=4), 4)],
)
def test_the_constructor_gets_what_it_asks_for_and_the_state_begins_anew(solver, count):
    problem = Problem(Recorded(sphere, 2), 99)
    problem([1, 1])
    with suppress(Stop):
        as_fmin(solver)(problem, 9)
    assert problem.evaluations == 1 + count


def test_the_first_point_is_the_best_even_if_its_value_is_infinite():
    func = IohProblem(Problem(Recorded(lambda _: np.inf, 2), 5))
    func([[1, 2], [3, 4]])
    assert func.state.current_best.x.tolist() == [1, 2]


@pytest.mark.parametrize("count", [3, 257, 700])
def test_a_state_that_is_read_late_is_that_of_all_the_points(count):
    points = np.random.default_rng(count).uniform(-5, 5, (count, 2))
    func = IohProblem(Problem(Recorded(sphere, 2), 999))
    values = [func(x) for x in points]
    state = func.state
    assert (state.evaluations, state.has_improved) == (count, np.argmin(values) == count - 1)
    assert (state.current.x.tolist(), state.current.y) == (points[-1].tolist(), values[-1])
    assert state.current_best.x.tolist() == points[np.argmin(values)].tolist()
