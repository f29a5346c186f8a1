"""When a validation shows less than its numbers suggest."""

from functools import partial
from math import inf

import pytest

import bbob_arena
from bbob_arena import Function, InputError

pytest.importorskip("optuna")


@pytest.fixture
def tune(tmp_path):
    return partial(bbob_arena.tune, trials=2, budget=30, jobs=1, quiet=True, output=tmp_path)


@pytest.fixture
def on_bowl(tune):
    def tuned(solver, optimum=0):
        bowl = Function(lambda x: x @ x, [(-5, 9)] * 2, optimum=optimum, scale=1)
        held = {"instances": "1001-1002", "validation": "2001-2004"}
        return tune(solver, "reach=1,0.01", suite=bowl, **held)

    return tuned


def near(problem, budget, rng, reach=1):
    problem(reach * rng.uniform(4, 5, 2))


def test_runs_that_differ_are_evidence(on_bowl):
    tuning = on_bowl(near)
    assert tuning.better and "The winner is better than the defaults." in str(tuning)


def test_a_validation_that_repeats_the_training_is_none(on_bowl):
    tuning = on_bowl(lambda problem, budget, reach=1: problem([4 * reach, 0]))
    assert tuning.gain > 0 and not tuning.better and tuning.gain_low == -inf
    assert "only repeated" in str(tuning) and "95%" not in str(tuning)


def test_nor_is_one_under_a_wrong_optimum(on_bowl):
    tuning = on_bowl(near, optimum=1)
    assert tuning.gain > 0 and not tuning.better
    assert "No evidence of a gain: a stated optimum is wrong" in str(tuning)


def test_a_gain_from_the_defaults_failures_is_named(on_bowl):
    def fragile(problem, budget, rng, reach=1):
        assert reach < 1
        problem(rng.uniform(1, 1.1, 2))

    assert "the gain rests on their failed trials" in str(on_bowl(fragile))


def test_a_suite_with_few_instances_says_which_are_left(tune):
    pytest.importorskip("pymoo")
    on_biobj = partial(tune, "nsga2", "population=4,8", functions=1, dimensions=2)
    with pytest.raises(InputError, match="leaves out only 11-15"):
        on_biobj(suite="bbob-biobj")
    with pytest.raises(InputError, match="none can be held out"):
        on_biobj(suite="bbob-biobj-mixint", dimensions=5)
    tuning = on_biobj(suite="bbob-biobj", instances="11-13")
    assert tuning.validation == (14, 15) and "no reference value" in str(tuning)
