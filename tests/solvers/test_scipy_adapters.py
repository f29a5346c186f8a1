import numpy as np
import pytest

from bbob_arena.solvers import de, nelder_mead, slsqp
from support import solve, sphere, unit_box

every_adapter = pytest.mark.parametrize("module", [slsqp, nelder_mead, de])


def raised(x):
    return 1000 + sphere(x)


@every_adapter
def test_a_run_reaches_cocos_precision_and_then_a_new_one_starts(module):
    once, _ = solve(module.fmin, raised, 2, 5000, restarts=False)
    assert once.stop == "converged"
    assert once.fun < 1000 + 1e-8
    again, seen = solve(module.fmin, raised, 2, once.nfev + 3)
    assert again.stop == "budget"
    assert min(seen.values[once.nfev :]) > 1000.01


@every_adapter
def test_restarts_get_out_of_a_region_without_values(module):
    def island(x):
        return sphere(x) if sphere(x) < 6 else np.nan

    assert solve(module.fmin, island, 2, 5000, target=1e-8)[0].stop == "target"


@every_adapter
def test_the_functions_own_error_comes_through(module):
    def broken(x):
        raise KeyError("mine")

    with pytest.raises(KeyError, match="mine"):
        solve(module.fmin, broken, 2, 50)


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
