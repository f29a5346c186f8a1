from functools import partial

import numpy as np
import pytest
from scipy.optimize import differential_evolution

from bbob_arena import Function
from bbob_arena.solvers import adapted, de, nelder_mead, slsqp
from bbob_arena.suites.gates import problem_for
from bbob_arena.suites.own.suite import from_objects
from support import solve, sphere, unit_box

deferred = partial(de.fmin, updating="deferred")
every_adapter = pytest.mark.parametrize("fmin", [slsqp.fmin, nelder_mead.fmin, de.fmin, deferred])


def raised(x):
    return 1000 + sphere(x)


@every_adapter
def test_a_run_reaches_cocos_precision_and_then_a_new_one_starts(fmin):
    once, _ = solve(fmin, raised, 2, 5000, restarts=False)
    assert once.stop == "converged"
    assert once.fun < 1000 + 1e-8
    again, seen = solve(fmin, raised, 2, once.nfev + 3)
    assert again.stop == "budget"
    assert min(seen.values[once.nfev :]) > 1000.01


@every_adapter
def test_restarts_get_out_of_a_region_without_values(fmin):
    def island(x):
        return sphere(x) if sphere(x) < 6 else np.nan

    assert solve(fmin, island, 2, 5000, target=1e-8)[0].stop == "target"


@every_adapter
def test_the_functions_own_error_comes_through(fmin):
    def broken(x):
        raise KeyError("mine")

    with pytest.raises(KeyError, match="mine"):
        solve(fmin, broken, 2, 50)


def test_the_first_simplex_points_into_the_box():
    simplex = nelder_mead.first_simplex(np.array([0.0, 0.875]), 0.25, unit_box(2))
    assert simplex.tolist() == [[0, 0.875], [0.25, 0.875], [0, 0.625]]


def test_de_takes_scipys_options():
    options = [
        {},
        {"strategy": "rand1bin"},
        {"popsize": 5},
        {"mutation": 0.4},
        {"recombination": 0},
    ]
    assert len({tuple(solve(de.fmin, sphere, 3, 80, **o)[1].values) for o in options}) == 5


@pytest.mark.parametrize("updating", ["immediate", "deferred"])
def test_de_evaluates_the_points_of_a_direct_call_of_scipy(updating):
    direct = []
    settings = {"maxiter": 9, "tol": 0, "polish": False, "rng": np.random.default_rng(4)}
    differential_evolution(
        lambda x: direct.append(x.copy()) or sphere(x), [(-5, 5)] * 3, updating=updating, **settings
    )
    _, seen = solve(de.fmin, sphere, 3, 450, rng=4, updating=updating)
    assert np.array_equal(seen.points, direct)


def opened(fun, **options):
    own = Function(fun, [(-5, 5), (-5, 5)], vectorized=True, integrality=[True, False], **options)
    return problem_for(from_objects(own).open(1, 2, 1, seed=1), 6000)


def test_deferred_de_asks_for_a_generation_in_each_call():
    sizes = []
    problem = opened(lambda x: sizes.append(len(x)) or (x * x).sum(axis=1), optimum=0)
    assert (deferred(problem, 6000, rng=1).stop, set(sizes)) == ("target", {30})


def test_deferred_de_takes_constraints_through_the_penalty():
    problem = opened(lambda x: (x * x).sum(axis=1), constraints=lambda x: 1.5 - x[:, 0], optimum=4)
    result = adapted(de.fmin, "penalty")(problem, 6000, rng=1, updating="deferred")
    assert (result.stop, result.x[0]) == ("target", 2)
