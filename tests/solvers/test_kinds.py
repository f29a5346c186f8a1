"""Solvers and adapters on problems with constraints and with two objectives."""

import random
from contextlib import suppress

import cocoex
import numpy as np
import pytest

from bbob_arena import Function, InputError
from bbob_arena.solvers import adapted
from bbob_arena.solvers.common.registry import built_in, names
from bbob_arena.suites import BadPoint, Stop
from bbob_arena.suites.gates import problem_for
from bbob_arena.suites.objective import Kind
from bbob_arena.suites.own.suite import from_objects
from bbob_arena.suites.registry import suite_named

pytestmark = pytest.mark.filterwarnings("error")
SUITES = {Kind.CONSTRAINED: "bbob-constrained", Kind.BIOBJECTIVE: "bbob-biobj"}
NATIVE = [(name, kind) for name in names() for kind in SUITES if kind in built_in(name).kinds]
ADAPTED = [("eamd,penalty", Kind.CONSTRAINED), ("eamd,scalarise", Kind.BIOBJECTIVE)]


def solver(spec):
    name, _, adapter = spec.partition(",")
    if name == "nsga2":
        pytest.importorskip("pymoo")
    return adapted(built_in(name), adapter) if adapter else built_in(name)


def opened(kind, budget, function=1, dimension=5):
    return problem_for(suite_named(SUITES[kind]).open(function, dimension, 1, seed=0), budget)


def error_of(spec, kind, function, budget):
    problem = opened(kind, budget, function)
    solver(spec)(problem, budget, rng=1)
    return suite_named(SUITES[kind]).info.log_format.final_error(problem.close())


@pytest.mark.parametrize(("spec", "kind"), NATIVE + ADAPTED)
def test_spends_its_budget_alike_here_and_on_a_cocoex_problem(spec, kind, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    suite = cocoex.Suite(SUITES[kind], "", "dimensions: 5 function_indices: 8 instance_indices: 1")
    theirs, ours = suite[0], opened(kind, 231, 8)
    states = random.getstate(), np.random.get_state()[1].tolist()
    borrowed, result = (solver(spec)(problem, 231, rng=1) for problem in (theirs, ours))
    assert (random.getstate(), np.random.get_state()[1].tolist()) == states
    assert theirs.evaluations + theirs.evaluations_constraints == borrowed.nfev == 231
    assert (ours.evaluations, result.nfev, result.stop) == (theirs.evaluations, 231, "budget")
    assert result.fun == theirs.best_observed_fvalue1 <= borrowed.fun < np.inf
    if kind is Kind.CONSTRAINED:
        assert max(*theirs.constraint(borrowed.x), *theirs.constraint(result.x)) <= 0
    ours.close()
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("kind", SUITES)
def test_the_others_refuse_a_cocoex_problem_of_which_they_would_see_a_part(kind):
    suite = cocoex.Suite(SUITES[kind], "instances: 1", "dimensions: 2 function_indices: 1")
    problem = suite[0]
    for name in (name for name in names() if (name, kind) not in NATIVE):
        with pytest.raises(InputError, match=f"has {kind.value}"):
            built_in(name)(problem, 10)
    assert problem.evaluations == 0


def test_a_refusal_says_plainly_what_the_solver_takes():
    assert built_in("relay").takes == "one objective, with or without constraints"
    assert built_in("eamd").takes == "one objective and no constraints"


@pytest.mark.parametrize(
    ("spec", "kind", "factor"),
    [
        ("slsqp", Kind.CONSTRAINED, 1e6),
        ("cmaes", Kind.CONSTRAINED, 100),
        ("cmaes,penalty", Kind.CONSTRAINED, 10),
        ("nsga2", Kind.BIOBJECTIVE, 5),
        ("slsqp,scalarise", Kind.BIOBJECTIVE, 1.5),
    ],
)
def test_clearly_beats_random_search_in_5d(spec, kind, factor):
    ours, baseline = (error_of(s, kind, 2, 3000) for s in (spec, "random-search"))
    assert factor * ours < baseline


@pytest.mark.parametrize("spec", ["slsqp", "cmaes", "nelder-mead,penalty"])
def test_solves_a_users_function_with_a_fixed_variable(spec):
    bowl = Function(
        lambda x: x @ x, [(-5, 5), (2, 2), (-5, 5)], optimum=5, constraints=lambda x: 1 - x[0]
    )
    problem = problem_for(from_objects(bowl).open(1, 3, 1, seed=0), 3000)
    result = solver(spec)(problem, 3000, rng=1)
    assert result.stop == "target"
    assert result.x == pytest.approx([1, 2, 0], abs=1e-3)


@pytest.mark.parametrize("suite", ["bbob-biobj", "bbob-biobj-mixint"])
def test_random_search_draws_real_variables_within_five(suite):
    objective, seen = suite_named(suite).open(1, 5, 1, seed=0), []
    objective.both = lambda x: seen.append(x) or np.zeros(2)
    built_in("random-search")(problem_for(objective, 500), 500, rng=1)
    objective.close()
    upper = [1, 3, 7, 15, 5] if "mixint" in suite else [5] * 5
    assert np.max(seen, axis=0) == pytest.approx(upper, rel=0.03)
    assert -5 <= np.min(seen) < -4.8


@pytest.mark.parametrize(
    ("adapter", "kind"), [("penalty", Kind.CONSTRAINED), ("scalarise", Kind.BIOBJECTIVE)]
)
def test_an_adapter_treats_a_users_solver_as_the_driver_does(adapter, kind):
    def translates_stop(problem, budget):
        try:
            while True:
                assert isinstance(problem(problem.initial_solution), float)
        except Stop:
            raise RuntimeError("the library was interrupted") from None

    def hides_a_fault(problem, budget):
        with suppress(BadPoint):
            problem([np.nan] * 5)

    problems = [opened(kind, 101) for _ in range(4)]
    assert adapted(translates_stop, adapter)(problems[0], 101).stop == "budget"
    assert adapted(lambda problem, budget: None, adapter)(problems[1], 101).stop == "converged"
    with pytest.raises(BadPoint):
        adapted(hides_a_fault, adapter)(problems[2], 101)
    with pytest.raises(ZeroDivisionError):
        adapted(lambda problem, budget: 1 / 0, adapter)(problems[3], 101)
    for problem in problems:
        problem.close()
