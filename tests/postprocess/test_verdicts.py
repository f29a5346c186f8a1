"""Verdicts that a reviewer would sign: who counts, what ties, and when a lead is clear."""

import shutil
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import bbob_arena
from bbob_arena import Function
from bbob_arena.postprocess.comparison.certainty import Certainty, Evidence, certainty
from bbob_arena.postprocess.stats.samples import merge_ties
from bbob_arena.postprocess.stats.significance import pairs_needed, sign_flip
from bbob_arena.postprocess.words import series
from reports import coco_folder, curve, experiment, prose, report

pytestmark = pytest.mark.usefixtures("no_workers")

WHOLE = {"functions": None, "dimensions": None}


def said(output, **options):
    results = bbob_arena.report(output, summary_only=True, quiet=True, **options)
    return results, prose(results.report.parent)


@given(st.lists(st.integers(-9, 9), min_size=2, max_size=8))
def test_the_paired_test_is_scipys_randomisation_test(differences):
    expected = stats.permutation_test([differences], np.sum, permutation_type="samples").pvalue
    assert sign_flip(np.array(differences, float)) == pytest.approx(expected)


def test_beyond_eight_pairs_it_stays_near_the_exact_one():
    differences = np.random.default_rng(1).normal(0.6, size=14)
    sums = np.array(list(product([-1, 1], repeat=14))) @ differences
    exact = np.mean(abs(sums) >= abs(differences.sum()) - 1e-12)
    assert sign_flip(differences) == pytest.approx(exact, rel=0.15)


@pytest.mark.parametrize("level", [0.05, 0.025, 0.001])
def test_the_pairs_that_a_lead_needs(level):
    needed = pairs_needed(level)
    assert sign_flip(np.ones(needed)) < level <= sign_flip(np.ones(needed - 1))


@pytest.mark.parametrize(("problems", "runs", "others"), [(1, 15, 15), (60, 1, 1), (12, 1, 30)])
def test_equal_solvers_seldom_have_a_clear_lead(problems, runs, others):
    rng, clear = np.random.default_rng(1), 0

    def solver(count):
        scores = rng.random((problems, count)) ** 6  # most trials score next to nothing
        return [Evidence(np.arange(count), own, own) for own in scores]

    for _ in range(400):
        a, b = solver(runs), solver(others)
        clear += Certainty.CLEAR in (certainty(a, b, 0.05), certainty(b, a, 0.05))
    assert 0 < clear <= 28  # 20 are expected


def bowls(count):
    centres = np.linspace(1, 2, count)
    return [
        Function(lambda x, c=c: (x - c) @ (x - c), [(-3, 3)] * 2, name=f"Bowl {c}") for c in centres
    ]


@pytest.mark.parametrize(
    ("count", "verdict"),
    [(8, "The lead is clear."), (2, "that takes at least 3 runs on each problem.")],
)
def test_one_run_on_each_of_many_problems_can_be_clear(tmp_path, count, verdict):
    experiment(tmp_path, "slsqp", suite=bowls(count), instances=1, budget=60, **WHOLE)
    assert verdict in said(tmp_path)[1]


def seeded(problem, budget):
    problem(np.random.default_rng(0).uniform(-4, 4, (budget, problem.dimension)))


def test_identical_runs_are_one_run(tmp_path):
    experiment(tmp_path, ["slsqp", seeded], suite=bowls(1), instances="1-12", no_baseline=True)
    results, text = said(tmp_path)
    assert results.errors()[1].p > 0.05 and not results.wins()[0].better
    assert "are identical on 1 problem" in text and "takes at least 6 problems" in text


def test_identical_repetitions_are_one_trial(tmp_path):
    once, thrice = (
        experiment(tmp_path / str(n), [seeded], repetitions=n, no_baseline=True) for n in (1, 3)
    )
    rival = coco_folder(tmp_path / "rival", {(1, 2): [curve((1, 1e3), instance=i) for i in (1, 2)]})
    p = [said(each.output, compare=rival)[0].errors()[1].p for each in (once, thrice)]
    assert p[0] == p[1]


def ending_at(value):
    def fmin(problem, budget):
        problem([value + problem.id_instance % 2 * np.spacing(value), problem.id_instance])

    return fmin


def test_values_that_differ_by_rounding_tie_everywhere(tmp_path):
    suite = [Function(lambda x: x[0], [(0, 1e4)] * 2, optimum=2300, scale=1)]
    near = 2529.2843827084871
    solvers = {"a": ending_at(near), "b": ending_at(near + 3 * np.spacing(near))}
    experiment(tmp_path, solvers, suite=suite, instances="1-12", no_baseline=True)
    results, _ = said(tmp_path)
    assert [row.mean_rank for row in results.overall()] == [1.5, 1.5]
    assert results.errors()[1].p == 1
    assert {row.z for row in [*results.wins(), *results.significance()]} == {0}
    latex = (results.report.parent / "tables/problems.tex").read_text(encoding="utf-8")
    assert all(f"{{{label}}} & \\textbf{{2529.28}}" in latex for label in "ab")


@given(st.lists(st.lists(st.floats(0) | st.just(1.0), min_size=1), min_size=1), st.floats(0, 1e9))
def test_merging_ties_keeps_the_order_and_moves_no_error_far(samples, size):
    before = np.concatenate(samples)
    after = np.concatenate(merge_ties([np.array(sample) for sample in samples], size))
    assert after == pytest.approx(before, rel=1e-12, abs=1e-12 * size)
    assert after[before.argsort()].tolist() == sorted(after)


@pytest.mark.parametrize(("other", "ranks"), [("1.24E+02", [1, 2]), ("123.4", [1.5, 1.5])])
def test_printed_means_tie_only_if_their_intervals_overlap(tmp_path, other, ranks):
    (tmp_path / "paper.csv").write_text(f"errors\nfunction,A,B\nF1,1.23E+02,{other}\n")
    experiment(tmp_path / "out", "random-search", dimensions=20, budget=1)
    results, _ = said(tmp_path / "out", compare=tmp_path / "paper.csv")
    rows = (results.report.parent / "tables/mean_ranks.csv").read_text().splitlines()[1:3]
    assert [float(row.split(",")[3]) for row in rows] == ranks


def steep(**options):
    """A blind sample has values near 1e20, and both solvers end far below its last target."""
    return [Function(lambda x: 88 + x[0] ** 20, [(-1, 20)] * 2, name="Steep", **options)]


def reaching(x, after):
    def fmin(problem, budget):
        for _ in range(after):
            problem([19, 0])
        problem([x - problem.id_instance / 1e3, 0])

    return fmin


@pytest.mark.parametrize("options", [{}, {"optimum": 88}], ids=["unknown", "stated"])
def test_targets_reach_down_to_where_the_solvers_differ(tmp_path, options):
    solvers = {"deep": reaching(1.2, after=3), "quick": reaching(2.2, after=2)}
    solvers["poor"] = reaching(18, after=1)
    trials = experiment(tmp_path, solvers, suite=steep(**options), no_baseline=True).trials
    results, text = said(tmp_path)
    assert [row.solver for row in results.overall()] == ["deep", "quick", "poor"]
    assert "the targets were lowered to those of 1e+09" in text
    assert "1e+09 for Steep" in (results.report.parent / "methods.txt").read_text(encoding="utf-8")
    again = experiment(tmp_path, solvers, suite=steep(**options), no_baseline=True).trials
    assert [trial.seconds for trial in again] == [trial.seconds for trial in trials]


def test_the_last_digits_of_convergence_lower_no_targets(tmp_path):
    experiment(tmp_path, ["slsqp", "nelder-mead"], suite=bowls(1), instances="1-3", budget=400)
    assert "were lowered" not in said(tmp_path)[1]


def test_each_repetition_is_a_run_where_instances_do_not_differ(tmp_path):
    experiment(tmp_path, "slsqp", suite=bowls(1), instances="1-2", repetitions=4, budget=60)
    assert "The lead is clear." in said(tmp_path)[1]


def test_a_packed_folders_baseline_counts_once(tmp_path):
    experiment(tmp_path / "rival", "de", budget=20)
    packed = shutil.make_archive(tmp_path / "packed", "gztar", tmp_path, "rival")
    results, _ = said(experiment(tmp_path / "out", "pso", budget=20).output, compare=packed)
    assert [row.solver for row in results.errors()] == ["pso", "random-search", "de"]


def test_a_table_that_narrows_the_ranking_is_named_beside_the_headline(tmp_path):
    (tmp_path / "paper.csv").write_text("errors\nfunction,A\nF1,0\n")
    experiment(tmp_path / "out", "de", functions="1-3", budget=20)
    results, text = said(tmp_path / "out", compare=tmp_path / "paper.csv")
    assert "the ranking rests on 1 of the 3 functions" in text.partition("By the score")[0]
    methods = (results.report.parent / "methods.txt").read_text(encoding="utf-8")
    assert "Wilcoxon" in methods and "Friedman" not in methods  # which one function cannot have


@pytest.mark.parametrize(("scale", "warned"), [(1e7, True), (1, False)])
def test_a_scale_that_hides_all_differences_gets_a_warning(tmp_path, scale, warned):
    suite = [Function(lambda x: 1e7 + (x - 1) @ (x - 1), [(-3, 3)] * 2, optimum=1e7, scale=scale)]
    experiment(tmp_path, "slsqp", suite=suite, instances=1, budget=20, no_baseline=True)
    assert ("they may stop at once" in said(tmp_path)[1]) == warned


def test_the_headline_counts_rivals_that_have_no_score(tmp_path):
    (tmp_path / "paper.csv").write_text("errors\nfunction,A,B\nF1,0,0\nF2,0,0\n")
    experiment(tmp_path / "out", "de", functions="1,2", budget=100)
    results, text = said(tmp_path / "out", compare=tmp_path / "paper.csv")
    assert "By final results, de ranks" in text and "of 4 in 2-D" in text
    assert "By the score, known for only 2 of the 4 solvers" in text
    assert results.friedman()[0].solvers == 4


def test_a_budget_that_cuts_a_rival_short_stands_beside_the_headline(tmp_path):
    results = experiment(tmp_path / "out", "de", dimensions="2,3")
    rival = coco_folder(tmp_path / "slow", {(1, 2): [curve((1, 9), evaluations=9000)]})
    text = prose(report(results, [rival])[0]).partition("By the score")[0]
    assert "In 3-D only 2 of the 3 solvers are ranked." in text
    assert "The ranking's budget cuts short the runs of slow." in text


def test_labels_with_options_can_be_told_apart():
    assert series(["a,x=1", "a,x=2", "b"]) == "a,x=1; a,x=2; and b"
    assert series(["a", "b", "c"]) == "a, b and c"


KINDS = {
    "bbob": {"functions": "1,8"},
    "bbob-noisy": {"functions": "101,104"},
    "bbob-constrained": {"functions": "1,2"},
    "bbob-biobj": {"functions": "1,2"},
    "cec2022": {"functions": "1,2", "dimensions": 10},
    "engineering": {"functions": "1,2", "dimensions": None},
}


def wanderer(problem, budget, rng):
    """It is the better for its narrow box, which holds the initial solution."""
    low, high, centre = problem.lower_bounds, problem.upper_bounds, problem.initial_solution
    while True:
        x = np.clip(centre + (high - low) * rng.normal(0, 0.02, len(low)), low, high)
        problem(x)
        if problem.number_of_constraints:
            problem.constraint(x)


def numbers(results):
    """What must not depend on how the solvers came into the report."""
    rows = [*results.ranking(), *results.overall(), *results.errors(), *results.friedman()]
    cells = [value for row in sorted(rows, key=str) for value in row]
    verdict = prose(results.report.parent).partition(" ranks ")[2].partition("Ranking")[0]
    return cells, "clear" in verdict


@pytest.mark.parametrize("suite", KINDS)
def test_order_copies_and_folders_change_no_number(tmp_path, suite):
    if suite == "cec2022":
        pytest.importorskip("minionpy")
    options = {"suite": suite, "budget": 40} | KINDS[suite]
    experiment(tmp_path / "both", {"a": wanderer, "b": wanderer}, **options)
    experiment(tmp_path / "b", {"b": wanderer}, **options)
    experiment(tmp_path / "a", {"a": wanderer}, **options)
    together = said(tmp_path / "both", against="a")[0]
    standings = {}
    for row in together.overall() or together.ranking():
        standings.setdefault(row.solver, []).append(row._replace(solver=""))
    assert standings["a"] == standings["b"]
    assert {row.p for row in together.errors() if row.solver == "b"} == {1}

    cells, clear = numbers(together)
    for output, other in ("a", "b"), ("b", "a"):
        apart = said(tmp_path / output, compare=tmp_path / other, against="a")[0]
        assert numbers(apart) == (pytest.approx(cells), clear)
