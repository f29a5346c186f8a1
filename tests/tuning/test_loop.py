"""`score` in a loop that designs solvers, whose candidates may do anything."""

import csv
import json
import pickle
from importlib import import_module
from statistics import fmean

import pytest

import bbob_arena
from bbob_arena import Function, InputError, score
from support import write

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")

SMALL = {"functions": "1-8", "dimensions": 2, "instances": 1, "budget": 40, "jobs": 1}
SOURCE = """
import os, sys, threading, time
import numpy as np
{at_import}

class Candidate:
    def __init__(self, budget, dim):
        self.budget, self.dim = budget, dim

    def __call__(self, func):
        f = func.meta_data.problem_id
        {in_trial}
        for _ in range(self.budget):
            func(np.random.uniform(-5, 5, self.dim))
"""


def candidate(in_trial="pass"):
    exec(SOURCE.format(at_import="", in_trial=in_trial), namespace := {})
    return namespace["Candidate"]


def in_file(path, in_trial="pass", at_import=""):
    write(path, SOURCE.format(at_import=at_import, in_trial=in_trial))
    return f"{path}:Candidate"


def process_of():
    """The worker that the next candidate gets."""
    return score(candidate("raise ValueError(os.getpid())"), **SMALL).error.split()[-1]


@pytest.fixture(scope="module")
def usual():
    return score(candidate(), **SMALL)


def test_it_is_a_float_with_each_functions_score(usual):
    assert usual.error is None
    assert usual.functions == {
        f: score(candidate(), **SMALL | {"functions": f}) for f in range(1, 9)
    }
    assert 0 < usual == pytest.approx(fmean(usual.functions.values()), abs=1e-9)
    assert json.dumps(usual) == repr(usual) == repr(float(usual))
    copy = pickle.loads(pickle.dumps(usual))
    assert (copy, copy.functions, copy.error) == (usual, usual.functions, None)


@pytest.mark.parametrize(
    ("fault", "told"),
    [
        ("raise KeyError(f)", "KeyError: 2"),
        ("sys.exit(f)", "SystemExit: 2"),
        ("os._exit(f)", "exited with status 2"),
        ("time.sleep(60)", "the timeout of 0.3 s passed"),
    ],
)
def test_a_failure_costs_only_its_trial(usual, fault, told):
    result = score(candidate(f"if f in (2, 7): {fault}"), **SMALL, timeout=0.3)
    assert result.functions == usual.functions | {2: 0, 7: 0}
    assert result.error.endswith(told)
    assert "_exit" in fault or '"<string>", line 12, in __call__' in result.error


@pytest.mark.parametrize(
    "harm",
    [
        "np.random.uniform = lambda low, high, size: np.zeros(size)",
        "np.float = float",
        "type(func).__call__ = lambda self, x: 0.0",
        "threading.Timer(60, os._exit, [1]).start()",
    ],
)
def test_a_worker_that_was_tampered_with_serves_no_other(usual, harm):
    before = process_of()
    assert process_of() == before
    score(candidate(harm), **SMALL)
    assert process_of() != before
    assert score(candidate(), **SMALL) == usual


def test_new_files_share_a_worker_and_nothing_else(usual, tmp_path):
    processes = set()
    for number in range(3):
        write(tmp_path / "near.py", f"NUMBER = {number}")
        setting = "import near; assert np.geterr()['over'] == 'warn'; np.seterr(over='raise')"
        solver = in_file(tmp_path / "mine.py", "raise KeyError(near.NUMBER, os.getpid())", setting)
        seen, process = score(solver, **SMALL).error.split("KeyError: (")[-1].split(",")
        assert seen == str(number)
        processes.add(process)
    assert len(processes) == 1

    score(in_file(tmp_path / "patch.py", at_import="np.random.uniform = None"), **SMALL)
    sound = in_file(tmp_path / "sound.py", at_import="np.random.uniform()")
    assert score(sound, **SMALL) == usual


def test_an_import_that_hangs_is_refused(usual, tmp_path, monkeypatch):
    monkeypatch.setattr(import_module("bbob_arena.tuning.score"), "LEAST_LOADING", 0.1)
    stuck = in_file(tmp_path / "stuck.py", at_import="time.sleep(60)")
    with pytest.raises(InputError, match=r"loading it took more than 0\.2 s"):
        score(stuck, **SMALL, timeout=0.2, on_failure="stop")
    assert score(candidate(), **SMALL) == usual


def test_stop_starts_no_further_trial(usual, tmp_path):
    log = tmp_path / "started"
    solver = candidate(f"print(f, file=open({str(log)!r}, 'a'), flush=True); assert f < 3")
    with pytest.warns(RuntimeWarning, match="stopped at a failed trial, on f3"):
        result = score(solver, **SMALL, on_failure="stop")
    assert (result, result.functions) == (0, dict.fromkeys(range(1, 9), 0))
    assert result.error.endswith("AssertionError")
    assert log.read_text().split() == ["1", "2", "3"]
    assert score(candidate(), **SMALL, on_failure="stop") == usual


def test_stop_ends_the_trials_under_way_and_blames_none_of_them(usual):
    two = SMALL | {"functions": "1,2", "jobs": 2}
    result = score(candidate("1 / (time.sleep(60) if f == 1 else 0)"), **two, on_failure="stop")
    assert "ZeroDivisionError" in result.error
    assert score(candidate(), **two).functions == {f: usual.functions[f] for f in (1, 2)}


OWN = [
    Function(lambda x: x @ x, (-5, 5), optimum=0, dimensions=2),  # solved at the centre
    Function(lambda x: (x - 1) @ (x - 1), (-5, 5), optimum=0, dimensions=2),
]


@pytest.mark.parametrize(
    ("selection", "table"),
    [({"functions": "1,21"}, "ranking.csv"), ({"suite": OWN}, "overall.csv")],
)
def test_the_aocc_is_the_reports(selection, table, tmp_path):
    common = {**selection, "dimensions": 2, "instances": "1-2", "budget": 200, "jobs": 1}
    options = {"no_baseline": True, "summary_only": True, "quiet": True}
    bbob_arena.run("one-plus-one", **common, **options, output=tmp_path)
    row, *_ = csv.DictReader((tmp_path / "report/tables" / table).read_text().splitlines())
    aocc = score("one-plus-one", **common, measure="aocc")
    assert aocc == pytest.approx(float(row["aocc"]), abs=2e-9)
    assert aocc != pytest.approx(float(row["area"]), abs=1e-3)


def test_tune_goes_by_the_measure(tmp_path):
    pytest.importorskip("optuna")
    common = {"functions": 1, "dimensions": 2, "budget": 100, "jobs": 1, "measure": "aocc"}
    search = {"trials": 2, "instances": 1001, "validation": "2001-2002", "output": tmp_path}
    tuning = bbob_arena.tune("eamd", {"shrink": (0.3, 0.9)}, **common, **search, quiet=True)
    assert tuning.default_score == score("eamd", **common, instances="2001-2002")
    assert "by AOCC" in str(tuning)


@pytest.mark.parametrize("wrong", [{"measure": "auc"}, {"on_failure": "raise"}])
def test_an_unknown_word_is_refused(wrong):
    with pytest.raises(InputError, match=next(iter(wrong))):
        score("eamd", **SMALL, **wrong)
