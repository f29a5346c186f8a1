"""A vectorised `Function` gives in batches what it gives point by point."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from math import nan

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bbob_arena import Function
from bbob_arena.suites import Stop
from bbob_arena.suites.gates import problem_for
from bbob_arena.suites.own.calls import ObjectiveError
from bbob_arena.suites.own.suite import from_objects

pytestmark = pytest.mark.filterwarnings("error")


def bowl(x):
    return np.where(x[..., 1] == 2, nan, (x * x).sum(axis=-1))


def limits(x):
    return np.stack([x[..., 0] - 1, np.where(x[..., 0] == -2, nan, -1 - x[..., 1])], axis=-1)


KINDS = [{}, {"constraints": limits}, {"constraints": limits, "joint": True}]
every_kind = pytest.mark.parametrize("kind", KINDS, ids=["plain", "constrained", "joint"])
# Few values, so that points recur. 3 + 1e-9 is moved onto the bound, and 4 lies outside.
coordinates = st.sampled_from([-3, -2, -1.5, -0.25, 0, 0.5, 1, 2, 3 + 1e-9, 4])
batches = st.lists(st.tuples(coordinates, coordinates), min_size=1, max_size=8)


def opened(budget, fun=bowl, **options):
    own = Function(fun, [(-3, 3), (-3, 3)], name="bowl", **options)
    objective, told = from_objects(own).open(1, 2, 1, seed=1), []
    objective.on_best = told.append
    return problem_for(objective, budget), told


def outcome(calls, budget, vectorized, **options):
    problem, told = opened(budget, vectorized=vectorized, **options)
    answers, trace = [], None
    with suppress(Stop):
        for points, side in calls:
            ask = problem.constraint if side == "g" and problem.number_of_constraints else problem
            answers.append(ask(points).tolist() if vectorized else [ask(x) for x in points])
    with suppress(ObjectiveError):  # if it gave nothing but NaN
        trace = problem.close()
    found = {
        "answers": [np.array(answer).tolist() for answer in answers],
        "counts": (problem.evaluations, problem.evaluations_constraints, problem.constraint_calls),
        "best": (problem.best_value, problem.best_observed_solution.tobytes(), told[-1:]),
        "trace": trace and (trace.calls, trace.values, trace.constraints),
        "steps": trace and trace.steps,
        "incidents": problem.incidents[:3],
    }
    if problem.joint:  # a batch settles its charges at once, and a recurring point is computed anew
        del found["steps"], found["incidents"]
        found["best"] = found["best"][:2]
    if problem.final_target_hit:  # the whole batch was computed by then
        found.pop("incidents", None)
        found["counts"] = found["counts"][: 1 if problem.joint else 3]
    return found


@every_kind
@settings(max_examples=100, derandomize=True, deadline=None)
@given(
    calls=st.lists(st.tuples(batches, st.sampled_from(["f", "g", "fg", "gf"])), max_size=4),
    budget=st.integers(1, 50),
    optimum=st.sampled_from([None, 0, 0.25]),
    integrality=st.sampled_from([None, [True, False]]),
)
def test_batches_equal_single_points(kind, calls, budget, optimum, integrality):
    calls = [(points, side) for points, sides in calls for side in sides]
    options = kind | {"optimum": optimum, "integrality": integrality}
    assert outcome(calls, budget, True, **options) == outcome(calls, budget, False, **options)


def test_a_batch_logs_each_feasible_improvement_up_to_the_target():
    problem, told = opened(100, vectorized=True, constraints=limits, optimum=0)
    with pytest.raises(Stop):
        problem([[1, 3], [1.5, 0], [0, 4], [1, 3], [-1.5, 1], [0, 0], [0, 0]])
    trace = problem.close()
    assert (trace.calls, trace.values, trace.constraints) == ([1, 5, 6], [10, 3.25, 0], [-1, -1])
    assert (problem.evaluations, len(told)) == (6, 1)


def test_the_best_point_is_the_traces_even_if_a_constraint_wavers():
    values, limit = iter([2.0, 1.0]), [-1.0]
    problem, _ = opened(9, lambda x: next(values), constraints=lambda x: limit[0])
    problem([1, 1])
    limit[0] = 1.0
    problem([1, 1])
    assert [problem.best_value] == problem.close().values == [2]


def test_a_solver_may_change_the_constraints_values_that_it_is_given():
    problem, _ = opened(9, vectorized=True, constraints=limits, joint=True)
    points = np.array([[2.0, 0], [1, 3]])
    problem.constraint(points)[:] = -1
    problem(points)
    assert problem.best_value == 10


@every_kind
def test_threads_with_batches_of_many_sizes_spend_the_budget_exactly(kind):
    problem, _ = opened(3000, vectorized=True, **kind)

    def search(seed):
        rng = np.random.default_rng(seed)
        with suppress(Stop):
            while True:
                points = rng.uniform(-3, 3, (rng.integers(1, 60), 2))
                assert np.array_equal(problem(points), bowl(points))

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(search, range(4)))
    assert problem.evaluations == 3000
    assert problem.close().values[-1] == problem.best_value == bowl(problem.best_observed_solution)
