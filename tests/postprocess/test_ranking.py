"""What keeps the ranking fair: no credit for the initial solution, and the budget it counts to."""

from dataclasses import replace

import numpy as np
import pytest

import bbob_arena
from reports import coco_folder, curve, experiment, initial_error, prose, report, table

pytestmark = pytest.mark.usefixtures("no_workers")


def centre(problem, budget):
    problem(problem.initial_solution)


def search(problem, budget, first=None):
    rng = np.random.default_rng([problem.id_function, problem.id_instance])
    points = rng.uniform(-5, 5, (budget, problem.dimension))
    points[0] = points[0] if first is None else first
    problem(points)


def search_from_the_centre(problem, budget):
    search(problem, budget, problem.initial_solution)


def overall(pages, column="area"):
    """A column of the ranking on all functions, by solver and dimension."""
    rows = [row for row in table(pages, "ranking") if row["group"] == "All functions"]
    return {(row["solver"], int(row["dimension"])): float(row[column] or "nan") for row in rows}


def test_the_centre_earns_nothing_and_gives_no_head_start(tmp_path):
    solvers = {"centre": centre, "plain": search, "centred": search_from_the_centre}
    everything = {"functions": "1-24", "dimensions": "20,40", "instances": 1, "budget": 2000}
    pages, _ = report(experiment(tmp_path, solvers, no_baseline=True, **everything))
    areas = overall(pages)
    for d in 20, 40:
        assert areas["centre", d] == overall(pages, "share")["centre", d] == 0
        assert overall(pages, "rank")["centre", d] == 3
        assert areas["centred", d] == pytest.approx(areas["plain", d], abs=1e-3)
    erts = [
        row for row in table(pages, "ert") if (row["solver"], row["function"]) == ("centre", "19")
    ]
    assert erts[0]["ert"] == "1.0"  # as COCO has it


@pytest.mark.parametrize(
    "suite, function, dimension",
    [("bbob-noisy", 125, 2), ("bbob-mixint", 1, 5), ("bbob-boxed", 19, 2), ("tcg2", 1, 2)],
)
def test_the_centre_earns_nothing_on_other_suites(tmp_path, suite, function, dimension):
    options = {"suite": suite, "functions": function, "dimensions": dimension, "no_baseline": True}
    results = experiment(tmp_path, centre, **options)
    assert min(trial.best_delta_f for trial in results.trials) < 100
    pages, _ = report(results)
    assert overall(pages, "share")["centre", dimension] == 0
    assert "No solver reached any target" in prose(pages) and "not known" not in prose(pages)


def test_compared_data_are_held_to_the_rule_on_their_own_instances(tmp_path):
    results = experiment(tmp_path / "out", "random-search", instances=1)
    trials = [curve((1, initial_error(1, 2, i)), evaluations=300, instance=i) for i in (41, 42)]
    pages, _ = report(results, [coco_folder(tmp_path / "theirs", {(1, 2): trials})])
    assert overall(pages)["theirs", 2] == 0 and "not known" not in prose(pages)

    beyond = curve((1, 5), evaluations=300, instance=results.suite.last_instance + 1)
    no_such = coco_folder(tmp_path / "odd", {(1, 2): [beyond]})
    pages, _ = report(results, [no_such])
    assert overall(pages)["odd", 2] == pytest.approx(7 / 51)
    assert "initial solution is not known on all of f1" in prose(pages)


def test_a_function_that_the_initial_solution_solves_is_left_out_and_named(tmp_path):
    options = {"suite": "classic", "dimensions": 10, "instances": 1, "budget": 50}
    pages, _ = report(experiment(tmp_path, centre, functions="1,2", **options))
    assert "The initial solution is optimal on f1." in prose(pages)
    assert {(row["functions"], row["area"]) for row in table(pages, "ranking")} == {("1", "0.0")}


def test_a_suite_of_the_user_is_not_taken_for_ours(tmp_path):
    (tmp_path / "bbob.py").write_text(
        "import bbob_arena\nf = bbob_arena.Function(lambda x: 3.0, [(-5, 5)] * 2, optimum=0)"
    )
    pages, _ = report(experiment(tmp_path / "out", centre, suite=tmp_path / "bbob.py", instances=1))
    assert "No solver reached any target" in prose(pages) and "best 2009" not in prose(pages)


def slope(x):
    return float(1e6 + x[0])


@pytest.mark.parametrize("optimum", [1e6 - 1, None])
def test_the_rule_applies_to_a_suite_of_the_user(tmp_path, optimum):
    def corner(problem, budget):
        problem(problem.lower_bounds)

    suite = bbob_arena.Function(slope, [(-1, 1)] * 2, optimum=optimum)
    options = {"suite": suite, "instances": 1, "budget": 9, "no_baseline": True, "jobs": 1}
    solvers = {"centre": centre, "corner": corner}
    unreported = bbob_arena.run(solvers, output=tmp_path, no_report=True, **options)
    assert [row.area for row in unreported.ranking()] == [0, 1]
    gauges = {cell: replace(gauge, sample=None) for cell, gauge in unreported.gauges.items()}
    unsampled = replace(unreported, gauges=gauges)
    with pytest.warns(UserWarning, match="The sample of slope is missing"):
        assert [row.area for row in unsampled.ranking()] == pytest.approx([11 / 51, 1])
    for results in bbob_arena.run(solvers, output=tmp_path, **options), bbob_arena.load(tmp_path):
        assert [row.area for row in results.ranking()] == [0, 1]
    assert [row.area for row in bbob_arena.report(tmp_path, only="centre").ranking()] == [0]


def test_a_stray_budget_is_marked_and_cuts_nobody(tmp_path):
    alone = overall(report(experiment(tmp_path, "nelder-mead"))[0])
    results = experiment(tmp_path, "de,label=stray", budget=10)
    pages, [note] = report(results)
    assert overall(pages)["nelder-mead", 2] == alone["nelder-mead", 2]
    assert overall(pages, "budget")["stray", 2] == 300
    assert overall(pages, "own_budget")["stray", 2] == 10
    assert "evaluations, and stray had fewer" in note and "†" in prose(pages)

    results = experiment(tmp_path, "nelder-mead,label=second stray", budget=10)
    pages, [note] = report(results)
    assert overall(pages, "budget")["nelder-mead", 2] == 10 and "had fewer" not in note


def test_ranking_at_a_budget_equals_having_run_to_it(tmp_path):
    options = {"dimensions": "2,3", "functions": "1,8"}
    long = experiment(tmp_path / "long", "nelder-mead", **options)
    short = experiment(tmp_path / "short", "nelder-mead", budget="20D", **options)
    report(long)  # whose stored numbers must not be taken
    cut, ran = report(long, rank_budget="20D")[0], report(short)[0]
    for column in "budget", "area", "area_low", "share_high":
        assert overall(cut, column) == pytest.approx(overall(ran, column), nan_ok=True)
    assert table(cut, "wins") == table(ran, "wins")


def test_a_baseline_that_lacks_a_function_narrows_no_ranking(tmp_path):
    experiment(tmp_path, "de", functions=1, budget=50)
    results = experiment(tmp_path, "de", functions="1,2", budget=50, no_baseline=True)
    pages, [note] = report(results)
    assert overall(pages, "functions") == {("de", 2): 2, ("best 2009", 2): 2}
    assert "random-search has too few data to rank in 2-D" in note
