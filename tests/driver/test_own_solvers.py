"""The user's solver, from wherever it comes."""

import os
import random
import subprocess
import sys
from functools import partial

import numpy as np
import pytest

import bbob_arena
from bbob_arena.driver.loading.identity.fingerprint import Fingerprint
from bbob_arena.solvers import eamd
from support import ROOT, arena, rows, write

TINY = ["--functions", 1, "--dimensions", 2, "--instances", "1-2", "--budget", 200, "--no-report"]
SETTINGS = {"functions": 1, "dimensions": 2, "instances": "1-2", "budget": 200, "no_report": True}
COUNTING = """
    import helper

    def fmin(problem, budget, extra=0):
        for _ in range(helper.COUNT + extra):
            problem(problem.initial_solution)
"""


def counts(output):
    return {row["solver"]: int(row["evaluations"]) for row in rows(output)}


def test_files_modules_and_entry_points_keep_their_own_neighbours(tmp_path):
    write(tmp_path / "a b/random.py", COUNTING)  # named as a module of Python's
    write(tmp_path / "a b/helper.py", "COUNT = 3")
    write(tmp_path / "other/mine.py", COUNTING + "\n    second = fmin")
    write(tmp_path / "other/helper.py", "COUNT = 5")
    write(tmp_path / "lab/__init__.py", "")
    write(tmp_path / "lab/inner.py", COUNTING.replace("import helper", "from . import helper"))
    write(tmp_path / "lab/helper.py", "COUNT = 7")
    site = tmp_path / "site-packages"
    write(site / "plug.py", "def search(problem, budget): problem([0, 0])")
    write(site / "plug-1.dist-info/METADATA", "Name: plug\nVersion: 1\n")
    write(site / "plug-1.dist-info/entry_points.txt", "[bbob_arena.solvers]\nplugged = plug:search")
    specs = ["a b/random.py,extra=0,10", "other/mine.py:second", "lab.inner:fmin", "plugged"]
    specs.append("lab/inner.py,extra=1")
    command = ["run", "--solver", *specs, *TINY, "--jobs", 2, "--no-baseline", "--output", "out"]
    place = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": str(site)}}
    arena(*command, **place)
    expected = {"random,extra=0": 3, "random,extra=10": 13, "mine.second": 5, "inner": 7}
    assert counts(tmp_path / "out") == {**expected, "plugged": 1, "inner,extra=1": 8}

    write(tmp_path / "other/helper.py", "COUNT = 6")
    messages = arena(*command, **place).stderr
    assert messages.count("changed") == 1 and "mine.second: its source changed" in messages
    assert "running 2 on" in messages
    assert counts(tmp_path / "out")["mine.second"] == 6
    assert not list(tmp_path.rglob("__pycache__"))


class Stateful:
    calls = 0

    def __call__(self, problem, budget):
        self.calls += 1
        problem(np.zeros((self.calls, 2)))


def test_any_callable_runs_in_parallel_and_starts_each_trial_afresh(tmp_path):
    size = 4
    solvers = [
        lambda problem, budget: problem(np.zeros((size, 2))),
        lambda problem, budget: problem([np.random.rand(), random.random()]),
        partial(eamd.fmin, shrink=0.5),
        Stateful(),
        eamd.fmin,
    ]
    results = bbob_arena.run(solvers, output=tmp_path, jobs=2, no_baseline=True, **SETTINGS)
    expected = {"lambda": 4, "lambda-2": 1, "eamd,shrink=0.5": 200, "Stateful": 1, "eamd": 200}
    assert {(t.solver, t.evaluations) for t in results.trials} == set(expected.items())

    seeded = next(trial for trial in results.trials if trial.solver == "lambda-2")
    again = bbob_arena.replay(solvers[1], function=1, dimension=2, instance=1, budget=200)
    assert again.best_observed_fvalue1 == seeded.best_f


def test_a_callables_traceback_shows_its_source(tmp_path, capsys):
    def fmin(problem, budget):
        return budget / problem.evaluations

    results = bbob_arena.run(fmin, output=tmp_path, jobs=1, no_baseline=True, **SETTINGS)
    assert len(results.failed) == 2
    shown = capsys.readouterr().err
    assert shown.count("return budget / problem.evaluations") == 1
    assert __file__ in shown and "bbob_arena.replay(" in shown


def test_a_notebooks_function_is_known_again_in_a_new_process(tmp_path):
    def session(count, padding):
        cell = f"""{padding}
import bbob_arena
COUNT = {count}
class Walker:
    def walk(self, problem):
        return [problem([0, 0]) for _ in range(COUNT) if "a" in {{"a", "b", "c"}}]
def fmin(problem, budget):
    Walker().walk(problem)
results = bbob_arena.run(fmin, output="out", jobs=1, no_baseline=True, **{SETTINGS})
print(len(results.ran), results.trials[0].evaluations)
"""
        command = [sys.executable, "-c", cell]
        return subprocess.check_output(command, cwd=tmp_path, text=True).split()

    assert session(2, "") == ["2", "2"]
    assert session(2, "\n# moved down\n") == ["0", "2"]
    assert session(3, "") == ["2", "3"]


def test_the_fingerprint_sees_all_that_a_function_carries():
    def make(captured=1, default=1, weights=(1.0, 2.0)):
        array = np.array(weights)
        return partial(lambda problem, budget, k, d=default: captured + array, k=1)

    variants = [make(), make(captured=2), make(default=2), make(weights=(1.0, 3.0))]
    variants.append(partial(make(), k=2))
    assert len({Fingerprint(variant).digest for variant in variants}) == 5
    assert Fingerprint(make()).digest == Fingerprint(variants[0]).digest


def test_restarts_relaunch_with_what_is_left_and_tell_the_observer(tmp_path):
    def early(problem, budget, rng):
        assert budget == 200 - problem.evaluations
        problem(rng.random((60, 2)))

    solvers = {"early": early, "idle": lambda problem, budget: None}
    results = bbob_arena.run(solvers, output=tmp_path, restarts=True, jobs=1, **SETTINGS)
    assert [(t.status, t.evaluations) for t in results.trials[::2]][:2] == [
        ("budget", 200),
        ("stopped", 0),
    ]
    lines = (tmp_path / "data/early/data_f1/bbobexp_f1_DIM2.rdat").read_text().splitlines()
    assert [line.split()[0] for line in lines[:4]] == ["%", "61", "121", "181"]


def test_workers_have_one_blas_thread(tmp_path, monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "8")

    def fmin(problem, budget):
        problem(np.zeros((int(os.environ["OPENBLAS_NUM_THREADS"]), 2)))

    results = bbob_arena.run(fmin, output=tmp_path, jobs=1, no_baseline=True, **SETTINGS)
    assert [trial.evaluations for trial in results.trials] == [1, 1]


def test_the_example_solvers_solve_the_sphere(tmp_path):
    files = [
        ROOT / f"examples/{name}.py" for name in ("hill_climber", "ask_tell", "from_coco_example")
    ]
    settings = {**SETTINGS, "budget": 2000, "restarts": True, "no_baseline": True, "jobs": 1}
    results = bbob_arena.run(files, output=tmp_path, **settings)
    assert [trial.status for trial in results.trials] == ["target"] * 6


def test_the_example_of_a_plain_cocoex_experiment_runs(tmp_path):
    subprocess.run(
        [sys.executable, ROOT / "examples/into_coco_example.py"], cwd=tmp_path, check=True
    )
    assert len(list(tmp_path.glob("exdata/eamd/*.info"))) == 24


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ("def solve(problem, budget): ...", "", "no 'fmin'.*solve"),
        ("def fmin(problem): ...", "", r"fmin\(problem, budget\)"),
        ("def fmin(problem, budget, sigma=1): ...", ",sgima=2", "Did you mean 'sigma'"),
        ("def fmin(problem, budget):\n  yield", "", "generator"),
        ("\ndef fmin(:", "", r"SyntaxError.*mine\.py, line 2"),
        ("import not_there", "", r"ModuleNotFoundError.*mine\.py, line 1"),
        ("import os; os._exit(3)", "", "status 3"),
    ],
)
def test_a_file_that_cannot_serve_is_refused_before_the_run(tmp_path, source, options, message):
    file = write(tmp_path / "mine.py", source)
    with pytest.raises(bbob_arena.InputError, match=message):
        bbob_arena.run(f"{file}{options}", output=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_the_users_suite_is_measured_against_the_best_found_and_never_mixed(tmp_path, capsys):
    source = "import bbob_arena\nbowl = bbob_arena.Function(lambda x: x @ x - {}, [(-1, 1)] * 2)"
    file = write(tmp_path / "mine.py", source.format(5))
    settings = {**SETTINGS, "suite": file, "output": tmp_path / "out", "jobs": 1}
    trials = bbob_arena.run("eamd", **settings).trials
    best = min(trial.best_f for trial in trials)
    assert [t.best_delta_f for t in trials] == [t.best_f - best for t in trials]

    write(file, source.format(9))
    trials = bbob_arena.run("random-search", **settings).trials
    assert "eamd: left out" in capsys.readouterr().err
    assert [(t.solver, round(t.best_f)) for t in trials] == [("random-search", -9)] * 2
    assert not (tmp_path / "out/data/eamd").exists()
