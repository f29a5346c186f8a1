"""What every solver owes. A solver joins by being registered, once for each of its variants."""

import random
from functools import partial
from typing import Literal, get_args, get_origin

import cocoex
import numpy as np
import pytest

from bbob_arena.solvers._registry import built_in, names
from bbob_arena.suites import InputError
from support import solve, sphere

pytestmark = pytest.mark.filterwarnings("error")


def variants():
    """Each solver with its defaults, and with each other value of an option that names a choice."""
    for name in names():
        fmin = built_in(name)
        yield pytest.param(fmin, id=name)
        for p in fmin.parameters.values():
            choices = get_args(p.kind) if get_origin(p.kind) is Literal else ()
            for value in (not p.default,) if p.kind is bool else choices:
                if value != p.default:
                    variant = partial(fmin, **{p.name: value})
                    yield pytest.param(variant, id=f"{name},{p.name}={value}")


every_solver = pytest.mark.parametrize("fmin", list(variants()))


def assert_sound(result, objective, budget):
    points, values = np.array(objective.points), np.fmin(objective.values, np.inf)
    assert 1 <= result.nfev == len(points) <= budget
    assert np.all((objective.lower <= points) & (points <= objective.upper))
    assert result.fun == values.min()
    assert np.array_equal(result.x, points[values.argmin()])
    assert result.stop
    assert (result.stop == "budget") == (result.nfev == budget)


@every_solver
@pytest.mark.parametrize(("dimension", "budget"), [(1, 300), (2, 1), (2, 7), (3, 701), (12, 450)])
def test_keeps_to_budget_and_bounds_and_returns_the_best_point(fmin, dimension, budget):
    lower = np.linspace(-3, 2, dimension)  # unequal axes, with the optimum outside some of them
    upper = lower + np.linspace(6, 0.5, dimension)
    assert_sound(*solve(fmin, sphere, dimension, budget, lower=lower, upper=upper), budget)


HOSTILE = {
    "flat": lambda x: 1.0,
    "nan": lambda x: np.nan,
    "inf": lambda x: np.inf,
    "half nan": lambda x: np.nan if x[0] > 0 else sphere(x),
    "half inf": lambda x: np.inf if x[1] > 0 else sphere(x),
    "steps": lambda x: np.floor(sphere(x) / 10),
    "huge": lambda x: 1e300 * np.tanh(x[0]),
}


@every_solver
@pytest.mark.parametrize("landscape", HOSTILE)
def test_stays_sane_on_hostile_objectives(fmin, landscape):
    assert_sound(*solve(fmin, HOSTILE[landscape], 2, 400), 400)


@every_solver
def test_repeats_from_its_seed_and_touches_nothing_else(fmin, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    before = repr((np.random.get_state(), random.getstate()))
    first, again, other = (solve(fmin, sphere, 2, 400, rng=seed)[1].points for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)
    assert repr((np.random.get_state(), random.getstate())) == before
    assert capfd.readouterr() == ("", "")
    assert not list(tmp_path.iterdir())


@every_solver
def test_ends_at_the_evaluation_that_hits_the_target(fmin):
    result, objective = solve(fmin, sphere, 2, 5000, target=2.0)
    assert result.stop == "target"
    assert objective.values[-1] <= 2.0 < min(objective.values[:-1], default=np.inf)


@every_solver
def test_does_not_start_at_the_centre(fmin):
    assert np.any(solve(fmin, sphere, 4, 1)[0].x != 0)


@every_solver
def test_runs_on_a_plain_cocoex_problem(fmin):
    suite = cocoex.Suite("bbob", "instances: 1", "dimensions: 3 function_indices: 15")
    problem = suite[0]
    result = fmin(problem, 333, rng=1)
    assert result.nfev == problem.evaluations <= 333
    assert result.fun == problem.best_observed_fvalue1 == problem(result.x)
    problem.free()


@pytest.mark.parametrize("name", names())
def test_refuses_unknown_options_and_senseless_values(name):
    fmin = built_in(name)
    for options in [{"no_such_option": 1}, *({option: "?"} for option in fmin.parameters)]:
        with pytest.raises(InputError, match=next(iter(options))):
            solve(fmin, sphere, 2, 10, **options)
