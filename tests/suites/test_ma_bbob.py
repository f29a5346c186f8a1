"""The suite ma-bbob, against ioh."""

from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bbob_arena
from bbob_arena.suites import ma_bbob
from bbob_arena.suites.errors import InputError
from bbob_arena.suites.gates import problem_for
from bbob_arena.suites.registry import suite_named
from reports import experiment, methods, prose, report, table

ioh = pytest.importorskip("ioh")
INFO = ma_bbob.SUITE.info


def opened(dimension, instance, budget=1000, seed=1):
    return problem_for(suite_named("ma-bbob").open(1, dimension, instance, seed=seed), budget)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    st.sampled_from(INFO.dimensions),
    st.sampled_from([1, 100, 1001, 2015, INFO.last_instance]) | st.integers(1, INFO.last_instance),
)
def test_the_values_are_those_of_ioh_inside_and_outside_the_box(dimension, instance):
    ours, theirs = opened(dimension, instance), ioh.problem.ManyAffine(instance, dimension)
    points = np.random.default_rng(instance).uniform(-7, 7, (dimension, dimension))
    expected = [theirs(x.tolist()) for x in points]
    assert [ours(x) for x in points] == expected
    assert ours(np.asfortranarray(points)).tolist() == expected
    assert ours(points[:1]).tolist() == expected[:1]
    assert ours(points[:0]).shape == (0,)
    assert {*ours.lower_bounds, *ours.upper_bounds} == {-5, 5}

    assert not ours.final_target_hit
    assert ours(theirs.optimum.x) == theirs.optimum.y < 1e-10
    assert ours.final_target_hit
    assert INFO.log_format.final_error(ours.close()) == 0


def test_the_last_instance_is_still_made_of_cocos_functions():
    point = np.array([1.0, -2.0])
    for function, part in enumerate(ioh.problem.ManyAffine(INFO.last_instance, 2).sub_problems, 1):
        coco = suite_named("bbob").open(function, 2, INFO.last_instance, seed=0)
        assert part(point) == pytest.approx(coco.one(point))
        coco.close()


def test_a_nan_far_outside_the_box_leaves_the_best_error():
    problem = opened(5, 19)
    value = problem(np.zeros(5))
    assert np.isnan(ioh.problem.ManyAffine(19, 5)(np.full(5, 1e6)))
    problem(np.full(5, 1e6))
    assert INFO.log_format.final_error(problem.close()) == pytest.approx(value)


def test_neither_seeds_nor_other_threads_change_a_value():
    points = np.random.default_rng(1).uniform(-5, 5, (200, 3))

    def values(seed):
        problem = opened(3, 1 + seed % 2, seed=seed)
        return [problem(x) for x in points]

    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(values, range(8))) == [values(0), values(1)] * 4


@pytest.mark.parametrize("instances", [None, "2001-2015"])
def test_the_instances_for_tuning_give_a_score(instances):
    options = {"suite": "ma-bbob", "dimensions": 2, "budget": 50, "jobs": 1}
    assert 0 < bbob_arena.score("one-plus-one", instances=instances, **options) < 1


def test_a_missing_ioh_names_its_install_command(monkeypatch):
    monkeypatch.setattr("bbob_arena.suites.errors.find_spec", lambda name: None)
    with pytest.raises(InputError, match=r"pip install '\.\[ma-bbob\]'"):
        suite_named("ma-bbob")


def test_a_report_made_without_ioh_says_so_and_is_made_anew_with_it(tmp_path, monkeypatch):
    trials = {"suite": "ma-bbob", "dimensions": 2, "instances": "1-3", "budget": 30}
    results = experiment(tmp_path, "random-search", **trials)
    with monkeypatch.context() as patch:
        patch.setattr("bbob_arena.suites.errors.find_spec", lambda name: None)
        pages, _ = report(results)
    assert "the suite 'ma-bbob' needs the package ioh" in prose(pages)
    pages, _ = report(results)
    right = bbob_arena.score("random-search", jobs=1, **trials)
    assert float(table(pages, "ranking")[0]["area"]) == pytest.approx(right)
    assert "needs the package" not in prose(pages)


def test_the_methods_cite_the_suite_and_name_iohs_version(tmp_path):
    text = methods(experiment(tmp_path, "random-search", suite="ma-bbob", budget=10)).text
    assert "Vermetten et al., 2025" in text and "de Nobel et al., 2024" in text
    assert f"ioh {version('ioh')}" in text and "computed by ioh" in text
