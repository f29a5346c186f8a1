"""A user's problems from the run to its files: units, signs, best points and on_problems."""

import csv

import numpy as np
import pytest

import bbob_arena
from bbob_arena import Function, InputError
from bbob_arena.cli import main
from bbob_arena.driver.notices import on_problems
from bbob_arena.driver.store.merge import merge
from bbob_arena.postprocess.comparison.scores import scores_on
from bbob_arena.postprocess.export.coco import export
from bbob_arena.postprocess.results import lineup_of
from bbob_arena.suites.own.calls import ObjectiveError
from bbob_arena.suites.registry import suite_named
from support import without_workers

BOX = [(-5, 5), (-5, 5)]


def run(solvers, suite, output, **options):
    settings = {"instances": "1-3", "budget": 200, "jobs": 1, "no_report": True, "quiet": True}
    return bbob_arena.run(solvers, suite=suite, output=output, **settings | options)


def bowl(unit=1.0, level=1.0):
    return lambda x: unit * (level + (x[0] - 1) ** 2 + 3 * (x[1] + 2) ** 2)


def areas(results):
    lineup = lineup_of(results)
    return {
        (label, f): scores_on(lineup, (f, d), trials, [lineup.budgets[d]]).mean()
        for f, d in lineup.cells
        for label, trials in lineup.trials((f, d)).items()
    }


@without_workers()
def test_the_unit_changes_no_score(tmp_path):
    units = 1, 1e-12, 1e9
    suite = [Function(bowl(unit), BOX) for unit in units]
    suite += [Function(bowl(unit), BOX, optimum=unit, scale=unit) for unit in units]
    for f, function in enumerate(suite):  # apart, since a trial's seed depends on its function
        suite[f] = areas(run(["nelder-mead", "one-plus-one"], function, tmp_path / str(f)))
    assert suite[0]["nelder-mead", 1] > 2 * suite[0]["random-search", 1] > 0
    assert suite[1:3] == [pytest.approx(suite[0], abs=1e-9)] * 2
    assert suite[4:] == [pytest.approx(suite[3], abs=1e-9)] * 2


def test_solutions_have_the_users_sign_and_evaluate_to_their_values(tmp_path):
    def profit(x):
        return 7 - bowl()(x)

    def limit(x):
        return [x[0] + x[1] + 1.5, -x[0]]

    terms = {"maximize": True, "integrality": [True, False], "joint": True}
    own = Function(profit, BOX, constraints=limit, optimum=5.25, **terms)
    results = run(["de,adapter=penalty", "slsqp"], own, tmp_path)
    with (tmp_path / "solutions.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    for row, solution, trial in zip(rows, results.solutions(), results.trials, strict=True):
        x = np.array(row["x"].split(), dtype=float)
        assert float(row["value"]) == profit(x) == solution.value == trial.best_f
        assert tuple(x) == solution.x and x[0] % 1 == 0 and row["feasible"] == "1"
        assert list(solution.constraints) == limit(x) and max(limit(x)) <= 0
        assert trial.best_delta_f == 5.25 - trial.best_f
    assert not list(on_problems(results))


@pytest.mark.parametrize("suite", ["bbob", "bbob-mixint", "bbob-constrained", "classic", "tcg2"])
def test_every_suite_keeps_its_best_points(suite, tmp_path):
    info = suite_named(suite).info
    solver = "eamd,adapter=penalty" if suite == "bbob-constrained" else "eamd"
    functions = list(info.functions)[:8:3]
    dimension = min(d for d in info.dimensions if d > 3 or len(info.dimensions) == 1)
    settings = {"functions": functions, "dimensions": dimension, "instances": 1, "budget": 2000}
    solutions = run(solver, suite, tmp_path, **settings).solutions()
    assert any(row.feasible for row in solutions)
    for row in (row for row in solutions if row.feasible):
        objective = suite_named(suite).open(*row[1:4], seed=0)
        assert objective.one(np.array(row.x)) == row.value
        assert not objective.constraints or objective.constraint(np.array(row.x)).max() <= 0
        objective.close()


def test_what_contradicts_the_user_is_said(tmp_path):
    def strays(problem, budget):
        problem([[9, 9], [4, 4], [-4, 4], [1, -2]])
        problem.constraint([0, 0])

    def flaky(x):
        return np.nan if x[0] > 3 else 1 / float(x[0] > -3)

    suite = [
        Function(bowl(), BOX, optimum=1.5, name="Low"),
        Function(flaky, BOX, on_error="worst", name="Flaky"),
        Function(bowl(), BOX, constraints=lambda x: 1, name="Nowhere"),
        Function(bowl(1e-12), BOX, optimum=1e-12, name="Tiny"),
    ]
    results = run(strays, suite, tmp_path, no_baseline=True)
    said = "\n".join(on_problems(results))
    assert not results.failed and "target" not in {t.status for t in results.trials[:9]}
    for sentence in (
        "Low: the stated optimum, 1.5, is wrong: a run found 1.0.",
        "Low: points outside the bounds counted as the worst value (3 for strays).",
        "Flaky: NaN counted as the worst value (3 for strays).",
        "Flaky: exceptions counted as the worst value (3 for strays).",
        "Nowhere: there was no feasible point in 3 of 3 runs of strays.",
        "Tiny: runs stop within 1e-8 of the optimum, which does not suit",
    ):
        assert sentence in said


@without_workers()
def test_shards_score_as_the_whole_run(tmp_path):
    def centre(problem, budget):
        problem(problem.initial_solution)

    suite = [Function(bowl(), BOX, optimum=1), Function(bowl(1e6), BOX)]
    whole = areas(run([centre, "de"], suite, tmp_path / "whole"))
    parts = [run([centre, "de"], suite, tmp_path / k, shard=f"{k}/2").output for k in "12"]
    merge(tmp_path / "merged", parts)
    assert areas(bbob_arena.load(tmp_path / "merged")) == whole
    assert whole["centre", 1] == whole["centre", 2] == 0 < whole["de", 2]


def test_only_data_of_the_same_functions_compare_and_they_tie(tmp_path):
    own, other = (Function(bowl(-1e5, level), BOX, maximize=True) for level in (1, 2))
    first = run("de", own, tmp_path / "v1", no_baseline=True).output
    archive = export(first, "de", tmp_path / "de.tgz").file
    run("de", other, tmp_path / "v2")
    for data in first, first / "data" / "de", archive:
        with pytest.raises(InputError, match="a different suite"):
            bbob_arena.report(tmp_path / "v2", compare=data)
        ours, theirs = bbob_arena.report(first, compare=data, quiet=True).problems()
        assert ours[2:8] == theirs[2:8] and ours.best < -1e5


def test_logs_without_a_feasible_point_compare(tmp_path):
    own = Function(bowl(), BOX, constraints=lambda x: x @ x - 1e-12, optimum=14)
    output = run("random-search", own, tmp_path / "out").output
    archive = export(output, "random-search", tmp_path / "theirs.tgz").file
    rows = bbob_arena.report(output, compare=archive, quiet=True).problems()
    assert [(row.runs, row.feasible) for row in rows] == [(3, 0)] * 2


def test_a_replay_prints_the_users_sign(tmp_path, capsys):
    file = tmp_path / "profits.py"
    file.write_text(
        "from bbob_arena import Function\nown = Function(lambda x: 7, [(0, 1)], maximize=True)\n"
    )
    trial = "--function", "1", "--dimension", "1", "--instance", "1", "--budget", "5"
    main(["replay", "--solver", "random-search", "--suite", str(file), *trial])
    assert capsys.readouterr().out.endswith("best value 7.0\n")


def test_a_replay_fails_as_the_trial_does():
    void = Function(lambda x: np.nan, BOX)
    with pytest.raises(ObjectiveError, match="gave a number nowhere"):
        bbob_arena.replay("de", suite=void, function=1, dimension=2, instance=1, budget=5)


def test_a_replay_is_the_trial(tmp_path):
    own = Function(bowl(1e-12), BOX)
    (trial,) = run("nelder-mead", own, tmp_path, instances=1, no_baseline=True).solutions()
    problem = bbob_arena.replay(
        "nelder-mead", suite=own, function=1, dimension=2, instance=1, budget=200
    )
    assert tuple(problem.best_observed_solution) == trial.x


@without_workers()
def test_a_boolean_constraint_gets_one_message_without_a_traceback(tmp_path, capsys):
    own = Function(bowl(), BOX, constraints=lambda x: x[0] > 1)
    assert len(run("slsqp", own, tmp_path, quiet=False).failed) == 6
    said = capsys.readouterr().err
    assert said.count("returns True or False") == 1 and "Traceback" not in said
