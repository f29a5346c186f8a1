"""Data and performance profiles, against values worked out by hand."""

from math import inf

import pytest

from bbob_arena.postprocess.stats.profiles import Race, data_profiles, performance_profiles
from reports import curve

# In 2-D, f_L = 1 and f(x0) = 101: τ = 0.1 asks for 11, and τ = 0.001 for 1.1.
SMALL = Race(
    2,
    60,
    [101, 5000],
    {
        "a": [curve((1, 90), (6, 11), (30, 1)), curve((1, 50), (12, 2))],
        "b": [curve((3, 10), (45, 1.05)), curve((1, 12), (61, 0))],  # the 0 comes too late
    },
)
# In 4-D the centre is infeasible, so f(x0) = 20, and f_L = 0: they ask for 2 and 0.02.
LARGE = Race(
    4,
    50,
    [inf, 20],
    {
        "a": [curve((40, 2)), curve((5, 2.1))],
        "b": [curve((10, 0)), curve((20, 1), (50, 0.01))],
    },
)


def corners(rows, tolerance, solver):
    return [row[2:] for row in rows if row[:2] == (tolerance, solver)]


def test_data_profiles_count_simplex_gradients():
    rows = list(data_profiles([SMALL, LARGE]))
    assert corners(rows, 0.1, "a") == [(0, 0), (2, 0.25), (4, 0.5), (8, 0.75), (20, 0.75)]
    assert corners(rows, 0.1, "b") == [(0, 0), (1, 0.25), (2, 0.5), (4, 0.75), (20, 0.75)]
    assert corners(rows, 1e-3, "a") == [(0, 0), (10, 0.25), (20, 0.25)]
    assert corners(rows, 1e-3, "b") == [(0, 0), (2, 0.25), (10, 0.5), (15, 0.75), (20, 0.75)]


def test_performance_profiles_set_each_run_against_the_fastest_of_its_number():
    rows = list(performance_profiles([SMALL, LARGE]))
    assert corners(rows, 0.1, "a") == [(1, 0.25), (2, 0.5), (4, 0.75)]
    assert corners(rows, 0.1, "b") == [(1, 0.75), (4, 0.75)]
    assert corners(rows, 1e-3, "a") == [(1, 0.25), (2, 0.25)]
    assert corners(rows, 1e-3, "b") == [(1, 0.5), (1.5, 0.75), (2, 0.75)]


@pytest.mark.parametrize(
    ("starts", "evaluations"),
    [([1, 40], 3), ([0, 40], 2), ([inf, 40], 2), ([inf, None], 1), ([None, None], 1)],
)
def test_a_start_that_is_optimal_or_infeasible_gives_way(starts, evaluations):
    race = Race(1, 9, starts, {"a": [curve((1, 10), (2, 4), (3, 0.1), (4, 0))]})
    assert race.passes(0.1)["a"].tolist() == [evaluations]


def test_a_problem_without_a_feasible_run_is_solved_by_nobody():
    hopeless = Race(1, 8, [inf, None], {label: [curve(evaluations=8)] for label in "ab"})
    assert corners(data_profiles([hopeless, SMALL]), 0.1, "a")[-1] == (20, 0.5)
    assert corners(performance_profiles([hopeless]), 0.1, "b") == [(1, 0), (2, 0)]
