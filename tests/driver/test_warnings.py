"""What a run points out: lost seeds, stray files, slow trials, and ending by raising."""

import multiprocessing
import os
import sys
import time
from multiprocessing.pool import ThreadPool
from pathlib import Path

import numpy as np
import pytest

import bbob_arena
from bbob_arena.driver import progress, watch
from bbob_arena.driver.plan import make_plan
from bbob_arena.driver.trial import Record
from support import without_workers, write

TINY = {"functions": 1, "dimensions": 2, "instances": "1-2", "budget": 100, "jobs": 1}
TINY |= {"no_baseline": True, "no_report": True, "output": "out"}


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_only_a_solver_that_ignores_our_seeds_is_named(here, capsys):
    body = "import numpy as np\ndef fmin(problem, budget, rng):\n  "
    write(here / "wild.py", body + "problem(np.random.default_rng().random(2))")
    write(here / "tame.py", body + "problem(np.random.default_rng(rng).random(2))")
    write(here / "plain.py", body + "problem(rng.random(2))")
    results = bbob_arena.run(["wild.py", "tame.py", "plain.py"], **TINY)
    said = capsys.readouterr().err
    assert said.count("does not repeat") == 1 and "wild does not repeat" in said
    assert len(results.trials) == len(results.ran) == 6 and "6/6 trials" in said
    plan = make_plan(["wild.py", "tame.py", "plain.py"])
    assert [s.code.may_ignore_seeds for s in plan.solvers.values()] == [True, True, False, False]


def test_workers_order_a_set_of_strings_alike(monkeypatch):
    def fmin(problem, budget):
        problem([hash("text") % 1000 / 1000, 0])

    values = set()
    for seed in "12":
        monkeypatch.setenv("PYTHONHASHSEED", seed)
        values.add(bbob_arena.run(fmin, **TINY | {"output": seed}).trials[0].best_f)
    assert len(values) == 1


def test_stray_files_and_an_ending_by_exception_get_advice(capsys):
    class RoundoffLimited(Exception):
        pass

    def fmin(problem, budget):
        Path("outcmaes").mkdir(exist_ok=True)
        problem([0, 0])
        raise RoundoffLimited

    assert len(bbob_arena.run(fmin, **TINY).failed) == 2
    said = capsys.readouterr().err
    assert said.count("New in the working folder: outcmaes.") == 1
    assert said.count("RoundoffLimited: return`") == 1


def test_nobody_is_advised_to_swallow_a_plain_fault(capsys):
    def fmin(problem, budget):
        problem([0, 0])
        Path("absent.txt").read_text()

    with without_workers():
        assert len(bbob_arena.run(fmin, **TINY).failed) == 2
    said = capsys.readouterr().err
    assert "FileNotFoundError" in said and ": return`" not in said


def test_a_trial_far_slower_than_its_like_is_named_once(here, monkeypatch):
    def fmin(problem, budget):
        while problem.id_instance == 2 and not Path(".named").exists():
            time.sleep(0.02)
        problem([0, 0])

    def say(text):
        said.append(text)
        if "has run for" in text:
            (here / ".named").touch()

    said = []
    monkeypatch.setattr(progress, "LONG", 0)
    monkeypatch.setattr(watch, "INTERVAL", 0)
    monkeypatch.setattr("bbob_arena.driver.run.say", say)
    assert not bbob_arena.run({"fmin": fmin}, timeout=60, **TINY).failed
    assert sum("fmin, on f1 in 2-D, instance 2, has run for" in text for text in said) == 1


def test_the_time_left_follows_each_labels_own_pace(monkeypatch):
    trials = make_plan("cmaes", dimensions=2, functions=1, instances="1-10").trials()
    monkeypatch.setattr(progress.time, "monotonic", lambda: 0)
    state = progress.Progress(trials)
    for trial in trials[:2]:
        state.add(trial, Record("budget", seconds=10))
    for trial in trials[10:]:
        state.add(trial, Record("budget", seconds=0.001))
    monkeypatch.setattr(progress.time, "monotonic", lambda: 20.01)
    assert str(state) == "12/20 trials, about 0:01:20 left"


def test_the_last_line_of_progress_stands_once(monkeypatch, capsys):
    monkeypatch.setattr(progress, "PLAIN_INTERVAL", 0)
    bbob_arena.run("de", **TINY)
    assert capsys.readouterr().err.count("2/2 trials") == 1


def with_a_pool(problem, budget):
    with ThreadPool(4) as threads:
        while True:
            threads.map(problem, np.zeros((64, 2)))


def in_a_child(problem, budget):
    child = multiprocessing.get_context("fork").Process(target=problem, args=([0, 0],))
    child.start()
    child.join()


def with_a_child_that_returns(problem, budget):
    if child := os.fork():
        os.waitpid(child, 0)
        problem(np.zeros((7, 2)))


@pytest.mark.skipif(sys.platform == "win32", reason="no fork")
def test_threads_are_counted_and_a_forked_child_neither_evaluates_nor_answers():
    solvers = [with_a_pool, in_a_child, with_a_child_that_returns]
    trials = bbob_arena.run(solvers, **TINY | {"engine": "coco", "jobs": 2}).trials
    outcomes = [(trial.status, trial.evaluations) for trial in trials]
    assert outcomes == [("budget", 100)] * 2 + [("failed", 0)] * 2 + [("stopped", 7)] * 2
    assert "forked child" in trials[2].error
