"""The page's statistics, against figures worked out on paper, against theory and against cocopp."""

import tarfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import ranksums

from bbob_arena.postprocess.comparison.pairs import duels
from bbob_arena.postprocess.read import logs, reference
from bbob_arena.postprocess.stats import measures
from bbob_arena.postprocess.stats.significance import holm, rank_sums, smallest_p
from bbob_arena.suites.logs.formats import BBOB
from reports import (
    as_in_2009,
    ask_cocopp,
    coco_folder,
    curve,
    experiment,
    lined_up,
    published,
    report,
    table,
)
from support import needs_reference

TARGETS, TABLE_TARGETS = BBOB.targets, BBOB.table_targets
ONE = np.array([1.0])


def solved(*runtimes):
    return [curve((n, 0), instance=i) for i, n in enumerate(runtimes)]


def stuck(*errors, evaluations=100):
    return [curve((1, e), evaluations=evaluations, instance=-i) for i, e in enumerate(errors, 1)]


def scores(trials, budget):
    times = measures.runtimes(trials, TARGETS)
    return measures.scores(times, np.ones(times.shape, bool), [budget])[:, 0]


@st.composite
def samples(draw):
    trials = []
    for instance in range(draw(st.integers(1, 6))):
        steps = sorted(draw(st.sets(st.integers(1, 99), min_size=1, max_size=4)))
        errors = 100 * np.cumprod([draw(st.floats(1e-4, 0.9)) for _ in steps])
        length = draw(st.integers(steps[-1], 100))
        trials.append(
            curve(*zip(steps, errors, strict=True), evaluations=length, instance=instance)
        )
    return trials


def test_ert_charges_unsuccessful_trials_in_full():
    assert measures.ert(solved(10, 30) + stuck(5), [1, 9]) == pytest.approx([70, 41 / 3])
    assert measures.ert(stuck(5), ONE) == np.inf


def test_an_instance_counts_once_however_often_it_was_run():
    trials = [curve((10, 0), instance=1)] * 3 + [curve((50, 0), instance=2)]
    assert measures.ert(trials, ONE) == pytest.approx(30)


def test_area_and_share_on_paper():
    trial = curve((10, 1.0), (101, 0.0))  # 11 targets, half-way along the log axis
    assert scores([trial], 100)[0] == pytest.approx([11 / 51 / 2, 11 / 51])
    assert scores(solved(1), 1).tolist() == [[1, 1]]


def test_targets_that_do_not_count_are_left_out_of_both_sides():
    times = np.array([[1, 10, np.inf], [1, 1, 1]])
    counted = np.array([[False, True, True], [False] * 3])
    assert measures.scores(times, counted, [9, 100]) == pytest.approx(
        np.array([[[0, 0], [0.25, 0.5]], [[0, 0], [0, 0]]])
    )


@given(samples(), st.integers(2, 150))
def test_the_area_is_the_integral_of_the_ecdf(trials, budget):
    grid, shares = np.arange(1.0, budget + 1), measures.weights(trials)
    ecdf = measures.ecdf(measures.runtimes(trials, TARGETS), shares, grid)
    integral = ecdf[:-1] @ np.diff(np.log(grid)) / np.log(budget)
    assert shares @ scores(trials, budget) == pytest.approx([integral, ecdf[-1]])


def test_simulated_restarts_average_to_the_ert(monkeypatch):
    monkeypatch.setattr(measures, "RESTART_SAMPLES", 5000)
    trials = solved(10, 70) + stuck(5, 5) + stuck(5, evaluations=20)
    times, shares = measures.restarted(trials, TARGETS, 1)
    erts = measures.ert(trials, TARGETS)
    assert erts[-1] == pytest.approx((10 + 70 + (100 + 20) / 2 + 100) / 2)  # one instance ran twice
    assert shares @ times == pytest.approx(erts, rel=0.06)
    assert (shares @ times / erts).mean() == pytest.approx(1, abs=0.005)
    assert set(times[:, -1] % 20) == {10}  # unsuccessful trials in full, then a successful one


def test_bootstrap_intervals_cover_the_truth_19_times_in_20():
    rng, trials, covered = np.random.default_rng(0), solved(*[1] * 5), []
    for _ in range(400):
        parts = [measures.resampled(trials, rng.random((5, 1)), f) for f in range(24)]
        low, high = np.quantile(np.mean(parts, axis=0), [0.025, 0.975])
        covered.append(low < 0.5 < high)
    assert 0.925 < np.mean(covered) < 0.975  # drawing n of n would give 0.92


def test_repetitions_of_an_instance_do_not_narrow_the_interval():
    trials, values = solved(1, 2, 3), np.array([[0.1], [0.5], [0.6]])
    thrice = measures.resampled(trials * 3, np.tile(values, (3, 1)), 1)
    assert thrice == pytest.approx(measures.resampled(trials, values, 1))
    assert measures.resampled(trials[:1], values[:1], 1) is None


@given(*[st.lists(st.integers(1, 30), min_size=1, max_size=15)] * 2)
def test_successful_trials_get_the_rank_sum_test_of_scipy(one, other):
    z, p = rank_sums([solved(*one), solved(*other)], ONE)
    theirs = ranksums(other, one)
    lead = np.mean(other) - np.mean(one)
    assert z[0, 1, 0] == pytest.approx(theirs.statistic)
    if abs(lead) > 1e-9:
        assert p[0, 1, 0] == pytest.approx(theirs.pvalue if lead * theirs.statistic > 0 else 1)


@pytest.mark.parametrize("n, m", [(1, 1), (5, 15), (15, 15)])
def test_the_smallest_p_is_that_of_a_clean_sweep(n, m):
    assert smallest_p(n, m) == pytest.approx(ranksums(range(n), range(n, n + m)).pvalue)


def test_unsuccessful_trials_are_ranked_by_error_at_the_shorter_budget():
    late = [curve((1, 9), (500, 2), evaluations=1000, instance=i) for i in range(15)]
    z, p = rank_sums([stuck(*[5] * 15), late], ONE)
    assert (z[0, 1, 0], p[0, 1, 0]) == pytest.approx(tuple(ranksums([9] * 15, [5] * 15)))


def test_better_ranks_with_a_worse_ert_are_no_win():
    z, p = rank_sums([solved(*[1] * 14, 9000), solved(*[5] * 15)], ONE)
    assert z[0, 1] == pytest.approx(ranksums([5] * 15, [1] * 14 + [9000]).statistic)
    assert p[0, 1] == 1


@given(samples(), samples())
def test_a_solver_ties_with_its_copy_and_both_fare_alike(one, other):
    z, p = rank_sums([one, other, one], TABLE_TARGETS)
    assert (z[0, 2] == 0).all() and (p[0, 2] == 1).all()
    assert (z[0, 1] == -z[1, 2]).all() and (p[0, 1] == p[1, 2]).all()


@given(samples(), samples(), st.integers(1, 120))
def test_a_function_is_won_by_scipys_test_on_the_errors_at_the_budget(one, other, budget):
    [duel] = duels(lined_up({"a": {(1, 2): one}, "b": {(1, 2): other}}, {2: budget}))
    errors = [[trial.errors_at(budget) for trial in trials] for trials in (other, one)]
    z, p = ranksums(*errors)
    assert (duel.z, duel.p, duel.p_adjusted) == pytest.approx((z, p, p))
    assert duel.better == ("" if p >= 0.05 else "a" if z > 0 else "b")


def test_of_two_solvers_that_solve_a_function_the_quicker_wins_it():
    trials = {"slow": {(1, 2): solved(*range(50, 65))}, "quick": {(1, 2): solved(*range(10, 25))}}
    winners = [duels(lined_up(trials, {2: budget}))[0].better for budget in (5, 30, 99)]
    assert winners == ["", "quick", "quick"]


def test_holm_on_paper():
    adjusted = holm(np.array([[0.04, 0.01], [0.03, 0.5]]))
    assert adjusted == pytest.approx(np.array([[0.09, 0.04], [0.09, 0.5]]))


def test_the_tables_of_a_report_on_paper(tmp_path):
    """Two solvers on two functions: `a` solves f1 in 10 evaluations, and `b` both in 100."""
    results = experiment(tmp_path / "out", "random-search", functions="1,2", budget=1000)

    def trials(evaluation, error):
        return [curve((1, 1e9), (evaluation, error), instance=i) for i in range(1, 16)]

    a = coco_folder(tmp_path / "a", {(1, 2): trials(10, 0), (2, 2): trials(1000, 1e8)})
    b = coco_folder(tmp_path / "b", {(1, 2): trials(100, 0), (2, 2): trials(100, 0)})
    pages, _ = report(results, [a, b])
    rows = {row["solver"]: row for row in table(pages, "ranking")}
    for label, area, share in ("a", 2 / 3 / 2, 0.5), ("b", 1 / 3, 1):
        for end in "", "_low", "_high":
            stated = float(rows[label][f"area{end}"]), float(rows[label][f"share{end}"])
            assert stated == pytest.approx((area, share))
    assert [rows[label]["rank"] for label in ("a", "b", "random-search")] == ["1", "1", "3"]
    tests = [row for row in table(pages, "significance") if row["solver"] == "a"]
    assert [row["better"] for row in tests] == ["a"] * 8 + ["b"] * 8
    assert [float(row["p_adjusted"]) for row in tests] == pytest.approx(
        [16 * smallest_p(15, 15)] * 16
    )
    wins = [row for row in table(pages, "wins") if row["solver"] == "a"]
    assert [row["better"] for row in wins] == ["a", "b"]
    assert float(wins[0]["p_adjusted"]) == pytest.approx(2 * smallest_p(15, 15))
    assert "{a} & 1/0/1 & -- & 1/0/1" in (pages / "tables" / "significance-2D.tex").read_text()
    final = {(r["solver"], r["function"]): r for r in table(pages, "ert") if r["target"] == "1e-08"}
    erts = [float(final[label, f]["ert"]) for label in "ab" for f in "12"]
    assert erts == pytest.approx([10, np.inf, 100, 100])
    assert final["b", "1"]["beats_all"] == final["a", "2"]["beats_all"] == "0"


COCOPP_FIGURES = """
targets, folders = json.loads(sys.argv[1]), sys.argv[2:]
sets = [{f"{d.funcId} {d.dim}": d for d in cocopp.pproc.DataSetList(f)} for f in folders]
best = cocopp.bestalg.load_reference_algorithm(
    cocopp.testbedsettings.current_testbed.reference_algorithm_filename
)
answer = {
    "ert": [{cell: d.detERT(targets) for cell, d in s.items()} for s in sets],
    "best": {f"{f} {dim}": d.detERT(targets) for (dim, f), d in best.items()},
    "tests": {
        cell: cocopp.toolsstats.significancetest(d, sets[1][cell], targets)
        for cell, d in sets[0].items() if cell in sets[1]
    },
}
"""


def assert_equal_erts(ours, theirs, targets):
    assert {f"{f} {d}" for f, d in ours} == set(theirs)
    for (f, d), trials in ours.items():
        assert measures.ert(trials, targets) == pytest.approx(theirs[f"{f} {d}"], rel=1e-12)


def test_erts_and_tests_equal_those_of_cocopp(tmp_path):
    options = {"functions": "1,3,7,21", "budget": 1500, "output": tmp_path}
    experiment(solvers="de", **options)
    experiment(solvers="de", **options | {"functions": 3, "instances": 1, "repetitions": 2})
    folders = [tmp_path / "data" / label for label in ("de", "random-search")]
    folders.append(as_in_2009(folders[0], tmp_path / "old"))
    theirs = ask_cocopp(COCOPP_FIGURES, TABLE_TARGETS.tolist(), *folders)
    data = [logs.read(folder) for folder in folders]
    for ours, erts in zip(data, theirs["ert"], strict=True):
        assert_equal_erts(ours, erts, TABLE_TARGETS)
    cells = {(f, d) for f in range(1, 25) for d in (2, 3, 5, 10, 20, 40)}
    assert_equal_erts(reference.best("bbob", cells), theirs["best"], TABLE_TARGETS)
    for f in 1, 7, 21:
        z, p = rank_sums([solver[f, 2] for solver in data[:2]], TABLE_TARGETS)
        their_z, their_p = np.transpose(theirs["tests"][f"{f} 2"])
        reached = np.isfinite([erts[f"{f} 2"] for erts in theirs["ert"][:2]]).any(axis=0)
        assert z[0, 1] == pytest.approx(their_z)
        assert p[0, 1][reached] == pytest.approx(their_p[reached], abs=1e-6)
        assert (p[0, 1] < 0.05).any() or f == 21


@needs_reference
def test_erts_of_published_data_equal_those_of_cocopp(tmp_path):
    for archive in published():
        with tarfile.open(archive) as tar:
            tar.extractall(tmp_path, filter="data")
    for info in tmp_path.rglob("*.info"):
        if not info.stem.endswith(("f1", "f5", "f7", "f21")):
            info.unlink()
    folders = sorted(tmp_path.iterdir())
    theirs = ask_cocopp(COCOPP_FIGURES, TARGETS.tolist(), *folders)
    assert len(folders) == 2
    for folder, erts in zip(folders, theirs["ert"], strict=True):
        assert_equal_erts(logs.read(folder), erts, TARGETS)


def test_simulated_restarts_keep_the_ert_where_successes_are_rare():
    trials = solved(10, 30) + stuck(*[5] * 998)
    times, shares = measures.restarted(trials, ONE, 1)
    assert shares @ times == pytest.approx(measures.ert(trials, ONE), rel=0.1)
