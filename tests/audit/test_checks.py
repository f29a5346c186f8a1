"""Each check finds the fault planted for it, and passes a solver without it."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from bbob_arena.audit import bias, invariance, rules
from bbob_arena.audit.bench import Bench, Broken
from bbob_arena.audit.checks import BUDGET
from bbob_arena.audit.probe import Run
from bbob_arena.driver.code import from_file
from bbob_arena.driver.entrants import Entrant, entrants
from bbob_arena.driver.task import loaded

PLANTED = str(Path(__file__).with_name("planted.py"))


class Direct(Bench):
    """Runs the solver in this process, which is quicker and safe for solvers that return."""

    def trace(self, probe):
        return Run(probe).complete(loaded(self.entrant.code))


def planted(name):
    return Entrant(name, "", from_file(PLANTED, name), {})


def found(check, entrant, seed=1, timeout=100):
    return check(Direct(entrant, BUDGET, seed, timeout))


@pytest.mark.parametrize(
    ("check", "solver", "verdict", "words"),
    [
        (rules.budget, "sound", "ok", "599 of 599"),
        (rules.budget, "whole_generations", "warn", "asked for more"),
        (rules.budget, "swallows", "warn", "4 more calls"),
        (rules.budget, "quits", "note", "after 10 of"),
        (rules.bounds, "clips", "ok", "stayed inside"),
        (rules.bounds, "strays", "warn", "outside [-5, 5]³, by up to 0.5"),
        (rules.bounds, "assumes_bbob", "warn", "`lower_bounds`"),
        (rules.repeats, "global_generator", "ok", "same points"),
        (rules.repeats, "unseeded", "fail", "at evaluation 1,"),
        (rules.repeats, "remembers", "fail", "in the same process"),
        (rules.repeats, "own_seed", "note", "whatever the seed"),
        (rules.survives_nan, "sound", "ok", "ran on"),
        (rules.survives_nan, "keeps_nan", "warn", "derails"),
        (rules.survives_nan, "refuses_nan", "warn", "ended with an error"),
        (invariance.to_shifted_x, "steps_by_f", "ok", "the same"),
        (invariance.to_shifted_x, "steps_by_x", "warn", "at evaluation 2."),
        (invariance.to_shifted_f, "steps_by_x", "ok", "the same"),
        (invariance.to_shifted_f, "steps_by_f", "warn", "at evaluation 2."),
        (invariance.to_rescaled_f, "steps_by_x", "ok", "the same"),
        (invariance.to_rescaled_f, "steps_by_f", "note", "at evaluation 2."),
        (bias.on_noise, "central", "warn", "towards the centre"),
        (bias.on_noise, "clips", "warn", "towards the edges"),
        (bias.on_noise, "low", "warn", "towards the lower bounds"),
        (bias.to_centred_optimum, "central", "warn", "towards the centre"),
        (bias.to_centred_optimum, "starts_at_centre", "warn", "the target at evaluation 1,"),
    ],
)
def test_finds_what_was_planted(check, solver, verdict, words):
    finding = found(check, planted(solver))
    assert finding.verdict == verdict
    assert words in finding.explanation


def test_a_solver_that_cannot_take_infinity_breaks():
    with pytest.raises(Broken) as caught:
        found(rules.survives_nan, planted("roulette"))
    assert "in roulette" in caught.value.traceback


@pytest.mark.parametrize("name", ["slsqp", "one-plus-one", "nelder-mead"])
def test_rounding_does_not_pass_for_a_lack_of_invariance(name):
    (entrant,) = entrants(name)
    checks = [invariance.to_shifted_x, invariance.to_shifted_f, invariance.to_rescaled_f]
    for seed in range(8):  # in several, the solver converges to a local optimum
        for check in checks[: 2 if name == "slsqp" else 3]:
            assert found(check, entrant, seed).verdict == "ok"


def test_a_slow_solver_gets_no_verdict_from_too_few_runs():
    for check in bias.on_noise, bias.to_centred_optimum:
        assert found(check, planted("slow"), timeout=0.15).verdict == "skipped"


def test_random_search_passes_at_the_stated_rate():
    (entrant,) = entrants("random-search")
    bench, audits = Direct(entrant, 100, 1, 100), 100
    alarms = sum(
        {bias.on_noise(bench).verdict, bias.to_centred_optimum(bench).verdict} != {"ok"}
        for _ in range(audits)
    )
    assert alarms <= stats.binom.ppf(0.99, audits, bias.FALSE_ALARMS)


def test_the_test_for_crowding_keeps_its_level():
    samples = np.random.default_rng(1).random((2000, 60))
    assert 0.03 < np.mean([bias.crowding(sample)[1] <= 0.05 for sample in samples]) < 0.06


@given(st.integers(1, 30), st.integers(0, 30))
def test_the_sign_test_is_the_binomial_test(wins, losses):
    expected = stats.binomtest(wins, wins + losses).pvalue
    assert bias.sign_test(wins, losses) == pytest.approx(expected)
