import subprocess
import sys
from importlib.metadata import version
from itertools import islice

import numpy as np
import pytest

from bbob_arena.solvers import cmaes
from bbob_arena.solvers.cmaes import Run, runs
from bbob_arena.solvers.common import pycma as _pycma
from bbob_arena.solvers.common.pycma import pycma
from support import solve, sphere


def ellipsoid(x):
    return float(np.sum(10.0 ** np.linspace(0, 4, len(x)) * (x - 1.25) ** 2))


def test_evaluates_the_points_that_pycma_does():
    def near_a_wall(x):
        return ellipsoid(x - 3.65)

    _, seen = solve(cmaes.fmin, near_a_wall, 3, 280, restarts="none")
    rng = np.random.default_rng(1)
    options = {"bounds": [-5, 5], "verbose": -10, "seed": np.nan}
    options["randn"] = lambda *shape: rng.standard_normal(shape)
    es = pycma().CMAEvolutionStrategy(rng.uniform(-4, 4, 3), 2, options)
    for ours in np.reshape(seen.points, (40, 7, 3)):
        theirs = es.ask()
        assert ours == pytest.approx(np.array(theirs), abs=1e-9)
        es.tell(theirs, [near_a_wall(x) for x in theirs])


def test_does_not_depend_on_the_size_of_the_box():
    _, usual = solve(cmaes.fmin, ellipsoid, 2, 120)
    scale = np.array([1e-9, 1e6])
    _, odd = solve(
        cmaes.fmin, lambda x: ellipsoid(x / scale - 5), 2, 120, lower=0, upper=10 * scale
    )
    assert odd.values == pytest.approx(usual.values)


def schedule(restarts, count):
    """The first runs, if each lasts 100 generations or its limit, with their evaluations."""
    done = []
    planned = runs(restarts, Run(8, 0.2), lambda: sum(n for _, n in done), np.random.default_rng(1))
    for run in islice(planned, count):
        done.append((run, min(100 * run.population, run.evaluations)))
    return done


@pytest.mark.parametrize(
    ("restarts", "sizes"), [("none", [8]), ("independent", [8] * 4), ("ipop", [8, 16, 32, 64])]
)
def test_populations_of_restarts(restarts, sizes):
    assert [run for run, _ in schedule(restarts, 4)] == [Run(size, 0.2) for size in sizes]


def test_the_population_doubles_nine_times_at_most():
    assert [run.population for run, _ in schedule("ipop", 12)[-4:]] == [2048, 4096, 4096, 4096]


def test_bipop_gives_the_next_run_to_the_regime_that_has_spent_less():
    (_, small), *later = schedule("bipop", 30)
    large, largest = 0, 8
    for run, evaluations in later:
        if small < large:
            assert 8 <= run.population <= largest
            assert 0.002 <= run.step < 0.2
            assert run.evaluations == large / 2
            small += evaluations
        else:
            largest *= 2
            assert run == Run(largest, 0.2)
            large += evaluations
    assert 64 <= largest < 8 * 2**15


def test_a_single_run_ends_when_it_has_converged():
    result, _ = solve(cmaes.fmin, sphere, 2, 5000, restarts="none")
    assert result.stop == "converged"
    assert result.fun < 1e-12


def test_the_surrogate_saves_most_evaluations_on_a_quadratic():
    plain, modelled = (
        solve(cmaes.fmin, ellipsoid, 3, 3000, target=1e-8, surrogate=kind)[0]
        for kind in ("none", "lq")
    )
    assert plain.stop == modelled.stop == "target"
    assert modelled.nfev < plain.nfev / 5


@pytest.mark.parametrize(("dimension", "population"), [(300, None), (1, None), (2, 3), (2, 5)])
@pytest.mark.usefixtures("large_products")
def test_leaves_the_global_generator_alone_where_pycma_has_special_cases(dimension, population):
    before = repr(np.random.get_state())
    solve(cmaes.fmin, sphere, dimension, 150, population=population)
    assert repr(np.random.get_state()) == before


def test_an_unknown_version_of_pycma_is_not_patched(monkeypatch):
    def imported(name):
        return "patched" if "cma.s" in sys.modules else "stock"

    for name in "cma", "cma.s":
        monkeypatch.delitem(sys.modules, name, raising=False)
    monkeypatch.setattr(_pycma, "import_module", imported)
    for number, expected in ("4.6.1", "patched"), ("4.60.0", "stock"), ("5.0.0", "stock"):
        monkeypatch.setattr(_pycma, "version", lambda _, number=number: number)
        assert pycma.__wrapped__() == expected


@pytest.mark.skipif(not version("cma").startswith(_pycma.KNOWN_VERSIONS), reason="unknown pycma")
def test_loads_no_plotting_until_someone_asks_pycma_for_it():
    script = """
import sys
from bbob_arena.solvers.common.pycma import pycma
cma = pycma()
assert "matplotlib" not in sys.modules
assert cma.s.figsave is sys.modules["matplotlib.pyplot"].savefig
"""
    subprocess.run([sys.executable, "-P", "-c", script], check=True)
