"""`Function` in its user's terms: sign, whole numbers, errors, joint evaluations and the unit."""

import tracemalloc
from contextlib import suppress
from math import inf, nan

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import Bounds

from bbob_arena import Function, InputError
from bbob_arena.solvers import adapted, de, nelder_mead
from bbob_arena.suites import Stop
from bbob_arena.suites.gates import problem_for
from bbob_arena.suites.own.calls import ObjectiveError
from bbob_arena.suites.own.gauge import Gauge, Sample
from bbob_arena.suites.own.suite import from_objects
from bbob_arena.suites.own.tracer import WHOLE, Tracer

pytestmark = pytest.mark.filterwarnings("error")
either_way = pytest.mark.parametrize("vectorized", [False, True])


def opened(fun, budget=100, bounds=((-5, 5), (0.5, 3)), **options):
    suite = from_objects(Function(fun, bounds, name="fit", **options))
    return problem_for(suite.open(1, len(bounds), 1, seed=1), budget)


def first(x):
    return x[..., 0]


@either_way
def test_a_maximum_is_a_minimum_to_solvers(vectorized):
    problem = opened(first, maximize=True, optimum=5, vectorized=vectorized)
    assert problem([[1, 1], [4, 1]]).tolist() == [-1, -4]
    assert (problem([5, 1]), problem.final_target_hit) == (-5, True)
    assert opened(lambda x: -inf, maximize=True)([0, 1]) == inf
    with pytest.raises(ObjectiveError, match="returned inf"):
        opened(lambda x: inf, maximize=True)([0, 1])


@either_way
def test_whole_numbers_stay_within_the_bounds_and_are_kept(vectorized):
    seen = []
    options = {"integrality": [False, True], "constraints": lambda x: seen.append(x) or -x[..., 1]}
    problem = opened(lambda x: seen.append(x) or x.sum(axis=-1), vectorized=vectorized, **options)
    assert problem([[0.25, 2.6], [0.25, 0.5]]).tolist() == [3.25, 1.25]
    assert problem.best_observed_solution.tolist() == [0.25, 1]
    assert all((x[..., 1] % 1 == 0).all() for x in seen)
    assert (problem.integrality.tolist(), problem.number_of_integer_variables) == ([False, True], 0)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"integrality": [1, 0, 1]}, "has 3 items"),
        ({"integrality": [0, 2]}, "True or False"),
        ({"integrality": True, "bounds": [(0.2, 0.8)]}, "no whole number"),
        *(({"scale": scale}, "a positive number") for scale in (0, -1, inf, nan, "1", True)),
        ({"on_error": "skip"}, "'fail' or 'worst'"),
        ({"maximize": "no"}, "True or False"),
    ],
)
def test_bad_terms_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        opened(first, **options)


@either_way
def test_nan_forgiven_errors_and_outside_points_are_worst_and_counted(vectorized):
    def flaky(x):
        if (first(x) > 4).any():
            raise RuntimeError("no mesh")
        return np.where(first(x) < 0, nan, first(x))

    problem = opened(flaky, on_error="worst", vectorized=vectorized)
    values = problem([[5, 1], [-1, 1], [2, 1], [-2, 1], [0, 9]])
    assert values.tolist() == [inf, inf, 2, inf, inf]
    assert problem.incidents[:3] == (2, 1, 1) and "no mesh" in problem.incidents.first
    assert problem.close().values == [2]


def test_a_constraint_that_fails_is_broken():
    def limits(x):
        return nan if x[0] < -2 else [-1 / float(x[0]), -1]  # it raises at the centre

    problem = opened(first, constraints=limits, on_error="worst")
    assert problem.constraint([[0, 1], [-3, 1], [1, 1]]).tolist() == [[inf] * 2] * 2 + [[-1] * 2]
    assert problem.incidents[:3] == (1, 1, 0)


@pytest.mark.parametrize("fun", [lambda x: nan, lambda x: 1 / 0])
def test_a_function_that_gives_nothing_else_fails(fun):
    problem = opened(fun, on_error="worst")
    problem([[1, 1], [2, 2]])
    with pytest.raises(ObjectiveError, match="gave a number nowhere"):
        problem.close()


@given(st.floats(-1e6, 1e6), st.floats(1e-3, 1e6))
def test_the_rounding_of_float32_is_forgiven_and_no_more(low, width):
    problem = opened(first, bounds=[(low, low + width)])
    ends = np.array([[low], [low + width]])
    values = problem(ends.astype(np.float32))
    assert (low <= values).all() and (values <= low + width).all()
    beyond = 1e-6 * abs(ends).max() + 1e-3 * width
    assert problem(ends + np.array([[-beyond], [beyond]])).tolist() == [inf, inf]
    assert problem.incidents.outside == 2


def test_the_stop_follows_the_scale_and_ignores_a_value_beyond_the_optimum():
    problem = opened(first, optimum=0, scale=1e6)
    assert (problem([0.02, 1]), problem.final_target_hit) == (0.02, False)
    assert (problem([0.005, 1]), problem.final_target_hit) == (0.005, True)
    problem = opened(first, optimum=0)
    problem([[-1, 1], [0, 1], [-2, 1]])
    assert (problem.best_value, problem.final_target_hit) == (-2, False)


@given(
    st.lists(st.tuples(st.booleans(), st.lists(st.integers(0, 4), min_size=1, max_size=4))),
    st.integers(1, 12),
    st.booleans(),
)
def test_a_joint_design_costs_one_evaluation_in_any_order(calls, budget, vectorized):
    options = {"constraints": lambda x: -x[..., 1], "joint": True, "vectorized": vectorized}
    problem = opened(first, budget, **options)
    asked, cost = np.zeros((5, 2), int), 0
    with suppress(Stop):
        for constraints, designs in calls:
            for design in designs:
                asked[design, int(constraints)] += 1
            cost = asked.max(axis=1).sum()
            (problem.constraint if constraints else problem)([[design, 1] for design in designs])
            assert cost <= budget
        assert problem.remaining == budget - cost
    assert problem.evaluations + problem.evaluations_constraints == min(cost, budget)
    assert problem.refused == (cost > budget)


@pytest.mark.parametrize("bounds", [[(-5, 5), (0.5, 3)], [(-5, 5), (0.5, 3), (1, 1)]])
def test_the_penalty_spends_a_joint_budget_on_designs_and_calls_each_part_once(bounds):
    calls = []
    options = {"constraints": lambda x: calls.append("g") or 1 - x[0], "joint": True}
    problem = opened(lambda x: calls.append("f") or x @ x, 200, bounds, **options)
    calls.clear()
    adapted(de.fmin, "penalty")(problem, 200, rng=1)
    assert problem.evaluations == calls.count("f") == calls.count("g") == 200


def test_a_built_in_solvers_tolerance_is_in_units_of_the_scale():
    def spent(unit):
        problem = opened(lambda x: unit * ((x - 1) @ (x - 1) + 1), 5000, scale=unit)
        return nelder_mead.fmin(problem, 5000, rng=1, restarts=False).nfev

    assert 50 < spent(2.0**-40) == spent(1) == spent(2.0**30) < 5000


@given(st.integers(-30, 30), st.sampled_from([0, 1, -3e9]))
def test_the_sampled_scale_follows_the_unit(power, level):
    def scale(unit):
        own = Function(lambda x: unit * (level + (x - 1) @ (x - 1)), [(-5, 5)] * 2)
        return from_objects(own).sample(1, 2).scale

    assert scale(10.0**power) == pytest.approx(10.0**power * scale(1), rel=1e-12)
    assert 1e-8 * scale(1) >= np.spacing(abs(level))


def test_a_gauge_by_hand():
    sample = Sample([-500, *range(-16000, 0, 1000)], [True] * 17)  # its quartiles are 7,500 apart
    gauge = Gauge(-1, None, None, sample).knowing(-20_000)
    assert (gauge.optimum, gauge.scale, gauge.initial, gauge.typical) == (20_000, 100, 195, 115)
    assert gauge.values(gauge.errors([-19_000, inf])).tolist() == [19_000, -inf]
    stated = Gauge(-1, 19_000, None, sample)
    assert (stated.knowing(-19_000).refuted, stated.knowing(-19_001).optimum) == (False, 19_001)
    assert stated.stop_suits and not Gauge(1, -3e9, None, sample).stop_suits


@pytest.mark.parametrize("least", [None, 0.0])
def test_a_thinned_trace_keeps_round_counts_and_targets(least):
    steps = np.arange(1, 200_001)
    values, tracer = 1e3 * np.exp(-steps / 9000), Tracer(least, 1.0)
    for step, value in zip(steps.tolist(), values.tolist(), strict=True):
        tracer.improve(step, step, value)
    kept = np.array(tracer.trace.steps)
    assert len(kept) < 2 * WHOLE and tracer.trace.values == values[kept - 1].tolist()
    assert {*range(1, WHOLE), *range(2010, 10_000, 10), *range(100_000, 200_001, 1000)} <= {*kept}
    for target in 10 ** (np.arange(10, -30, -1) / 5):
        exact, found = steps[values <= target][0], kept[values[kept - 1] <= target][0]
        assert exact <= found <= (exact if least == 0 else 1.01 * exact)


def test_memory_stays_bounded_while_every_evaluation_improves():
    problem, size = opened(first, 10**6, [(0, 1)], vectorized=True), 1000
    points = np.linspace(1, 0.5, 100 * size).reshape(100, size, 1)
    tracemalloc.start()
    for batch in points:
        problem(batch)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10**6 and problem.close().values[-1] == 0.5  # all of them would take 8 MB


@pytest.mark.parametrize(
    "bounds", [([-5, -5], [5, 5]), np.array([[0, 0], [1, 1]]), ([3, 0], [4, 1]), ([0] * 4, [1] * 4)]
)
def test_lower_and_upper_are_refused_with_both_forms(bounds):
    with pytest.raises(InputError, match=r"you mean \(lower, upper\), write .* or scipy.*Bounds"):
        Function(sum, bounds)


def test_scipys_bounds_may_stand_for_all_variables_or_fix_them():
    own = Function(sum, Bounds(-5, 5), dimensions=[2, 3])
    assert vars(own).keys() == vars(Function(sum, (-5, 5), dimensions=[2, 3], retests=0)).keys()
    assert (own.bounds.tolist(), own.dimensions) == ([-5, 5], (2, 3)) and "retests" not in vars(own)
    assert Function(sum, Bounds(-5, 5), dimensions=1).bounds.tolist() == [[-5, 5]]
    assert Function(sum, Bounds([1, 2], [1, 2])).bounds.tolist() == [[1, 1], [2, 2]]
