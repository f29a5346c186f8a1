"""Each library's adapter, against a direct call of the real library."""

import threading
from contextlib import suppress

import numpy as np
import pytest

from bbob_arena.driver.loading.adapting import toy
from bbob_arena.solvers.libraries import LIBRARIES, library_of
from bbob_arena.suites import Problem, Stop
from bbob_arena.suites.errors import InputError
from bbob_arena.suites.objective import Kind
from support import Recorded

LOWER, UPPER, BUDGET = np.array([-5.0, 0, -1]), np.array([5.0, 10, 9]), 70
EXAMPLES = [library.example for library in LIBRARIES.values()]


def rugged(x):
    return float(np.sum((x - 1.3) ** 2 + np.abs(np.sin(9 * x))))


def optimiser(target):
    library = library_of(target)
    pytest.importorskip(library.name)
    return library.optimiser(target.partition(":")[2])


def points(target, seed=1, objective=None, budget=BUDGET, **options):
    fmin, objective = optimiser(target), objective or Recorded(rugged, 3, LOWER, UPPER)
    np.random.seed(seed)
    fmin(Problem(objective, budget), budget, rng=seed, **options)
    return np.array(objective.points)


def start(rng):
    return rng.random(3) * (UPPER - LOWER) + LOWER


def annealing(f, rng):
    from scipy.optimize import Bounds, dual_annealing

    dual_annealing(f, Bounds(LOWER, UPPER), rng=rng, visit=2.5)


def powell(f, rng):
    from scipy.optimize import Bounds, minimize

    minimize(f, start(rng), method="Powell", bounds=Bounds(LOWER, UPPER), options={"xtol": 0.1})


def two_points(f, rng):
    import nevergrad as ng

    space = ng.p.Array(init=start(rng), lower=LOWER, upper=UPPER)
    space.random_state.seed(rng.integers(2**31))
    family = ng.families.DifferentialEvolution(crossover="twopoints", popsize=32)
    family(space, budget=BUDGET).minimize(f)


def controlled_random(f, rng):
    import nlopt

    nlopt.srand(int(rng.integers(2**31)))
    opt = nlopt.opt(nlopt.GN_CRS2_LM, 3)
    opt.set_min_objective(lambda x, _: f(x))
    opt.set_lower_bounds(LOWER)
    opt.set_upper_bounds(UPPER)
    opt.set_population(9)
    opt.optimize(start(rng))


def parzen(f, rng):
    import optuna

    sampler = optuna.samplers.TPESampler(seed=int(rng.integers(2**31)), n_startup_trials=60)
    optuna.create_study(sampler=sampler).optimize(
        lambda trial: f([trial.suggest_float(f"x{i}", LOWER[i], UPPER[i]) for i in range(3)])
    )


def hawks(f, rng):
    import niapy

    class Wrapped(niapy.problems.Problem):
        def _evaluate(self, x):
            return f(x)

    task = niapy.task.Task(Wrapped(3, LOWER, UPPER), max_evals=BUDGET, max_iters=BUDGET // 10)
    seed = int(rng.integers(2**31))
    niapy.algorithms.basic.HarrisHawksOptimization(population_size=10, seed=seed).run(task)


def modular(f, rng):
    from modcma import c_maes

    c_maes.utils.set_seed(int(rng.integers(2**31)))
    ours = {"bound_correction": "SATURATE", "center_placement": "UNIFORM"}
    box = {"x0": start(rng), "lb": LOWER, "ub": UPPER}
    c_maes.ModularCMAES(c_maes.settings_from_dict(3, sigma0=2, active=True, **ours, **box)).run(f)


@pytest.mark.parametrize(
    ("target", "options", "direct"),
    [
        ("scipy.optimize:dual_annealing", {"visit": 2.5}, annealing),
        ("scipy.optimize:minimize", {"method": "powell", "xtol": 0.1}, powell),
        ("nevergrad:TwoPointsDE", {"popsize": 32}, two_points),
        ("nlopt:GN_CRS2_LM", {"population": 9}, controlled_random),
        ("optuna:TPESampler", {"n_startup_trials": 60}, parzen),
        ("niapy:HarrisHawksOptimization", {"population_size": 10}, hawks),
        ("modcma.c_maes:ModularCMAES", {"active": True}, modular),
    ],
)
def test_matches_a_direct_call_point_for_point(target, options, direct):
    ours, theirs = points(target, **options), Recorded(rugged, 3, LOWER, UPPER)
    np.random.seed(1)
    with suppress(Stop):
        direct(Problem(theirs, BUDGET), np.random.default_rng(1))
    assert len(ours) > 40
    assert np.array_equal(ours, theirs.points)


@pytest.mark.parametrize("target", EXAMPLES)
def test_follows_its_seed_and_leaves_nothing(target, tmp_path, monkeypatch, capfd):
    optimiser(target)
    monkeypatch.chdir(tmp_path)
    capfd.readouterr()
    threads = threading.active_count()
    first, again, other = (points(target, seed, budget=15) for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first[0], other[0])
    assert not list(tmp_path.iterdir())
    assert capfd.readouterr() == ("", "")
    assert threading.active_count() <= threads


@pytest.mark.parametrize("target", EXAMPLES)
def test_bears_fixed_and_integer_variables_and_infinite_values(target):
    lower, upper = [-3, 2, 0, 1e-3], [4, 2, 500, 2e-3]
    objective = Recorded(lambda x: np.inf if x[2] > 250 else rugged(x), 4, lower, upper)
    objective.integrality = np.array([True, False, False, False])
    found = points(target, objective=objective, budget=25)
    assert len(found) > 5
    assert np.all((lower <= found) & (found <= upper))


@pytest.mark.parametrize("target", [*EXAMPLES, "nlopt:LN_NEWUOA_BOUND"])
def test_the_functions_error_is_not_swallowed(target):
    with pytest.raises(ZeroDivisionError):
        points(target, objective=Recorded(lambda x: 1 / 0, 3))


@pytest.mark.parametrize(
    "target", ["scipy.optimize:minimize", "nlopt:LN_COBYLA", "nevergrad:Cobyla"]
)
def test_constraints_reach_the_library(target):
    result = optimiser(target)(toy(Kind.CONSTRAINED, 2, 200), 200, rng=1)
    assert 0.5 - 1e-6 < result.fun < (2 if "nevergrad" in target else 0.51)


def test_optuna_is_told_which_points_are_feasible(monkeypatch):
    fmin, studies = optimiser("optuna:TPESampler"), []
    import optuna

    create = optuna.create_study
    monkeypatch.setattr(
        optuna, "create_study", lambda **k: studies.append(create(**k)) or studies[0]
    )
    result = fmin(toy(Kind.CONSTRAINED, 2, 30), 30, rng=1)
    told = [(t.constraints["0"], 1 - sum(t.params.values())) for t in studies[0].trials]
    assert len(told) == 15
    assert np.allclose(*np.transpose(told))
    assert studies[0].best_value == result.fun


def test_nevergrads_pycma_follows_the_seed():
    first, again = (points("nevergrad:CmaFmin2", budget=12) for _ in range(2))
    assert np.array_equal(first, again)


def test_a_portfolio_that_would_hang_raises():
    with pytest.raises(RuntimeError, match="still waits"):
        points("nevergrad:NGOptF", budget=24)


def test_nevergrads_meta_model_finds_the_bottom_of_a_bowl():
    objective = Recorded(lambda x: np.sum((x - 1) ** 2), 2)
    points("nevergrad:MetaModel", objective=objective, budget=40)
    assert min(objective.values) < 1e-6


def test_modcma_keeps_no_random_number_from_an_earlier_run():
    target = "modcma.c_maes:ModularCMAES"
    runs = [points(target, budget=n, bound_correction="cotn")[:20] for n in range(20, 60, 4)]
    assert all(np.array_equal(run, runs[0]) for run in runs)


def test_modcma_stops_when_it_has_converged_or_restarts():
    target = "modcma.c_maes:ModularCMAES"
    assert len(points(target, budget=4000)) < 4000
    assert len(points(target, budget=4000, restart_strategy="ipop")) == 4000


@pytest.mark.parametrize(
    ("target", "said"),
    [
        ("scipy.optimize:dual_anealing", "Did you mean 'dual_annealing'"),
        ("nlopt:bobyqa", "Did you mean 'LN_BOBYQA'"),
        ("nlopt:LD_MMA", "needs derivatives"),
        ("nevergrad:ngopt", "Did you mean 'NGOpt'. `bbob-arena list nevergrad` shows"),
        ("optuna:GridSampler", "needs a grid"),
    ],
)
def test_a_name_that_cannot_run_is_refused(target, said):
    with pytest.raises(InputError, match=said):
        optimiser(target)


def test_a_missing_library_names_its_extra():
    absent = LIBRARIES["nlopt"]._replace(name="absent_library")
    with pytest.raises(InputError, match=r"pip install '\.\[absent_library\]'"):
        absent.optimiser("LN_BOBYQA")
