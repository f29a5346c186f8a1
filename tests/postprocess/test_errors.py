"""Final errors, their marks and Friedman's test: equal to SciPy's, from the trials to the files."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from bbob_arena.postprocess.comparison.finals import final_errors, rank_by_finals
from bbob_arena.postprocess.stats.friedman import cliques, critical_difference
from bbob_arena.postprocess.stats.significance import mann_whitney
from reports import curve, experiment, lined_up, prose, report, table

TIED = st.lists(st.sampled_from([0, 0, 1, 2, 3, math.inf]), min_size=1, max_size=20)
SPREAD = st.lists(st.floats(0, 1), min_size=1, max_size=12, unique=True)


@settings(max_examples=150)
@given(TIED | SPREAD, TIED | SPREAD)
def test_the_rank_sum_test_is_scipys(a, b):
    lead, p = mann_whitney(np.array(a), np.array(b))
    if len({*a, *b}) == 1:
        assert (lead, p) == (0, 1)
    else:
        expected = stats.mannwhitneyu(a, b)
        assert p == pytest.approx(expected.pvalue, rel=1e-9)
        assert lead == len(a) * len(b) / 2 - expected.statistic


@pytest.mark.parametrize(("n", "m"), [(3, 3), (5, 5), (8, 8), (8, 40), (9, 9), (15, 15)])
def test_the_rank_sum_test_is_exact_where_scipys_is(n, m):
    rng = np.random.default_rng(n)
    a, b = rng.normal(size=n), rng.normal(1, size=m)
    assert mann_whitney(a, b)[1] == pytest.approx(stats.mannwhitneyu(a, b).pvalue, rel=1e-9)


def test_errors_count_at_the_budget_with_zero_for_solved_and_infinity_for_failed():
    first = [curve((1, 9), (50, 3e-9)), curve((1, 9), (100, 4), (101, 1e-9)), curve((1, 2))]
    second = [curve((1, 5)), curve((1, 7)), curve(evaluations=100)]
    trials = {"a": {(1, 2): first}, "b": {(1, 2): second, (2, 2): [curve((1, 1e300))]}}
    a, b, alone = final_errors(lined_up(trials, {2: 100}))
    assert a == (2, 1, 100, "a", 3, 0, 2, 2, 2, "a", None, None, "", 0, 0, 4, None)
    assert b == (2, 1, 100, "b", 3, 1, math.inf, None, 7, "a", 0.1, 0.1, "≈", 0, 5, math.inf, 0)
    assert alone[:10] == (2, 2, 100, "b", 1, 0, 1e300, None, 1e300, "a")
    assert alone[10:] == (None, None, "", 0, 1e300, 1e300, None)


def on_means(means):
    """Friedman's test on the mean errors (function, solver), against the first solver."""
    trials = {
        str(s): {(f, 2): [curve((1, 2 + error))] for f, error in enumerate(errors, 1)}
        for s, errors in enumerate(np.transpose(means))
    }
    lineup = lined_up(trials, {2: 100})
    return rank_by_finals(lineup, lineup.grounds[2])[:2]


@given(st.integers(2, 24), st.integers(3, 12), st.integers(2, 30), st.integers(0, 99))
def test_friedmans_test_is_scipys(n, k, levels, seed):
    means = np.random.default_rng(seed).integers(levels, size=(n, k)) + np.arange(k) // 3
    means[0, 0] = -1  # not all tied
    test, rows = on_means(means)
    expected = stats.friedmanchisquare(*means.T)
    assert (test.statistic, test.p) == pytest.approx((expected.statistic, expected.pvalue))
    ranks = stats.rankdata(means, axis=1).mean(axis=0)
    assert [row.mean_rank for row in rows] == pytest.approx(sorted(ranks))
    deviation = math.sqrt(k * (k + 1) / 6 / n)
    others = sorted((row for row in rows if row.solver != "0"), key=lambda row: row.p)
    least = 0
    for place, row in enumerate(others):
        z = (ranks[int(row.solver)] - ranks[0]) / deviation
        assert row.p == pytest.approx(2 * stats.norm.sf(abs(z)))
        least = max(least, min(1, row.p * (len(others) - place)))
        assert row.p_adjusted == pytest.approx(least)
        assert row.mark == ("≈" if max(least, test.p) >= 0.05 else "−" if z > 0 else "+")


@pytest.mark.parametrize("k", [3, 4, 12, 50])
def test_the_critical_difference_is_that_of_scipys_studentized_range(k):
    q = stats.studentized_range.ppf(0.95, k, np.inf) / math.sqrt(2)
    assert critical_difference(k, 14) == pytest.approx(q * math.sqrt(k * (k + 1) / 6 / 14))


@pytest.mark.parametrize(("won", "tied", "lost"), [(5, 0, 0), (6, 3, 0), (7, 1, 16), (2, 0, 2)])
def test_two_solvers_get_the_exact_sign_test(won, tied, lost):
    test, rows = on_means([[1, 0]] * won + [[1, 1]] * tied + [[0, 1]] * lost)
    p = stats.binomtest(won, won + lost).pvalue
    other = next(row for row in rows if row.solver == "1")
    assert (test.p, other.p_adjusted) == pytest.approx((p, p))
    assert other.mark == ("+" if won == 6 else "≈")  # 5 of 5 is not enough, as χ² would have it
    assert test.critical_difference is None


def test_too_little_data_shows_no_difference():
    test, rows = on_means([[1, 2, 3]])
    assert test.p is None and not any(row.mark for row in rows)
    test, rows = on_means([[0, 0, 0]] * 4)
    assert (test.statistic, test.p) == (0, 1)
    assert cliques([row.mean_rank for row in rows], test.p, test.critical_difference) == [(0, 2)]


def test_cliques_are_the_longest_runs_within_the_critical_difference():
    assert cliques([1, 1.5, 2, 2.4, 4, 5.5, 6], 0.001, 1.0) == [(0, 2), (1, 3), (5, 6)]


@pytest.mark.parametrize(
    ("solvers", "functions", "said"),
    [("de", "1-2", "sign test"), ("de", "1", "too few"), (["de", "pso"], "1-2", "approximate")],
)
def test_the_page_says_what_friedmans_test_can_show(tmp_path, solvers, functions, said):
    results = experiment(tmp_path, solvers, functions=functions, instances=1, budget=20)
    assert said in prose(report(results)[0])


def test_a_reports_tables_follow_from_its_trials(tmp_path):
    solvers, functions = ["eamd", "nelder-mead", "random-search"], [1, 5, 8, 15]
    results = experiment(tmp_path, solvers[:2], functions=functions, instances="1-9")
    folder, _ = report(results)
    errors = {(f, label): [] for f in functions for label in solvers}
    for trial in results.trials:
        errors[trial.function, trial.solver].append(trial.best_delta_f)
    errors = {key: np.where(np.array(v) <= 1e-8, 0, v) for key, v in errors.items()}

    rows = table(folder, "errors")
    assert [(int(row["function"]), row["solver"]) for row in rows] == list(errors)
    for row, ((f, label), own) in zip(rows, errors.items(), strict=True):
        described = [float(row[name]) for name in ("mean", "std", "median")]
        assert described == pytest.approx([own.mean(), own.std(ddof=1), np.median(own)], rel=1e-5)
        if label != "eamd" and len({*own, *errors[f, "eamd"]}) > 1:
            u, p = stats.mannwhitneyu(own, errors[f, "eamd"])
            assert float(row["p"]) == pytest.approx(p)
            assert row["mark"] == ("≈" if p >= 0.05 else "+" if u < 81 / 2 else "−")
    assert {row["mark"] for row in rows} == {"", "+", "≈", "−"}

    expected = stats.friedmanchisquare(*([errors[f, s].mean() for f in functions] for s in solvers))
    assert float(table(folder, "friedman")[0]["statistic"]) == pytest.approx(expected.statistic)
    assert f"χ² = {expected.statistic:.2f}" in prose(folder)
    assert f"= {expected.statistic:.2f}" in (folder / "tables" / "friedman-2D.tex").read_text()
    marks = [row["mark"] for row in rows if row["solver"] == "nelder-mead"]
    counts = "/".join(str(marks.count(mark)) for mark in "+≈−")
    assert counts in prose(folder) and counts in (folder / "tables" / "mean-2D.tex").read_text()
