"""A solver and a suite each import their own neighbours, whatever those are called."""

import builtins
import importlib
import os
import sys
from importlib.machinery import EXTENSION_SUFFIXES

import pytest

import bbob_arena
from bbob_arena.driver.loading.adapting import with_adapter
from bbob_arena.driver.loading.code import from_file, loaded
from bbob_arena.driver.loading.state.clashes import beside
from bbob_arena.driver.loading.state.fresh import as_guests
from support import write

TINY = {"instances": "1-2", "budget": 50, "jobs": 1, "quiet": True, "output": "out"}
TINY |= {"no_baseline": True, "no_report": True}

# Both sides have this text. `whose` gives the side that each way of importing leads to.
MAIN = """
import importlib, pathlib, pickle, sys
sys.path.insert(0, str(pathlib.Path(__file__).parent / "lib"))
import config, pack.early, space.part, added
from bbob_arena import Function

def whose():
    import config as again, late
    from pack import late as inner
    import main
    assert again is config and main.whose is whose is sys.modules[__name__].whose
    copy = pickle.loads(pickle.dumps(config.Thing()))
    assert type(copy) is config.Thing
    named = importlib.import_module("named")
    found = config, pack.early, space.part, added, late, inner, named, pack.relative(), copy
    (side,) = {each.SIDE for each in found}
    return side

def value(x):
    import colorsys
    colorsys.rgb_to_hls  # the solver has a file of this name
    try:
        import only_solvers
    except ImportError:
        return whose()

def fmin(problem, budget):
    from concurrent.futures import ThreadPoolExecutor
    import colorsys, only_solvers
    def step(_):
        problem([0, 0])
        return whose()
    with ThreadPoolExecutor(3) as threads:
        (side,) = set(threads.map(step, range(6)))
    problem([[0, 0]] * (side + colorsys.SIDE))

f = Function(value, [(-1, 1)] * 2)
"""


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def side(folder, number, solver=True):
    names = ["late", "named", "pack/early", "pack/late", "pack/deep", "space/part", "lib/added"]
    for name in names + ["colorsys", "only_solvers"] * solver:
        write(folder / f"{name}.py", f"SIDE = {number}")
    write(folder / "config.py", f"SIDE = {number}\nclass Thing: SIDE = {number}")
    write(folder / "pack/__init__.py", "def relative():\n  from . import deep\n  return deep")
    return str(write(folder / "main.py", MAIN))


def test_each_way_of_importing_finds_the_callers_neighbour(here):
    suite = side(here / "problems", 1000, solver=False)
    solvers = {"a": side(here / "a", 1), "b": side(here / "b", 2)}
    trials = bbob_arena.run(solvers, suite=suite, **TINY).trials
    assert [t.error for t in trials] == [""] * 4
    assert {(t.solver, t.evaluations, t.best_f) for t in trials} == {("a", 8, 1e3), ("b", 10, 1e3)}


def test_a_pool_of_processes_works_with_the_solvers_neighbour(here):
    suite = side(here / "problems", 1000, solver=False)
    side(here / "a", 3)
    solver = """
    import config
    from concurrent.futures import ProcessPoolExecutor
    def fmin(problem, budget):
        problem([0, 0])  # which imports the suite's config
        with ProcessPoolExecutor(1) as pool:
            thing = pool.submit(config.Thing).result()
        problem([[0, 0]] * thing.SIDE)
    """
    settings = TINY | {"instances": 1, "suite": suite}
    (trial,) = bbob_arena.run(write(here / "a/pooled.py", solver), **settings).trials
    assert (trial.error, trial.evaluations, trial.best_f) == ("", 4, 1000)


def test_what_both_reach_is_one_module_and_hides_no_library(here):
    write(here / "own/tally.py", "calls = []")
    write(here / "own/cma.py", "raise SystemExit('this is not the library')")
    suite = """
    import tally
    from bbob_arena import Function
    f = Function(lambda x: len(tally.calls), [(-1, 1)] * 2)
    """
    solver = "import tally\ndef fmin(p, b):\n  tally.calls += [0] * 7\n  p([0, 0])"
    visitor = "import sys\nsys.path.append('own')\n" + solver
    solvers = [write(here / "own/near.py", solver), write(here / "far/far.py", visitor), "cmaes"]
    trials = bbob_arena.run(solvers, suite=write(here / "own/suite.py", suite), **TINY).trials
    assert {(t.solver, t.best_f) for t in trials} == {("near", 7), ("far", 7), ("cmaes", 0)}


def test_a_live_function_and_a_modules_name_keep_theirs(here, monkeypatch):
    suite = side(here / "problems", 1000, solver=False)
    write(here / "late.py", "SIDE = 3")
    source = "def fmin(p, b):\n  p([0, 0])\n  import late\n  p([[0, 0]] * late.SIDE)"
    write(here / "alive.py", source)
    monkeypatch.syspath_prepend(here)
    solvers = {"live": importlib.import_module("alive").fmin, "named": "alive:fmin"}
    try:
        trials = bbob_arena.run(solvers, suite=suite, **TINY).trials
    finally:
        del sys.modules["alive"]
    assert {(t.evaluations, t.best_f, t.error) for t in trials} == {(4, 1000, "")}


def test_guests_are_kept_apart_and_leave_the_process_as_it_was(here, monkeypatch):
    write(here / "host/config.py", "SIDE = 0")
    monkeypatch.syspath_prepend(here / "host")
    monkeypatch.setitem(sys.modules, "config", None)
    del sys.modules["config"]
    hosts = importlib.import_module("config")
    codes = [from_file(side(here / name, n), "whose") for n, name in enumerate("ab", 1)]
    before = list(sys.path), os.getcwd(), builtins.__import__  # noqa: PTH109
    with as_guests(*codes):
        assert [loaded(code)() for code in codes * 2] == [1, 2, 1, 2]
        os.chdir("a")
    assert (sys.path, os.getcwd(), builtins.__import__) == before  # noqa: PTH109
    assert sys.modules["config"] is hosts and "late" not in sys.modules


def test_only_a_solver_whose_neighbour_was_the_suites_gets_another_key(here):
    suite, other = (from_file(side(here / name, n)) for n, name in enumerate("ab"))
    twin = from_file(side(here / "twin", 0))
    unrelated = from_file(str(write(here / "c/main.py", "import math")))
    assert [beside(suite, code) for code in (suite, twin, unrelated)] == [suite, twin, unrelated]
    assert beside(suite, other).digest != other.digest
    assert beside(suite, with_adapter(other, "penalty")).inner == beside(suite, other)


def test_two_compiled_modules_of_one_name_are_refused(here):
    codes = []
    for name in "ab":
        write(here / name / f"quick{EXTENSION_SUFFIXES[0]}", name)
        codes.append(from_file(str(write(here / name / f"{name}.py", "import quick"))))
    assert beside(codes[0], codes[0]) == codes[0]
    with pytest.raises(bbob_arena.InputError, match="compiled modules that are both called quick"):
        beside(*codes)
