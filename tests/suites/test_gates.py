"""Problems with constraints and with two objectives, against cocoex and by hand."""

import os
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from fnmatch import fnmatch
from math import inf

import cocoex
import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

from bbob_arena import Function, InputError
from bbob_arena.suites import BadPoint, Problem, Stop
from bbob_arena.suites._origin import Forked
from bbob_arena.suites.coco.biobjective import FRONT, non_dominated
from bbob_arena.suites.gates import problem_for
from bbob_arena.suites.logs.pairs import PAIRS
from bbob_arena.suites.objective import Borrowed, Trace
from bbob_arena.suites.own.calls import ObjectiveError
from bbob_arena.suites.own.suite import from_objects
from bbob_arena.suites.registry import suite_named
from bbob_arena.suites.suite import ARCHIVING
from support import closes_at


def opened(suite, budget, function=2, dimension=5, instance=1, engine="coco"):
    objective = suite_named(suite).open(function, dimension, instance, seed=0, engine=engine)
    return problem_for(objective, budget)


def own(budget=100, constraints=lambda x: 1 - x[..., 0], optimum=1, **options):
    """A sphere whose best feasible point is (1, 0)."""
    bowl = Function(
        lambda x: (x**2).sum(axis=-1),
        [(-5, 5)] * 2,
        optimum=optimum,
        constraints=constraints,
        **options,
    )
    return problem_for(from_objects(bowl).open(1, 2, 1, seed=0), budget)


@pytest.mark.parametrize(
    ("name", "functions"),
    [
        ("bbob-constrained", (2, 54)),
        ("bbob-biobj", (1, 2, 54)),
        ("bbob-biobj-ext", (3, 79)),
        ("bbob-biobj-mixint", (1, 92)),
    ],
)
def test_the_same_points_give_the_files_of_a_plain_cocoex_loop(
    name, functions, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    cocoex.log_level("error")
    points = np.random.default_rng(1).uniform(0, 3, (60, 10))
    which = (
        f"dimensions: 5,10 instance_indices: 1,3 function_indices: {','.join(map(str, functions))}"
    )
    logger = "bbob" if name == "bbob-constrained" else "bbob-biobj"
    observer = cocoex.Observer(logger, "result_folder: plain algorithm_name: mine")
    logs = {f: {5: [], 10: []} for f in functions}
    for theirs in cocoex.Suite(name, "", which):
        theirs.observe_with(observer)
        f, d, i = theirs.id_triple
        ours = opened(name, 1000, f, d, i, ARCHIVING if "biobj" in name else "coco")
        for block in np.split(points[:, :d], 3):
            assert np.array_equal(ours(block), [theirs(x) for x in block])
            assert np.array_equal(ours(block[0] / 2), theirs(block[0] / 2))
            if theirs.number_of_constraints:
                assert np.array_equal(ours.constraint(block), [theirs.constraint(x) for x in block])
        assert np.array_equal(ours(ours.initial_solution), theirs(theirs.initial_solution))
        for attribute in (
            *("id", "evaluations", "evaluations_constraints", "best_observed_fvalue1"),
            *("number_of_constraints", "number_of_objectives", "number_of_integer_variables"),
            *("lower_bounds", "upper_bounds", "largest_fvalues_of_interest"),
        ):
            assert np.array_equal(getattr(ours, attribute), getattr(theirs, attribute)), attribute
        logs[f][d].append(ours.close())
        theirs.free()
    folder, log_format = tmp_path / "exdata/plain", suite_named(name).info.log_format
    plain = {f.relative_to(folder).as_posix(): f.read_text() for f in folder.rglob("*.*")}
    files = dict(log_format.files("mine", logs.items()))
    assert {path: text for path, text in files.items() if not path.endswith(".front")} == plain
    assert all(any(fnmatch(path, pattern) for pattern in log_format.patterns) for path in files)


def test_each_bi_objective_function_is_the_pair_that_we_name():
    for problem in cocoex.Suite("bbob-biobj-ext", "", "dimensions: 2 instance_indices: 1"):
        parts = tuple(int(part[:3]) for part in problem.name.split("bbob_f")[1:])
        assert PAIRS[problem.id_function] == parts


@pytest.mark.parametrize(
    "make", [own, lambda budget: opened("bbob-constrained", budget, dimension=2)]
)
def test_the_budget_bounds_both_kinds_of_call(make):
    problem = make(10)
    assert problem.constraint(np.ones((3, 2))).shape == (3, problem.number_of_constraints)
    assert problem.constraint([2, 2]).shape == (problem.number_of_constraints,)
    assert problem.constraint(np.empty((0, 2))).shape == (0, problem.number_of_constraints)
    problem(np.ones((4, 2)))
    with pytest.raises(Stop):
        problem.constraint(np.ones((3, 2)))
    with pytest.raises(Stop):
        problem([1, 1])
    assert (problem.evaluations, problem.evaluations_constraints, problem.remaining) == (4, 6, 0)
    log = problem.close()
    assert log.steps == [5] if isinstance(log, Trace) else "\n4 4 " in log.files[".dat"]


@pytest.mark.parametrize("x", [[np.nan, 0], [[0, 0], [inf, 0]], [1, 2, 3], "text"])
def test_a_bad_point_ends_the_trial(x):
    constrained, pair = (opened(s, 9, dimension=2) for s in ("bbob-constrained", "bbob-biobj"))
    for problem, call in (constrained, constrained.constraint), (pair, pair):
        with pytest.raises(BadPoint):
            call(x)
        assert (problem.remaining, type(problem.fault), problem.close()) == (9, BadPoint, None)


@pytest.mark.parametrize(
    "make",
    [own, lambda n: own(n, vectorized=True), lambda n: opened("bbob-constrained", n, dimension=2)],
)
def test_threads_share_the_budget_exactly(make):
    problem, usual = make(301), sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as pool:
            for x in [np.full(2, 2.0), np.full((7, 2), 3.0)] * 30:
                pool.submit(problem, x)
                pool.submit(problem.constraint, x)
    finally:
        sys.setswitchinterval(usual)
    assert (problem.evaluations + problem.evaluations_constraints, problem.fault) == (301, None)
    assert closes_at(problem)


def test_calls_of_slow_constraints_overlap():
    together = threading.Barrier(3, timeout=20)
    problem = own(3, lambda x: together.wait() if x[0] else 0)
    with ThreadPoolExecutor(5) as pool:
        calls = [pool.submit(problem.constraint, [1, 1]) for _ in range(5)]
    assert sum(isinstance(call.exception(), Stop) for call in calls) == 2


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.parametrize("suite", ["bbob-constrained", "bbob-biobj"])
def test_a_forked_child_is_refused(suite):
    problem = opened(suite, 10)
    if not (child := os.fork()):
        try:
            (problem.constraint if problem.number_of_constraints else problem)(np.zeros(5))
        finally:
            os._exit(0)
    os.waitpid(child, 0)
    assert isinstance(problem.fault, Forked)
    problem.close()


def test_the_plain_gate_refuses_what_it_would_miscount():
    objective = suite_named("bbob-constrained").open(1, 2, 1, seed=0)
    with pytest.raises(TypeError, match="constraints"):
        Problem(objective, 10)
    objective.close()


@pytest.mark.parametrize("vectorized", [False, True])
def test_only_feasible_points_count(vectorized):
    problem = own(vectorized=vectorized)
    assert problem([0.75, 0]) == 0.5625
    assert problem.best_observed_fvalue1 == inf
    problem.constraint([[0, 0]] * 2)
    problem([[2, 0], [0.875, 0]])
    assert (problem.best_value, problem.best_observed_solution.tolist()) == (4, [2, 0])
    assert not problem.final_target_hit
    with pytest.raises(Stop):
        problem([[1, 0], [3, 3]])
    assert problem.close() == Trace([2, 4], [4, 6], [4, 1], [0])


def test_without_an_optimum_only_feasible_points_count():
    problem = own(optimum=None)
    for x in [0, 0], [3, 0], [0.5, 0], [2, 0], [0, 0]:
        problem.constraint(x)
        problem(x)
    assert problem.close() == Trace([2, 4], [4, 8], [9, 4], [-1])


@pytest.mark.parametrize(
    ("constraints", "expected"),
    [
        (lambda x: x - 1, [1, 2]),
        (LinearConstraint([[1, 1], [1, -1]], [-inf, 0], [4, 2]), [1, 1, -3]),
        (NonlinearConstraint(lambda x: x[0] * x[1], 7, inf), [1]),
        (NonlinearConstraint(lambda x: x[0], 1, 1), [-1 - 1e-8, 1 - 1e-8]),
        ({"type": "ineq", "fun": lambda x, a: a - x[1], "args": [1]}, [2]),
        ([{"type": "eq", "fun": lambda x: x[0] - 2}, Bounds([0, -inf], inf)], [-1e-8, -1e-8, -2]),
    ],
)
def test_each_form_of_constraint(constraints, expected):
    problem = own(constraints=constraints)
    assert problem.constraint([2, 3]) == pytest.approx(expected, abs=1e-12)
    assert problem.constraint([6, 0]).tolist() == [inf] * len(expected)


@pytest.mark.parametrize(
    "given", ["x > 0", {"type": "less", "fun": abs}, NonlinearConstraint(abs, 2, 1)]
)
def test_what_is_no_constraint_is_refused(given):
    with pytest.raises(InputError, match="constraint"):
        own(constraints=given)


@pytest.mark.parametrize("wrong", [None, True, [1, 2], "text"])
def test_a_constraint_that_gives_no_numbers_fails_the_trial(wrong):
    problem = own(constraints=lambda x: wrong if x[0] else 0.0)
    with pytest.raises(ObjectiveError, match="constraint"):
        problem.constraint([1, 1])
    assert problem.fault


def test_the_log_keeps_a_bounded_sample_of_the_front_and_its_indicator():
    ends = [cocoex.BareProblem("bbob", 1, 2, i).best_parameter() for i in (2, 4)]
    sizes = []
    for budget in 300, 3000:
        problem = opened("bbob-biobj", budget, 1, 2)
        values = problem(np.linspace(*ends, budget))  # the whole Pareto set of two spheres
        log = problem.close()
        sample = np.loadtxt(log.files[".front"].splitlines(), comments="%")
        assert len(sample) == FRONT
        assert sample[[0, -1]] == pytest.approx(values[[0, -1]], abs=0.01)
        assert problem.best_value == pytest.approx(-5 / 6, abs=1 / budget)
        sizes.append(sum(map(len, log.files.values())))
    assert sizes[1] < 1.5 * sizes[0]


def test_non_dominated_agrees_with_its_definition():
    values = np.random.default_rng(1).integers(0, 30, (80, 2)).astype(float)
    kept = {tuple(a) for a in values if not any((b <= a).all() and (b < a).any() for b in values)}
    assert list(map(tuple, non_dominated(values))) == sorted(kept)


@pytest.mark.parametrize("batch", [False, True])
@pytest.mark.parametrize("order", [1, -1])
def test_a_plain_cocoex_problem_has_its_best_feasible_point_in_any_order(order, batch):
    suite = cocoex.Suite("bbob-constrained", "", "dimensions: 2 instance_indices: 1")
    theirs = suite.get_problem(0)
    problem = problem_for(Borrowed(theirs), 100)
    points = np.random.default_rng(1).uniform(-5, 5, (30, 2))
    for x in [points] if batch else points:
        for ask in (problem, problem.constraint)[::order]:
            ask(x)
    least = min(theirs(x) for x in points if theirs.constraint(x).max() <= 0)
    assert min(map(theirs, points)) < least == problem.best_observed_fvalue1
    assert theirs(problem.best_observed_solution) == least
