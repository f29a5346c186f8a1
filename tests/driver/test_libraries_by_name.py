"""A library's optimiser as a spec: its key, its refusals and its methods."""

import sys
from functools import partial, wraps
from importlib.metadata import version

import pytest
import scipy.optimize

import bbob_arena
from bbob_arena.driver.loading.code import Shipped
from bbob_arena.driver.loading.libraries import from_library
from bbob_arena.driver.loading.solvers import named_solvers
from bbob_arena.driver.loading.trying import same_workers
from bbob_arena.driver.store.results import load
from bbob_arena.postprocess.views.methods import methods
from bbob_arena.solvers.libraries import LIBRARIES
from bbob_arena.suites.errors import InputError
from bbob_arena.suites.registry import suite_named


@pytest.fixture(scope="module", autouse=True)
def few_processes():
    with same_workers():
        yield


def test_a_sweep_runs_and_the_methods_cite_the_library(tmp_path):
    spec = "scipy.optimize:minimize,method=Powell,TNC"
    where = {"dimensions": [2], "functions": [1], "instances": [1], "output": tmp_path}
    bbob_arena.run(spec, budget=20, jobs=1, no_baseline=True, no_report=True, **where)
    results = load(tmp_path)
    assert [trial.status for trial in results.trials if trial.status == "failed"] == []
    assert [label.libraries for label in results.solvers] == [{"scipy": version("scipy")}] * 2
    said = methods(results, [])
    assert f"minimize from SciPy {version('scipy')} (Virtanen et al., 2020)" in said.text
    assert "with method = TNC, labelled scipy.minimize,method=TNC" in said.text


def test_the_adapters_revision_is_in_the_key(monkeypatch):
    before = from_library("scipy.optimize:direct")
    monkeypatch.setitem(LIBRARIES, "scipy", LIBRARIES["scipy"]._replace(revision=0))
    assert from_library("scipy.optimize:direct").digest != before.digest


@pytest.mark.parametrize(
    ("solver", "said"),
    [
        ("scipy.optimize:dual_annealing,vist=2", "Did you mean 'visit'"),
        ("scipy.optimize:minimize,method=COBYQQ", "Did you mean 'COBYQA'"),
        ("scipy.optimize:minimize,method=Powell,xatol=1", "of Powell 'xatol'. Did you mean 'xtol'"),
        ("scipy.optimize:minimize,method=Newton-CG", "needs derivatives"),
        ("scipy.optimize:differential_evolution,mutation=1,7", "with mutation=7 it raised Value"),
        ("scipy:direct", "Give 'scipy.optimize:direct'"),
        ("scipy.shgo", "Give 'scipy.optimize:shgo'"),
        ("SciPy.optimize:direct", "Give 'scipy.optimize:direct'"),
        ("nevergard:NGOpt", "Give 'nevergrad:NGOpt'"),
        (scipy.optimize.dual_annealing, "Give 'scipy.optimize:dual_annealing'"),
        (partial(scipy.optimize.minimize, method="Powell"), "Give 'scipy.optimize:minimize'"),
    ],
)
def test_what_cannot_run_is_refused_before_any_trial(solver, said):
    with pytest.raises(InputError, match=said):
        named_solvers(solver)


def test_only_an_optimiser_that_takes_constraints_gets_them():
    suite = suite_named("bbob-constrained").info
    assert named_solvers("scipy.optimize:minimize,method=COBYLA", 2, suite)
    with pytest.raises(InputError, match=r"takes no constraints.*method=Powell,adapter=penalty"):
        named_solvers("scipy.optimize:minimize,method=Powell", 2, suite)


def test_a_users_module_with_a_librarys_name_stays_theirs(tmp_path, monkeypatch):
    (tmp_path / "modcma").mkdir()
    (tmp_path / "modcma" / "__init__.py").touch()
    (tmp_path / "modcma" / "c_maes.py").write_text("def mine(problem, budget): problem([0, 0])")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "modcma", raising=False)
    (solver,) = named_solvers("modcma.c_maes:mine")
    assert isinstance(solver.code, Shipped)
    assert solver.label == "c_maes.mine"


def test_a_users_wrapper_with_a_librarys_name_stays_theirs():
    @wraps(scipy.optimize.direct)
    def search(problem, budget):
        problem(problem.lower_bounds)

    assert [solver.label for solver in named_solvers(search)] == ["direct"]


def test_a_function_that_takes_the_budget_for_bounds_is_refused():
    def search(func, bounds):
        func([low for low, _ in bounds])

    with pytest.raises(InputError, match=r"def solver.*\n +search\(problem, list\(zip\("):
        named_solvers(search)


def test_an_odd_name_for_the_budget_is_no_fault():
    def search(func, bounds):
        for _ in range(bounds):
            func(func.lower_bounds)

    assert [solver.label for solver in named_solvers(search)] == ["search"]
