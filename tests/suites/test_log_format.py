"""What a suite tells the driver and the report of its logs."""

from fnmatch import fnmatch

import cocoex
import numpy as np
import pytest

from bbob_arena.suites.registry import NAMES, suite_named
from replays import descent, observed
from support import installed_suite

BBOB = suite_named("bbob")
FORMAT = BBOB.info.log_format


def test_the_files_are_those_of_a_plain_cocoex_loop(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    suite = cocoex.Suite("bbob", "instances: 1,2", "dimensions: 2,10 function_indices: 3")
    observer = cocoex.Observer("bbob", "result_folder: plain algorithm_name: mine")
    logs = {2: [], 10: []}
    for problem in suite:
        triple = problem.id_function, problem.dimension, problem.id_instance
        points = descent(triple, 30, 1)
        problem.observe_with(observer)
        for x in points:
            problem(x)
        logs[problem.dimension].append(observed(triple, points))
    folder = tmp_path / "exdata/plain"
    plain = {f.relative_to(folder).as_posix(): f.read_text() for f in folder.rglob("*.*")}
    assert dict(FORMAT.files("mine", [(3, logs)])) == plain
    assert all(any(fnmatch(name, pattern) for pattern in FORMAT.patterns) for name in plain)


def test_a_trial_without_a_result_spends_its_budget_and_reaches_no_target():
    log = FORMAT.unsuccessful("bbob", 3, 2, 7, 500, "failed")
    assert log.entry.startswith("7:500|")
    assert log.files[".dat"].splitlines()[-1].startswith("500 0 ")
    assert FORMAT.final_error(log) > FORMAT.targets[0]


def test_the_initial_error_is_that_of_the_centre():
    bare = cocoex.BareProblem("bbob", 19, 20, 4)
    assert BBOB.initial_error(19, 20, 4) == pytest.approx(bare(np.zeros(20)) - bare.best_value())


COLLECTIONS = "engineering", "powertrain"


@pytest.mark.parametrize("name", [name for name in NAMES if name not in COLLECTIONS])
def test_every_suite_with_logs_knows_its_initial_error(name):
    suite = installed_suite(name)
    function = min(suite.info.functions)
    dimension = next(d for d in suite.info.dimensions if suite.info.has(function, d))
    assert 0 <= suite.initial_error(function, dimension, 1) < 1e20
