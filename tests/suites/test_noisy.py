"""bbob-noisy: COCO's functions and models of noise, with a stream for each trial."""

from itertools import count
from random import Random
from types import SimpleNamespace

import cocoex
import numpy as np
import pytest

from bbob_arena.suites.coco.instance import normal, uniform
from bbob_arena.suites.coco.noisy import base_of, noisy
from bbob_arena.suites.coco.single import SUITES
from bbob_arena.suites.suite import Suite
from replays import descent

SUITE = SUITES["bbob-noisy"]


def cocos_stream():
    """The numbers that a new cocoex suite draws: each is the first of the next seed."""
    uniforms, normals = count(31), count(31)
    return SimpleNamespace(
        random=lambda: uniform(1, next(uniforms)).item(),
        gauss=lambda: normal(1, next(normals)).item(),
    )


@pytest.mark.parametrize(("dimension", "instance"), [(2, 1), (10, 13)])
def test_from_cocos_random_numbers_come_cocoexs_values(dimension, instance):
    for index, function in enumerate(SUITE.info.functions, 1):
        points = descent((base_of(function), dimension, instance), 40, 0.03)
        points[:3] *= 3  # well outside the box
        options = f"dimensions: {dimension} function_indices: {index}"
        suite = cocoex.Suite("bbob-noisy", f"instances: {instance}", options)
        theirs, ours = suite[0], noisy(function, dimension, instance, cocos_stream())
        expected = [theirs(x) for x in points]
        theirs.free()
        assert [ours(x) for x in points] == pytest.approx(expected, rel=1e-7), function


def trial(seed, function=107):
    objective = SUITE.open(function, 2, 1, seed=seed)
    return objective.many(np.ones((2000, 2))).tolist(), objective.close()


def test_trials_share_no_noise_and_each_repeats_under_its_seed():
    (first, log), (second, same_log), (again, _) = trial(1), trial(2), trial(1)
    assert not set(first) & set(second)
    assert first == again
    assert log == same_log  # it holds noise-free values


@pytest.mark.filterwarnings("error")
def test_a_point_far_away_raises_nothing():
    for function in SUITE.info.functions:
        assert not noisy(function, 2, 1, Random(1))(np.array([1e200, -1e200])) < 1e100


def test_the_initial_error_is_the_one_that_the_observer_logs():
    for function in range(101, 131, 3):
        logged = Suite.initial_error(SUITE, function, 5, 2)
        assert SUITE.initial_error(function, 5, 2) == pytest.approx(logged, rel=1e-9)
