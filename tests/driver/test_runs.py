"""Whole runs: what they store and export, and what they reuse."""

import csv
import shutil
from itertools import product
from pathlib import Path

import cocoex
import numpy as np
import pytest

import bbob_arena
from bbob_arena.driver.store.merge import merge
from bbob_arena.solvers.common.registry import built_in
from support import REFERENCE, data_of, needs_reference, rows

SMALL = {"functions": "1,21", "dimensions": "2,3", "instances": "1,71", "budget": 300}


def run(output, solvers="eamd", **settings):
    return bbob_arena.run(
        solvers, output=output, no_report=True, **{"jobs": 1, **SMALL, **settings}
    )


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    return run(tmp_path_factory.mktemp("runs") / "résultats de l'été").output


@pytest.fixture
def output(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "out")


def coordinate_search(problem, budget):
    x, step = np.ones(problem.dimension), 2.0
    best = problem(x)
    while True:
        for move in np.vstack([np.eye(len(x)), -np.eye(len(x))]):
            if problem.evaluations >= budget or problem.final_target_hit:
                return
            if (value := problem(x + step * move)) < best:
                x, best = x + step * move, value
        step *= 0.7


def test_the_coco_folder_equals_that_of_a_plain_serial_loop(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run("ours", {"plain": coordinate_search}, jobs=2, no_baseline=True, engine="coco")
    suite = cocoex.Suite("bbob", "instances: 1,71", "dimensions: 2,3 function_indices: 1,21")
    observer = cocoex.Observer("bbob", "result_folder: plain algorithm_name: plain")
    for problem in suite:
        coordinate_search(problem.observe_with(observer), 300)
    del problem, suite

    def files(folder):
        return {f.relative_to(folder): f.read_text() for f in Path(folder).rglob("*.*")}

    assert len(files("ours/data/plain")) == 2 * (1 + 2 * 4)
    assert files("ours/data/plain") == files("exdata/plain")
    assert {row["status"] for row in rows("ours")} == {"target", "budget"}


def test_trials_csv_has_the_documented_columns_and_true_values(finished):
    table = rows(finished)
    assert ",".join(table[0]) == (
        "solver,suite,function,dimension,instance,repetition,seed,budget,"
        "evaluations,best_f,best_delta_f,status,seconds,constraint_evaluations"
    )
    assert len(table) == 16
    for row in table:
        triple = (int(row[name]) for name in ("function", "dimension", "instance"))
        optimum = cocoex.BareProblem("bbob", *triple).best_value()
        assert float(row["best_delta_f"]) == pytest.approx(float(row["best_f"]) - optimum)
        solved = float(row["best_delta_f"]) <= 1e-8
        assert row["status"] == ("target" if solved else "budget")
        assert int(row["evaluations"]) < 300 if solved else row["evaluations"] == "300"
    assert [(r["solver"], r["function"], r["dimension"], r["instance"]) for r in table] == list(
        product(["eamd", "random-search"], ["1", "21"], "23", ["1", "71"])
    )


def test_a_row_is_what_its_solver_gives_on_plain_cocoex_from_its_seed(finished):
    for row in rows(finished):
        selection = f"dimensions: {row['dimension']} function_indices: {row['function']}"
        suite = cocoex.Suite("bbob", f"instances: {row['instance']}", selection)
        result = built_in(row["solver"])(suite[0], 300, rng=int(row["seed"]))
        assert result.nfev == int(row["evaluations"])
        assert result.fun == pytest.approx(float(row["best_f"]), rel=1e-12)


def test_the_released_attributes_of_results_still_work(finished):
    results = bbob_arena.load(finished)
    label, trial = results.solvers[0], results.trials[-1]
    assert (label.label, label.spec, label.budget, label.budgets[3]) == ("eamd", "eamd", "300", 300)
    assert (label.setup.seed, label.setup.options, label.setup.suite) == (1, {}, "bbob")
    assert label.blocks[0].instances == (1, 71) and not label.baseline
    assert label.cases(results.suite) == set(label.blocks[0].cases(results.suite))
    assert trial.case == (21, 3, 71, 1) and trial.case in label.cases(results.suite)
    assert label.differences(results.solvers[1]) == ["source"]


def test_the_remark_covers_all_of_a_labels_dimensions(output, capsys):
    remark = run(output, dimensions=5, functions=1).solvers[0].remark
    assert all(f"in {d}-D" in remark for d in (2, 3, 5))
    assert f"eamd: {remark}" in capsys.readouterr().err
    assert [label.remark for label in bbob_arena.load(output).solvers] == [remark, ""]

    part = run(output.parent / "part", dimensions=10, functions=1)
    for _ in range(2):
        joined = merge(output, [part.output]).solvers[0].remark
        assert sorted(joined.split()) == sorted(f"{remark} {part.solvers[0].remark}".split())


def test_running_again_runs_nothing_and_more_dimensions_extend_it(output, finished):
    before = (output / "store.sqlite").read_bytes()
    assert run(output).ran == []
    assert (output / "store.sqlite").read_bytes() == before
    extended = run(output, dimensions=5)
    assert [trial.dimension for trial in extended.ran] == [5] * 8
    assert len(extended.trials) == 24
    assert [row for row in rows(output) if row["dimension"] != "5"] == rows(finished)


@pytest.mark.parametrize(
    ("change", "word"),
    [
        ({"budget": 200}, "budget"),
        ({"seed": 2}, "seed"),
        ({"engine": "coco"}, "engine"),
        ({"solvers": "eamd,shrink=0.5,label=eamd"}, "options"),
    ],
)
def test_changed_settings_are_never_mixed_in_and_return_free(
    output, finished, capsys, change, word
):
    changed = run(output, functions=1, no_baseline=True, **change)
    assert capsys.readouterr().err.count(f"eamd: its {word} changed") == 1
    assert len(changed.ran) == len([t for t in changed.trials if t.solver == "eamd"]) == 4
    assert not list((output / "data/eamd").rglob("*f21*"))
    assert run(output, engine="fast").ran == []
    assert data_of(output) == data_of(finished)


def test_a_copy_under_another_label_shares_the_trials(output):
    results = run(output, "eamd,shrink=0.7,label=CMA-σ & co")
    assert results.ran == []
    assert len(results.trials) == 24
    assert (output / "data/CMA-σ & co/bbobexp_f1.info").read_bytes().isascii()


def test_provenance_is_kept(finished):
    (origin,) = bbob_arena.load(finished).runs
    assert origin["versions"]["coco-experiment"] == cocoex.__version__
    assert origin["solvers"]["eamd"]["seed"] == 1
    assert len(origin["solvers"]["eamd"]["source"]) == 16
    assert all(origin[name] for name in ("command", "cpu", "started"))


def test_hints_name_the_papers_budget():
    from bbob_arena.driver import notices
    from bbob_arena.driver.plan import make_plan

    default, smoke = make_plan("eamd"), make_plan("eamd", dimensions=2)
    (line,) = notices.on_budgets(default)
    assert "6,500,000" in line and "--budget paper" in line
    assert not list(notices.on_budgets(smoke))
    for solver, suite in ("eamd", "cec2010"), ("explorit", "classic"), ("cmaes", "bbob"):
        assert not list(notices.on_budgets(make_plan(solver, suite=suite, budget=72)))
    (line,) = notices.on_budgets(make_plan(["eamd", "explorit"], suite="cec2010", budget=72))
    assert "explorit had 72 evaluations in 1000-D, where its paper gave it 3,000,000." in line


def test_auto_is_fast_where_the_suite_has_it_and_a_held_label_keeps_its_engine(tmp_path):
    def engines(results):
        return {entry.label: entry.setup.engine for entry in results.solvers}

    run(tmp_path, engine="coco", no_baseline=True)
    results = run(tmp_path, ["eamd", "eamd,label=copy"])
    assert engines(results) == {"eamd": "coco", "copy": "coco", "random-search": "fast"}
    assert {trial.solver for trial in results.ran} == {"random-search"}
    assert engines(run(tmp_path, seed=2, functions=1))["eamd"] == "coco"


@pytest.fixture(scope="module")
def random_search_ert(tmp_path_factory):
    """On 2-D f1 for Δf = 0.1, where the target's disc lies inside the domain; and its successes."""
    from bbob_arena.postprocess.read import logs
    from bbob_arena.postprocess.stats import measures

    settings = {"functions": 1, "dimensions": 2, "instances": "1-300", "budget": 1000}
    output = run(tmp_path_factory.mktemp("ert") / "out", "random-search", **settings).output
    curves = logs.read(output / "data/random-search")[1, 2]
    successes = sum(curve.final_error <= 0.1 for curve in curves)
    return measures.ert(curves, np.array([0.1]))[0], successes


def test_random_search_agrees_with_theory(random_search_ert):
    ert, successes = random_search_ert
    assert ert == pytest.approx(100 / (np.pi * 0.1), rel=3 / np.sqrt(successes))


@needs_reference
def test_random_search_agrees_with_the_archive(random_search_ert):
    with (REFERENCE / "archive-ert.csv").open() as file:
        wanted = ["RANDOMSEARCH auger", "2009", "1", "2", "0.1"]
        archived = next(float(row[5]) for row in csv.reader(file) if row[:5] == wanted)
    assert archived == pytest.approx(random_search_ert[0], rel=3 / np.sqrt(15))


@pytest.mark.parametrize(
    ("suite", "function", "dimension"),
    [
        ("bbob-noisy", 130, 2),
        ("bbob-largescale", 10, 80),
        ("bbob-boxed", 5, 3),
        ("bbob-mixint", 1, 5),
    ],
)
def test_cocos_other_suites_run(tmp_path, suite, function, dimension):
    settings = {"suite": suite, "functions": function, "dimensions": dimension, "budget": 50}
    results = run(tmp_path, **settings)
    assert [(t.status, t.evaluations) for t in results.trials] == [("budget", 50)] * 4
    assert len({t.best_f for t in results.trials}) == 4
    assert f"suite = '{suite}'" in (tmp_path / f"data/eamd/bbobexp_f{function}.info").read_text()
