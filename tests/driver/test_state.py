"""A trial does not depend on which trials its worker ran before."""

import importlib
import subprocess
import sys
import time
import types
import warnings

import pytest

import bbob_arena
from bbob_arena.driver import watch
from bbob_arena.driver.loading.identity import sources
from bbob_arena.driver.loading.state.snapshot import snapshot
from bbob_arena.driver.trial import RunningTrial, Trial, TrialId
from bbob_arena.suites.classic import Classic
from bbob_arena.suites.fast import compiler
from support import write

TINY = {"functions": 1, "dimensions": 2, "instances": "1-3", "budget": 20, "jobs": 1}
TINY |= {"no_baseline": True, "no_report": True, "output": "out"}

# Each defines `count`, which gives 1 when it is first called.
COUNTERS = {
    "attribute": "class C: n = 0\ndef count():\n  C.n += 1\n  return C.n",
    "gained": "class C: pass\ndef count():\n  C.n = getattr(C, 'n', 0) + 1\n  return C.n",
    "variable": "n = 0\ndef count():\n  global n\n  n += 1\n  return n",
    "default": "def count(seen=[]):\n  seen.append(0)\n  return len(seen)",
    "array": "import numpy\na = numpy.zeros(1)\ndef count():\n  a[0] += 1\n  return int(a[0])",
    "generator": "g = (n for n in range(1, 99))\ndef count(): return next(g)",
    "cached": "import functools\n@functools.cache\ndef seen(): return []\n"
    "def count():\n  seen().append(0)\n  return len(seen())",
    "member": "import enum\nclass E(enum.Enum): A = 1\n"
    "def count():\n  E.A.n = getattr(E.A, 'n', 0) + 1\n  return E.A.n",
    "beside": "from variable import count",
    "inside": "def count():\n  from space import variable\n  return variable.count()",
}
FMIN = "\ndef fmin(problem, budget):\n  for _ in range(count()): problem([0, 0])\n"


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, source in COUNTERS.items():
        write(tmp_path / f"{name}_solver.py", source + FMIN)
    for place in "variable.py", "space/variable.py":
        write(tmp_path / place, COUNTERS["variable"])
    return tmp_path


def evaluations(solver, **settings):
    return [trial.evaluations for trial in bbob_arena.run(solver, **TINY | settings).trials]


@pytest.mark.parametrize("name", COUNTERS)
def test_no_state_of_a_file_outlives_its_trial(name):
    assert evaluations(f"{name}_solver.py") == [1, 1, 1]


@pytest.mark.parametrize("name", ["gained", "inside"])
def test_nor_that_of_a_live_function(here, monkeypatch, name):
    monkeypatch.syspath_prepend(here)
    try:
        assert evaluations(importlib.import_module(f"{name}_solver").fmin) == [1, 1, 1]
    finally:
        del sys.modules[f"{name}_solver"]


@pytest.mark.parametrize(
    "base, arguments", [("numpy.ndarray", "0"), ("random.Random", "1"), ("set", ""), ("int", "")]
)
def test_an_attribute_shows_whatever_its_base_class_pickles(base, arguments):
    module = types.ModuleType("mine")
    exec(f"import numpy, random\nclass C({base}): pass\nthing = C({arguments})", vars(module))
    before = snapshot([("mine", module)])
    assert before and before == snapshot([("mine", module)])
    module.thing.wins = 1
    assert before != snapshot([("mine", module)])


def test_a_trial_finds_the_process_as_the_imports_left_it(here, monkeypatch):
    for name in "early", "lazy":
        write(here / f"site-packages/{name}.py", f"import os\nos.environ['{name.upper()}'] = '1'")
    monkeypatch.syspath_prepend(here / "site-packages")
    write(here / "inner/level.txt", "0")
    write(here / "level.txt", "5")
    suite = """
    import os, pathlib
    from bbob_arena import Function
    level = int(pathlib.Path("level.txt").read_text())
    def wander(x):
        assert "LOST" not in os.environ
        os.environ["LOST"] = os.getcwd()
        os.chdir("..")
        return level + pathlib.Path(os.environ["LOST"], "level.txt").exists()
    f = Function(wander, [(0, 1)] * 2)
    """
    source = """
    import decimal, os, sys, warnings, numpy, early
    os.chdir("inner")
    os.environ["MINE"] = os.environ.get("MINE", "") + "x"
    kept = []
    def fmin(problem, budget, keep=False):
        import lazy
        assert os.path.basename(os.getcwd()) == "inner" and "trace" not in sys.path
        assert [os.environ.pop(name) for name in ("MINE", "EARLY", "LAZY")] == ["x", "1", "1"]
        assert numpy.geterr()["over"] == "warn" and decimal.getcontext().prec == 28
        warnings.warn("harmless")
        problem([0, 0])
        numpy.seterr(all="raise"), warnings.simplefilter("error"), sys.path.append("trace")
        decimal.getcontext().prec = 3
        kept.extend([0] * keep)
    """
    solvers = [f"{write(here / 'untidy.py', source)},keep=0,1", "random-search"]
    settings = TINY | {"suite": write(here / "wanders.py", suite), "budget": 1, "quiet": True}
    trials = bbob_arena.run(solvers, **settings).trials
    assert [(trial.error, trial.best_f) for trial in trials] == [("", 6)] * 9


def test_a_suite_starts_anew_and_draws_the_same_at_each_import(here):
    source = """
    import random, numpy as np
    from bbob_arena import Function
    from variable import count
    level = np.random.rand() + random.random() + np.random.default_rng().random()
    f = Function(lambda x: count() + level / 3, [(0, 1)] * 2)
    """
    suite = write(here / "suite.py", source)
    trials = bbob_arena.run("random-search", suite=suite, **TINY).trials
    (best,) = {trial.best_f for trial in trials}
    assert 1 < best < 2


def test_an_unseeded_generator_follows_the_trials_seed(here):
    source = "import numpy\ng = numpy.random.default_rng()\ndef fmin(p, b): p(g.random(2))"
    solver = write(here / "drawn.py", source)
    every = bbob_arena.run(solver, **TINY | {"instances": "1-2", "repetitions": 2}).trials
    alone = bbob_arena.run(solver, **TINY | {"instances": 2, "output": "alone"}).trials
    assert len({trial.best_f for trial in every}) == 4
    assert alone[0].best_f == every[2].best_f


def test_a_module_that_no_trial_changes_is_imported_once(here):
    source = """
    import dataclasses, os, pathlib, numpy
    from random import random
    from numpy.random import rand
    from bbob_arena import Function
    f, data = Function(lambda x: x @ x, [(0, 1)] * 2), numpy.ones((300, 300)).T
    pathlib.Path(f".{os.urandom(8).hex()}.import").touch()
    @dataclasses.dataclass
    class Settings:
        step: float = 1.0
    settings = Settings()
    def fmin(problem, budget):
        for _ in pathlib.Path().glob(".*.import"): problem([rand(), random()])
    """
    solver = write(here / "data.py", source)
    assert len(set(evaluations(solver, suite=solver, quiet=True))) == 1


def test_an_edit_during_a_run_does_not_reach_its_trials(here):
    edit = "\n  open('variable.py', 'w').write('def count(): return 5')"
    solver = write(here / "editor.py", COUNTERS["beside"] + FMIN + edit)
    assert evaluations(solver) == [1, 1, 1]


def test_state_in_an_installed_package_is_pointed_out(here, monkeypatch, capsys):
    write(here / "site-packages" / "installed.py", COUNTERS["attribute"] + FMIN)
    monkeypatch.syspath_prepend(here / "site-packages")
    monkeypatch.setattr(sources, "_library_folders", sources._library_folders.__wrapped__)
    evaluations("installed:fmin", jobs=2)
    assert "keeps state in an installed package" in capsys.readouterr().err


def test_only_a_slow_import_that_is_repeated_is_pointed_out(here, capfd):
    all_slow = "import bbob_arena.driver.loading.state.fresh as fresh\nfresh.SLOW = -1\n"

    class Live:
        def __call__(self, problem, budget):
            problem([0, 0])

        def __getstate__(self):
            return all_slow

        def __setstate__(self, source):
            exec(source, {})

    evaluations(Live())
    assert "imports them again" not in capfd.readouterr().err
    evaluations(write(here / "slow.py", all_slow + COUNTERS["variable"] + FMIN))
    assert "imports them again" in capfd.readouterr().err


def test_the_warm_workers_of_score_start_anew(here):
    source = COUNTERS["attribute"] + "\ndef fmin(p, b):\n  assert count() == 1\n  p([0, 0])"
    solver = write(here / "once.py", source)
    settings = {"functions": 1, "dimensions": 2, "instances": 1001, "budget": 20, "jobs": 1}
    with pytest.warns(RuntimeWarning, match="failed"):  # which is how a failed trial shows
        bbob_arena.score(write(here / "fails.py", "def fmin(p, b): 1 / 0"), **settings)
    with warnings.catch_warnings(action="error"):
        assert bbob_arena.score(solver, **settings) == bbob_arena.score(solver, **settings)


def test_our_cache_is_no_stray_file(here, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", "numba")
    monkeypatch.setenv("BBOB_ARENA_CACHE", "caches/ours")
    before = watch._working_files()
    for folder in "numba/bbob-arena", "caches/ours", "stray":
        (here / folder).mkdir(parents=True)
    assert watch._working_files() - before == {"stray"}


def test_replay_takes_no_sample_in_the_trials_modules(tmp_path):
    (file := tmp_path / "counting_suite.py").write_text(
        "from bbob_arena import Function\n"
        "calls = []\n"
        "def count(x):\n"
        "    calls.append(x)\n"
        "    return len(calls)\n"
        "counted = Function(count, bounds=[(0, 1)] * 2)\n"
    )
    where = {"function": 1, "dimension": 2, "instance": 1}
    assert bbob_arena.replay("random-search", suite=str(file), budget=3, **where).best_value == 1


@pytest.mark.parametrize(
    "name, library", [("de", "scipy.optimize"), ("cmaes", "cma"), ("bandit", "cma")]
)
def test_a_built_in_solvers_library_is_imported_before_the_clocks_start(name, library):
    script = f"""
import sys
from bbob_arena.driver import trial
from bbob_arena.driver.loading.code import built_in_solver, built_in_suite
trial._clocks = lambda: sys.exit(str({library!r} in sys.modules))
first = trial.Trial(trial.TrialId(1, 2, 1, 1), 10, 1, dict())
print(trial.run_trial(built_in_solver({name!r}), built_in_suite("bbob"), first).error)
"""
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert ran.stdout.split()[-1] == "True"


def test_no_solver_is_charged_for_what_a_worker_loads_once(monkeypatch):
    def work():
        until = time.process_time() + 0.1
        while time.process_time() < until:
            pass

    class Loading(Classic):
        def open(self, *problem, **options):
            work()
            return super().open(*problem, **options)

    def cpu_seconds(fmin):
        running = RunningTrial(Trial(TrialId(1, 10, 1, 1), 10, 1, {}), Loading())
        running.solve(fmin)
        return running.record().cpu_seconds

    monkeypatch.setattr(compiler, "_kernel", work)
    assert cpu_seconds(lambda *_: compiler.prepare()) < 0.1 <= cpu_seconds(lambda *_: work())


UNCONFIGURED = """
import sys, sysconfig
from bbob_arena.driver.loading.code import from_file, loaded
from bbob_arena.driver.loading.identity.sources import _library_folders
from bbob_arena.driver.loading.state.fresh import afresh

def get_path(name, stock=sysconfig.get_path):
    __import__("colorsys")
    return stock(name)

code = from_file("late.py", "fmin")
_library_folders.cache_clear()
sysconfig.get_path = get_path
with afresh(code):
    print(loaded(code).__name__)
"""


def test_a_solver_loads_though_python_imports_as_it_looks_up_its_own_folders(tmp_path):
    """Python 3.15 does, where nothing has asked for them before."""
    write(tmp_path / "late.py", "import wave\ndef fmin(problem, budget): pass")
    assert (
        subprocess.check_output([sys.executable, "-c", UNCONFIGURED], cwd=tmp_path).strip()
        == b"fmin"
    )
