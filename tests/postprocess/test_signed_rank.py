"""Wilcoxon's signed-rank test over the functions, and Vargha and Delaney's A₁₂."""

from dataclasses import replace
from math import inf

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import bbob_arena
from bbob_arena.postprocess.comparison.finals import final_errors
from bbob_arena.postprocess.comparison.pairs import duels, target_tests
from bbob_arena.postprocess.read.solver import Mean, SolverData
from bbob_arena.postprocess.results import lineup_of
from bbob_arena.postprocess.stats.significance import (
    a12,
    a12_of_z,
    holm,
    mann_whitney,
    signed_rank,
    z_score,
)
from bbob_arena.postprocess.views import signed_rank as view
from reports import curve, lined_up


def with_means(**errors):
    """One trial on each function in 2-D, which ends with this error."""
    curves = {
        label: {(f, 2): [curve((1, error), evaluations=10)] for f, error in enumerate(own, 1)}
        for label, own in errors.items()
    }
    return lined_up(curves, {2: 10})


@pytest.mark.parametrize("n", [2, 5, 8, 14, 24, 50, 51, 200])
@settings(max_examples=8, deadline=None, derandomize=True)
@given(seed=st.integers(0, 2**32), spread=st.sampled_from([2, 10, 10**9]))
def test_the_signed_rank_test_is_scipys_with_and_without_ties_and_zeros(n, seed, spread):
    differences = np.random.default_rng(seed).integers(-spread, 2 * spread, n).astype(float)
    differences[0] = differences[0] or 1
    plus, minus, p = signed_rank(differences)
    ranks = stats.rankdata(abs(nonzero := differences[differences != 0]))
    assert (plus, minus) == (ranks[nonzero > 0].sum(), ranks[nonzero < 0].sum())
    assert (min(plus, minus), p) == pytest.approx(tuple(stats.wilcoxon(differences)), rel=1e-9)


def test_thirteen_pairs_with_ties_are_the_most_that_get_an_exact_p():
    assert signed_rank(np.ones(13))[2] == 2 / 2**13
    assert signed_rank(np.ones(14))[2] == pytest.approx(stats.wilcoxon(np.ones(14)).pvalue)
    assert signed_rank(np.zeros(9)) == (0, 0, 1)


SAMPLES = st.lists(st.sampled_from([0, 1, 2, inf]) | st.floats(0, 9), min_size=1, max_size=60)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(SAMPLES, SAMPLES)
def test_a12_is_the_others_u_over_the_number_of_pairs(a, b):
    a, b, n, m = np.array(a, float), np.array(b, float), len(a), len(b)
    expected = stats.mannwhitneyu(b, a).statistic / (n * m)
    assert a12(mann_whitney(a, b)[0], n, m) == a12_of_z(z_score(a, b), n, m) == expected


def test_each_rank_sum_test_has_the_effect_of_its_own_solver():
    ends = {"a": [1, 2, 5], "b": [2, 3, 4, 6]}  # a wins 8 of the 12 pairs, and ties in one
    lineup = lined_up(
        {
            label: {
                (1, 2): [curve((1, e), evaluations=10, instance=i) for i, e in enumerate(own, 1)]
            }
            for label, own in ends.items()
        },
        {2: 10},
    )
    assert [row.a12 for row in final_errors(lineup)] == [None, 3.5 / 12]
    assert [row.a12 for row in duels(lineup)] == [8.5 / 12]
    assert target_tests(lineup)[-1].a12 == 8.5 / 12


def test_the_reports_solver_meets_each_rival_and_holm_corrects_over_them():
    own, *others = np.random.default_rng(1).uniform(1, 2, (3, 12)) + np.array([[0], [1], [0]])
    rows = view.tests(with_means(a=own, b=others[0], c=others[1]))[2]
    p = [stats.wilcoxon(own, other).pvalue for other in others]
    assert [(r.solver, r.rival, r.better) for r in rows] == [("a", "b", "a"), ("a", "c", "")]
    assert (rows[0].r_plus, rows[0].r_minus) == (78, 0)
    assert [r.p for r in rows] == pytest.approx(p)
    assert [r.p_holm for r in rows] == pytest.approx(holm(np.array(p)))


def test_solved_functions_tie_and_an_infinite_mean_is_the_largest_difference():
    lineup = with_means(a=[1e-9, inf, inf, 1, 1], b=[1e-12, inf, 1, 1e30, 2])
    (row,) = view.tests(lineup)[2]
    assert (row.r_plus, row.r_minus, *row[-4:]) == (3, 3, 2, 2, 1, 1)
    assert "largest difference" in " ".join(view.limits(lineup, [row]))


def test_five_differences_show_nothing_though_the_approximation_says_so():
    lineup = with_means(a=[1] * 20, b=[1] * 15 + [2, 3, 4, 5, 6])
    (row,) = view.tests(lineup)[2]
    assert row.p_holm < 0.05 and not row.better
    assert "too few" in " ".join(view.limits(lineup, [row]))


def test_a_printed_mean_takes_part_on_its_functions_and_ties_within_its_rounding():
    quoted = {(1, 2): Mean(1.0, None, 0.05), (2, 2): Mean(3.0, None, 0.05)}
    rival = SolverData("paper", quoted=quoted, has_runtimes=False, budgets={2: 10})
    (row,) = view.tests(replace(with_means(a=[1.04, 2, 5]), quoted=[rival]))[2]
    assert (row.rival, row.r_plus, row.wins, row.ties, row.losses) == ("paper", 1, 1, 1, 0)


def test_a_collection_is_tested_as_a_whole_and_agrees_with_its_ranks(tmp_path):
    where = {"suite": "engineering", "instances": "1-2", "budget": 30, "output": tmp_path}
    results = bbob_arena.run(
        "de,adapter=penalty,label=de", **where, jobs=1, no_report=True, quiet=True
    )
    (row,) = view.tests(lineup_of(results))[None]
    ranks = [outcome.rank for outcome in results.problems() if outcome.solver == "de"]
    assert [row.wins, row.ties, row.losses] == [ranks.count(rank) for rank in (1, 1.5, 2)]
