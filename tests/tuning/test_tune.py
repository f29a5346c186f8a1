"""`tune`, from the search to the verdict."""

import subprocess
import sys
from dataclasses import replace
from functools import partial

import pytest
from scipy import stats

import bbob_arena
from bbob_arena import Function, InputError, score
from bbob_arena.cli import main
from bbob_arena.driver.plan import make_plan
from bbob_arena.suites.registry import NAMES
from bbob_arena.tuning.instances import TRAINING, held_out
from support import COMMAND, installed_suite, until, words_of, write

pytest.importorskip("optuna")

SMALL = {"functions": 1, "dimensions": 3, "budget": 200, "jobs": 1}
tune = partial(bbob_arena.tune, instances="1001-1004", validation="2001-2004", quiet=True)

CLIMBER = """
import os, pathlib, time

def fmin(problem, budget, rng, step=0.01):
    here = pathlib.Path(__file__).parent
    with (here / "calls").open("a") as calls:
        print(os.getpid(), step, problem.id_instance, file=calls)
    if (here / "hold").exists() and len((here / "calls").read_text().splitlines()) > 20:
        time.sleep(0.7)
    x = rng.uniform(problem.lower_bounds, problem.upper_bounds)
    value = problem(x)
    while True:
        if (new := problem(y := x + step * rng.standard_normal(len(x)))) < value:
            x, value = y, new
"""
STEP = {"step": "1e-3..10:log"}


def calls(solver):
    """The process, the step and the instance of each trial that has run since the last look."""
    lines = solver.with_name("calls").read_text().splitlines()
    solver.with_name("calls").write_text("")
    return [(int(pid), float(step), int(i)) for pid, step, i in map(str.split, lines)]


@pytest.fixture(scope="module")
def searched(tmp_path_factory):
    solver = write(tmp_path_factory.mktemp("tune") / "climber.py", CLIMBER)
    tuning = tune(solver, STEP, trials=12, **SMALL, output=solver.with_name("out"))
    return solver, tuning, calls(solver)


def test_the_winner_is_chosen_in_training_and_then_meets_the_defaults(searched):
    solver, tuning, ran = searched
    assert (tuning.settings[0].spec, tuning.settings[0].status) == (str(solver), "complete")
    complete = [setting for setting in tuning.settings if setting.status == "complete"]
    assert tuning.winner == max(complete, key=lambda setting: setting.score)
    assert 3 <= len(complete) < 12
    assert len(ran) == sum(setting.instances for setting in tuning.settings) + 8
    assert {instance for _, _, instance in ran[:-8]} == set(tuning.training)
    steps = 0.01, tuning.options["step"]
    assert {call[1:] for call in ran[-8:]} == {(s, i) for s in steps for i in tuning.validation}
    assert len({pid for pid, _, _ in ran}) == 1


def test_the_gain_is_a_paired_difference_of_scores(searched):
    solver, tuning, _ = searched
    assert score(tuning.spec, **SMALL, instances=tuning.training) == tuning.winner.score
    assert score(tuning.spec, **SMALL, instances=tuning.validation) == tuning.score
    pairs = [
        [score(s, **SMALL, instances=i) for i in tuning.validation] for s in (tuning.spec, solver)
    ]
    interval = stats.ttest_rel(*pairs).confidence_interval()
    assert (tuning.gain_low, tuning.gain_high) == pytest.approx(interval, abs=1e-8)
    assert tuning.better == (interval.low > 0)


def test_it_repeats_on_other_workers_and_extends(searched, tmp_path):
    solver, tuning, ran = searched
    settings = SMALL | {"jobs": 2, "output": tmp_path}
    calls(solver)
    assert tune(solver, STEP, trials=5, **settings).settings == tuning.settings[:5]
    before = {call[1:] for call in calls(solver)}
    assert tune(solver, STEP, trials=12, **settings) == tuning
    assert sorted(call[1:] for call in calls(solver)) == sorted({c[1:] for c in ran} - before)


def test_it_resumes_after_a_kill(searched, tmp_path, capsys):
    _, tuning, ran = searched
    solver = write(tmp_path / "climber.py", CLIMBER)
    hold, log = write(tmp_path / "hold", ""), write(tmp_path / "calls", "")
    flags = (
        "--param step=1e-3..10:log --trials 12 --functions 1 --dimensions 3 --budget 200 --jobs 1"
    )
    flags += " --instances 1001-1004 --validation 2001-2004"
    arguments = ["tune", str(solver), *flags.split(), "--output", str(tmp_path / "out")]
    with subprocess.Popen([*COMMAND, *arguments], stderr=subprocess.DEVNULL) as process:
        until(lambda: len(log.read_text().splitlines()) > 22)
        process.kill()
    hold.unlink()
    calls(solver)
    assert main(arguments) == 0
    spec = f"{solver},step={tuning.options['step']}"
    assert str(replace(tuning, spec=spec)) in capsys.readouterr().out
    assert len(calls(solver)) <= len(ran) - 20


def test_the_printed_command_runs_and_its_report_has_no_trace_of_tuning(
    tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    flags = "--param shrink=0.01,0.5 --functions 1 --dimensions 3 --budget 600 --jobs 1"
    arguments = ["tune", "eamd,shrink=0.99,population=30", *flags.split()]
    assert main(arguments) == 0
    printed = capsys.readouterr().out
    assert main([*words_of(printed.splitlines()[-1])[1:], "--no-report", "--jobs", "1"]) == 0
    store = (tmp_path / "results/bbob/store.sqlite").read_bytes()
    results = bbob_arena.load("results/bbob")
    assert [s.name for s in results.solvers] == ["eamd,shrink=0.5,population=30", "random-search"]

    assert main([*arguments, "--seed", "2"]) == 0
    assert (tmp_path / "results/bbob/store.sqlite").read_bytes() == store


def lucky(problem, budget, mode="plain"):
    """At its best, "lucky" is so in training only, and the others do not get through."""
    import os

    problem([1.0 if mode != "plain" and problem.id_instance < 2000 else 0.5])
    if mode == "crash":
        os._exit(3)
    if mode == "late" and problem.id_instance == 1004:
        raise ValueError("too late")


LINE = {"suite": Function(lambda x: abs(x[0] - 1), [(-5, 5)], optimum=0), "budget": 5, "jobs": 1}


def test_faults_do_not_win_and_luck_in_training_is_no_gain(tmp_path):
    tuning = tune(lucky, "mode=crash,late,lucky,plain", trials=9, **LINE, output=tmp_path)
    assert {setting.spec: setting.status for setting in tuning.settings} == {
        "lucky": "complete",
        "lucky,mode=crash": "failed",
        "lucky,mode=late": "failed",
        "lucky,mode=lucky": "complete",
    }
    assert (tuning.spec, tuning.options) == ("", {"mode": "lucky"})
    assert (tuning.gain, tuning.better) == (0, False)
    assert "No gain" in str(tuning)
    assert "only the seeds were unseen" in str(tuning)
    assert "ValueError: too late" in (tmp_path / "tuning/settings.csv").read_text()


def test_invalid_settings_are_passed_over_and_the_defaults_can_win(tmp_path):
    solver = "sea,sigma_min=0.1,sigma_max=0.2"
    tuning = tune(solver, "sigma_min=0.5..0.9", trials=3, **SMALL, output=tmp_path)
    assert [setting.status for setting in tuning.settings] == ["complete", "invalid", "invalid"]
    assert (tuning.spec, tuning.gain, tuning.better) == (solver, 0, False)
    assert "no setting beat the defaults" in str(tuning)


def test_scores_that_are_all_0_are_no_reason_to_keep_the_defaults(tmp_path):
    hopeless = SMALL | {"suite": "cec2010", "dimensions": 1000, "budget": 5}
    tuning = tune("explorit", "cells=5,11", trials=2, **hopeless, output=tmp_path)
    assert [setting.score for setting in tuning.settings] == [0, 0]
    assert "could not tell the settings apart" in str(tuning)
    assert "Keep the defaults" not in str(tuning)


def test_an_unknown_optimum_is_the_best_value_of_all_settings_as_in_a_report(tmp_path):
    suite = Function(lambda x: 7 + (x - 1) @ (x - 1), [(-5, 5)] * 2)
    common = {"suite": suite, "budget": 200, "jobs": 1, "output": tmp_path, "quiet": True}
    tuning = tune("eamd,population=5,shrink=0.99", "shrink=0.5,0.6", **common)
    everything = [setting.spec for setting in tuning.settings]
    common |= {"no_baseline": True, "summary_only": True}
    ranking = bbob_arena.run(everything, instances=tuning.training, **common).ranking()
    assert tuning.winner != tuning.settings[0]
    assert {row.solver: row.area for row in ranking} == pytest.approx(
        {setting.spec: setting.score for setting in tuning.settings}, abs=2e-9
    )


FEW_INSTANCES = [name for name in NAMES if name.startswith("bbob-biobj")]


@pytest.mark.parametrize("suite", FEW_INSTANCES)
def test_a_suite_without_the_training_instances_is_refused(suite):
    with pytest.raises(bbob_arena.InputError, match="lacks the usual training instances"):
        bbob_arena.score("random-search", suite=suite, dimensions=5, functions=1, budget=5)


@pytest.mark.parametrize("suite", [name for name in NAMES if name not in FEW_INSTANCES])
def test_no_suite_reports_what_it_trains_or_validates_on(suite):
    installed_suite(suite)
    plan = make_plan("random-search", suite=suite, instances=[*TRAINING, 2003])
    used = [*plan.selection.instances, *held_out(plan, None), *plan.suite.instances]
    assert len(set(used)) == len(used) == 16 + 15 + len(plan.suite.instances)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"instances": "4-9"}, "training instances include 4,5"),
        ({"validation": "70,71"}, "validation instances include 71"),
        ({"validation": "1004-1009"}, "share 1004"),
        ({"validation": 2001}, "at least two"),
        ({"validation": "2001-100000"}, "98,000 validation instances are too many"),
        ({"params": "shrink=0..5e-324"}, "too narrow"),
        ({"trials": 0}, "trials must be"),
        ({"params": "shrink=1..2"}, "shrink must be"),
        ({}, "needs Optuna"),
    ],
)
def test_bad_input_and_a_missing_optuna_write_nothing(change, message, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "optuna", None)
    for module in ("search", "sampler"):
        monkeypatch.delitem(sys.modules, f"bbob_arena.tuning.{module}", raising=False)
    with pytest.raises(InputError, match=message):
        tune("eamd", **{"params": "shrink=0.3..0.9", **SMALL, **change}, output=tmp_path / "out")
    assert not any(tmp_path.iterdir())


def test_a_cluster_gives_the_same_search(searched, tmp_path):
    distributed = pytest.importorskip("distributed")
    solver, tuning, _ = searched
    local = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None}
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=1, processes=False, **local
    ) as dask:
        there = tune(
            solver, STEP, trials=5, **SMALL, output=tmp_path, scheduler=dask.scheduler_address
        )
    assert there.settings == tuning.settings[:5]
