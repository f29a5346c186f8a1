"""The fast engine on CEC 2014, 2017 and 2022. benchmarks/cec_accuracy.py has the whole check."""

import sqlite3
from contextlib import closing, suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bbob_arena
from bbob_arena.solvers import jso
from bbob_arena.suites import Stop
from bbob_arena.suites.cec.competitions import CEC2014, CEC2017, CEC2022, SUITES
from bbob_arena.suites.cec.formulas import data, estimated
from bbob_arena.suites.cec.formulas.years import YEARS
from bbob_arena.suites.fast.compiler import kernel, unavailable
from bbob_arena.suites.fast.expression import Expression, folded
from bbob_arena.suites.fast.objective import TOLERANCE, WARM_UP_SINGLES
from bbob_arena.suites.fast.program import Program
from bbob_arena.suites.gates import problem_for
from competitions import vectors
from support import needs_reference, without_workers

pytest.importorskip("minionpy")
pytestmark = pytest.mark.skipif(bool(unavailable()), reason="Numba is not installed")
every_suite = pytest.mark.parametrize("suite", SUITES.values(), ids=list(SUITES))


def formula(suite, function, dimension):
    return estimated.formula(suite.year, function, dimension, suite.info.biases[function])


def opened(suite, function, engine, dimension=10):
    return suite.open(function, dimension, 1, seed=1, engine=engine)


def estimates(suite, function, points, exact=None):
    """They must be NaN, or within the formula's error of the exact values."""
    dimension = points.shape[1]
    own = formula(suite, function, dimension)
    if exact is None:
        exact = np.array([*map(opened(suite, function, "coco", dimension).one, points)])
    values = own.program(kernel(), dimension)(points)[0]
    allowed = own.error * np.maximum(1, exact - suite.info.biases[function])
    assert (np.isnan(values) | (abs(values - exact) <= allowed)).all(), (function, dimension)
    return values


@every_suite
def test_no_formula_may_err_by_enough_to_fail_a_trial(suite):
    assert list(YEARS[suite.year]) == list(suite.info.functions)
    errors = [formula(suite, f, d).error for f in YEARS[suite.year] for d in suite.info.dimensions]
    assert max(errors) < TOLERANCE


@every_suite
@pytest.mark.parametrize("place", [0, 1])
def test_estimates_are_minionpys_values_inside_near_each_optimum_and_far_outside(suite, place):
    rng, dimension = np.random.default_rng(1), suite.info.dimensions[place]
    for f in suite.info.functions:
        inside = rng.uniform(-100, 100, (12, dimension))
        steps = np.append(np.logspace(-2, -16, 11), 0)[:, None] * inside
        near = [frame.shift + steps for frame in estimated.frames(suite.year, f, dimension)]
        outside = np.sign(inside) * np.geomspace(101, 1e6, 12)[:, None]
        values = estimates(suite, f, np.vstack([inside, *near, outside]))
        assert not np.isnan(values[:13]).any(), f
        assert np.isnan(values[-11:]).all(), f


@needs_reference
@every_suite
def test_estimates_match_the_vectors(suite):
    for (f, _), (points, exact) in vectors(suite).items():
        assert not np.isnan(estimates(suite, f, points, exact)[:2]).any(), f


@given(st.floats(-5000, 5000) | st.integers(-10, 10).map(lambda k: 500.0 * k))
def test_schwefels_fold_is_its_definition_and_nan_where_that_jumps(z):
    x = Expression(1)
    (value,), _ = Program(kernel(), x, folded(x, 500))(np.array([[z]]))
    if abs(z) <= 500:
        assert value == z
    elif abs(z) % 500 == 0:
        assert np.isnan(value)
    elif 1e-6 < abs(z) % 500 < 500 - 1e-6:
        assert value == np.sign(z) * (500 - abs(z) % 500)


@pytest.mark.parametrize(
    ("suite", "function"), [(CEC2014, 13), (CEC2017, 9), (CEC2017, 20), (CEC2022, 9), (CEC2022, 12)]
)
def test_a_converging_search_has_minionpys_log_and_its_ties(suite, function):
    fast, exact, pairs = opened(suite, function, "fast"), opened(suite, function, "coco"), []
    many = fast.many

    def both(points):
        pairs.append((many(points), exact.many(points)))
        return pairs[-1][0]

    fast.many = both
    problem = problem_for(fast, 12_000)
    with suppress(Stop):
        jso.fmin(problem, 12_000, rng=1, population=40)
    assert problem.close() == exact.close()
    seen, true = map(np.concatenate, zip(*pairs, strict=True))
    assert (seen != true).any() and seen == pytest.approx(true, rel=TOLERANCE)
    assert (seen[true == true.min()] == true.min()).all()


@every_suite
def test_single_points_have_minionpys_log(suite):
    points = np.random.default_rng(1).uniform(-100, 100, (WARM_UP_SINGLES + 40, 10))
    for f in list(suite.info.functions)[-7::3]:
        fast, exact = (problem_for(opened(suite, f, engine), 2000) for engine in ("fast", "coco"))
        seen, true = [fast(x) for x in points], exact(points).tolist()
        assert seen != true and seen == pytest.approx(true, rel=TOLERANCE)
        assert fast.close() == exact.close()


@pytest.mark.parametrize("text", [None, "1 2 3"], ids=["missing", "other format"])
def test_without_the_data_minionpy_gives_every_value_after_one_warning(text, tmp_path, monkeypatch):
    if text:
        (tmp_path / "shift_data_1.txt").write_text(text)
    monkeypatch.setattr(data, "folder", lambda year: tmp_path)
    estimated._warn_of_no_data.cache_clear()
    points = np.random.default_rng(1).uniform(-100, 100, (WARM_UP_SINGLES + 40, 10))
    with pytest.warns(RuntimeWarning, match="minionpy computes every value") as warned:
        for f in (1, 9):
            true = opened(CEC2022, f, "coco").many(points).tolist()
            problem = problem_for(opened(CEC2022, f, "fast"), 10_000)
            assert problem(points).tolist() == [problem(x) for x in points] == true
    assert len(warned) == 1


def test_a_tunings_store_keeps_its_engine_unless_another_is_asked_for(tmp_path):
    def trials_after(solver, **engine):
        small = {"suite": "cec2022", "functions": 1, "dimensions": 10, "instances": 1, "jobs": 1}
        score = bbob_arena.score(solver, budget=3000, output=tmp_path, **small, **engine)
        with closing(sqlite3.connect(tmp_path / "tuning" / "store.sqlite")) as store:
            return score, store.execute("SELECT count(*) FROM trials").fetchone()[0]

    solver = "jso,population=20"
    with without_workers():
        score, count = trials_after(solver, engine="coco")  # all that earlier releases had
        assert score > 0 and count == 1
        assert trials_after(solver) == (score, 1)
        assert trials_after(solver, engine="fast")[1] == 2
        assert trials_after("lshade")[1] == trials_after("lshade", engine="fast")[1] == 3
