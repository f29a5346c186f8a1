"""A class for ioh through every command, and the refusal of what is no solver."""

import re
import runpy
import sys
import textwrap
from contextlib import contextmanager, nullcontext
from functools import partial

import pytest

import bbob_arena
from bbob_arena.cli import main
from bbob_arena.driver.loading import solvers
from bbob_arena.driver.loading.solvers import named_solvers
from bbob_arena.solvers import adapted
from bbob_arena.suites import InputError
from support import ROOT, arena, data_of, without_workers, write

PAGE = (ROOT / "docs" / "recipes.md").read_text(encoding="utf-8")
CLIMBER = next(text for text in re.findall(r"```python\n(.*?)```", PAGE, re.S) if "Climber" in text)
SETTINGS = {"functions": 1, "dimensions": 2, "instances": "1-2", "budget": 60, "jobs": 1}
SETTINGS["engine"] = "coco"
FLAGS = [word for name, value in SETTINGS.items() for word in (f"--{name}", value)]
FLAGS += ["--no-report", "--no-baseline"]
run = partial(bbob_arena.run, **SETTINGS, no_report=True, no_baseline=True)


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "climber.py", CLIMBER)
    return tmp_path


@contextmanager
def in_this_process():
    """For live objects, and files whose modules may stay imported."""
    with without_workers(), pytest.MonkeyPatch.context() as patch:
        patch.setattr("bbob_arena.driver.trial.afresh", lambda *_: nullcontext())
        patch.setattr(sys, "path", sys.path.copy())
        yield


@pytest.fixture
def climber():
    exec(CLIMBER, scope := {"__name__": "__main__"})
    return scope["Climber"]


def test_the_command_line_python_two_jobs_and_replay_agree(climber):
    spec, live = "climber.py:Climber,step=0.1,label=a", partial(climber, step=0.1)
    arena("run", "--solver", spec, *FLAGS, "--jobs", 2, "--output", "typed")
    results = run({"a": live}, output="live")
    assert data_of("typed") == data_of("live")
    assert [(trial.status, trial.evaluations) for trial in results.trials] == [("budget", 60)] * 2
    again = partial(bbob_arena.replay, function=1, dimension=2, instance=1, budget=60)
    with without_workers():
        assert again(live).best_value == results.trials[0].best_f
        assert again(live, seed=2).best_value != results.trials[0].best_f
        assert again(climber).best_value != results.trials[0].best_f


def test_check_and_tune_take_it():
    found = bbob_arena.check("climber.py:Climber", budget=100)
    verdicts = {result.check: result.verdict for result in found}
    assert [verdicts[name] for name in ("runs", "budget", "seed")] == ["ok"] * 3
    pytest.importorskip("optuna")
    flags = "--param step=0.01..1 --trials 3 --functions 1 --dimensions 2 --budget 40 --jobs 1"
    assert "Climber,step=" in arena("tune", "climber.py:Climber", *flags.split()).stdout


def test_it_runs_behind_an_adapter_that_the_refusal_names(climber):
    with pytest.raises(InputError, match=r"takes one objective.*Climber,adapter=scalarise"):
        run("climber.py:Climber", suite="bbob-biobj")
    results = run(adapted(climber, "scalarise"), suite="bbob-biobj")
    assert [trial.evaluations for trial in results.trials] == [60, 60]


def test_only_the_stored_trials_of_such_a_class_run_again(here, monkeypatch, capsys):
    source = """
        def fmin(problem, budget): pass
        class Eager:
            def __init__(self, problem, budget): problem([0, 0])
            def __call__(self, x): pass
    """
    write(here / "others.py", source)
    specs = ["climber.py:Climber", "others.py", "others.py:Eager"]
    with in_this_process(), monkeypatch.context() as earlier:
        for module in "driver.trial", "driver.loading.solvers":
            earlier.setattr(f"bbob_arena.{module}.as_fmin", lambda solver: solver)
        earlier.setattr(solvers, "require_runnable", lambda solver: None)
        assert [trial.evaluations for trial in run(specs).trials] == [0, 0, 0, 0, 1, 1]
    capsys.readouterr()
    with in_this_process():
        ran = run(specs).ran
        assert not run(specs).ran
    assert [(trial.solver, trial.evaluations) for trial in ran] == [("climber.Climber", 60)] * 2
    said = capsys.readouterr().err
    assert "never called it" in said and "changed" not in said


def test_a_solver_that_never_evaluates_ends_with_status_1_each_time(here, capsys):
    write(here / "idle.py", "def fmin(problem, budget): pass")
    for spec, status in ("idle.py", 1), ("idle.py", 1), ("climber.py:Climber", 0):
        with in_this_process():
            assert main(["run", "--solver", spec, *map(str, FLAGS)]) == status
        assert capsys.readouterr().err.count("idle never evaluated anything. A solver") == status


def test_a_class_that_reads_the_optimum_is_told_why_it_fails(here, capsys):
    write(here / "peek.py", "class A:\n  def __call__(self, f): f([0, 0]) - f.optimum.y")
    with in_this_process():
        assert len(run("peek.py:A").failed) == 2
    said = capsys.readouterr().err
    assert "'optimum' would tell the optimum" in said and "try:" not in said


MENDED = {
    "A": "class A:\n    def __init__(self, budget, dim): pass\n"
    "    def optimize(self, func): func(func.bounds.lb)",
    "for_ioh": "def for_ioh(func): func(func.bounds.lb)",
    "other": "def other(fun, lb, ub, dim, max_evals): fun(lb)",
    "number": "number = 3",
    "Empty": "class Empty: pass",
    "lazy": "def lazy(problem, budget): yield",
}


@pytest.mark.parametrize("name", MENDED)
def test_the_lines_of_a_refusal_make_a_solver(here, name):
    file = write(here / f"mended_{name}.py", MENDED[name])
    with without_workers():
        with pytest.raises(InputError) as refusal:
            named_solvers(runpy.run_path(str(file))[name])
        reason, _, lines = str(refusal.value).partition("\n\n")
        added = lines if "Add this to the class" in reason else textwrap.dedent(lines)
        exec(f"{MENDED[name]}\n{added}", scope := {"__name__": "__main__"})
        solver = next(scope[key] for key in ("Solver", "solver", "fmin", name) if key in scope)
        assert bbob_arena.replay(solver, function=1, dimension=2, instance=1, budget=5).evaluations


def test_other_refusals_name_their_cause(climber):
    class Sampler:
        def __init__(self, n, length=0.0): ...
        def __call__(self, problem): ...

    with in_this_process():
        with pytest.raises(InputError, match=r"unknown option 'dim'.*step"):
            named_solvers("climber.py:Climber,dim=3")
        with pytest.raises(InputError, match="Give its class, Climber,"):
            named_solvers(climber(9, 2))
        with pytest.raises(InputError, match=r"(?s)needs n,.*partial\(Sampler, n=\.\.\.\)"):
            named_solvers(Sampler)
