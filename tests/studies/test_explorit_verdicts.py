"""The rules of the study `explorit`, on runs made up to pass and to fail them."""

import numpy as np
import pytest

from bbob_arena.postprocess.read.curve import Curve
from bbob_arena.studies.explorit import cosegmentation, large, powertrain, synthetic
from bbob_arena.studies.explorit.application import Contest


class Made:
    """Each label's (evaluations, final error) in the runs on one draw, alike on ten draws."""

    def __init__(self, **outcomes):
        self.outcomes = {label.replace("_", "-"): runs for label, runs in outcomes.items()}

    def curves(self, label, function=None):
        return [
            Curve(draw, spent, np.array([1.0, spent]), np.array([9.0, error]))
            for draw in range(10)
            for spent, error in self.outcomes[label]
        ]


def test_a_count_that_we_fitted_never_holds():
    assert synthetic.as_few(Made(B=[(48, 1)]), "B").verdict == "fitted by us"
    assert synthetic.as_few(Made(B=[(64, 1)]), "B").verdict == "does not hold"


def test_accuracy_goes_by_the_median_and_shows_the_mean():
    claim = synthetic.as_accurate(Made(A=[(800, 1e-6), (800, 2e-6), (800, 3)]), "A")
    assert claim.holds
    assert "median 2e−06 [2e−06, 2e−06], mean 1\n" in claim.ours
    assert not synthetic.as_accurate(Made(A=[(800, 1e-6), (800, 3e-5), (800, 3)]), "A").holds


@pytest.mark.parametrize(("spent", "holds"), [(63, True), (64, False)])
def test_both_at_once_counts_only_the_error_within_the_published_count(spent, holds):
    assert synthetic.both_at_once(Made(A=[(spent, 1e-6)]), "A").holds == holds


def in_1000_d(own, rival=1.0):
    own = np.array(own, dtype=float)
    return {large.EXPLORIT: own, large.RIVAL: np.full(len(own), rival)}


def test_the_1000_d_mean_is_judged_against_both_published_ones_and_names_its_makers():
    near, between, far = (in_1000_d([0, 2 * mean]) for mean in (1.6e10, 1.7e10, 1.2e11))
    assert [large.as_accurate(e).holds for e in (near, between, far)] == [True, False, False]
    assert [large.below_benchmark(e).holds for e in (near, between, far)] == [True, True, False]
    assert large.as_accurate(near).ours == "1.60e+10\nF2 makes 100% of it"
    assert large.makers(np.array([5.0, 30, 1, 64])) == "F4 and F2 make 94% of it"


@pytest.mark.parametrize(("wins", "holds"), [(15, True), (14, False)])
def test_beating_a_solver_in_1000_d_takes_15_of_20_functions_and_no_tie_counts(wins, holds):
    errors = in_1000_d([0] * wins + [1] * (20 - wins))
    assert large.beats(errors, large.RIVAL).holds == holds


class Values:
    """Ten runs, whose best value falls at the given evaluations."""

    def __init__(self, falls):
        self.steps, self.best = np.array(list(falls.items()), dtype=float).reshape(-1, 2).T

    def curves(self, label, function):
        return [Curve(1, 9999, self.steps, self.best + run / 1000) for run in range(10)]


def claims(application, own, rival, random, reading_a=None):
    runs = {"explorit": Values(own), "cmaes": Values(rival), "random-search": Values(random)}
    runs |= {"explorit-A": Values(reading_a or own), "explorit-B": Values(own)}
    return Contest(application, runs, [1, 2], 386, 1020).claims("-")


@pytest.mark.parametrize(
    ("own", "rival", "random", "holds"),
    [
        ({386: 3}, {1: 4, 1021: 2}, {1: 4, 387: 2}, [True, True]),
        ({386: 3}, {1: 4, 1020: 2}, {1: 4, 386: 2}, [False, False]),
        ({1: 5, 387: 3}, {1: 4}, {1: 6}, [False, True]),
        ({1: 3}, {1: 3}, {1: 3}, [False, False]),  # a tie is not better
        ({}, {1: 4}, {}, [False, False]),  # no feasible car
    ],
)
def test_an_application_is_judged_at_each_sides_own_count(own, rival, random, holds):
    assert [claim.holds for claim in claims(powertrain.CAR, own, rival, random)] == holds


def test_a_win_of_one_reading_alone_depends_on_our_reading():
    rival, random = claims(powertrain.CAR, {1: 5}, {1: 2}, {1: 4}, reading_a={1: 3})
    assert (rival.verdict, random.verdict) == ("does not hold", "depends on our reading")


def test_an_iou_is_maximised_and_shown_with_its_own_sign():
    ahead, behind = claims(cosegmentation.IMAGES, {1: -50}, {1: -40}, {1: -60})
    assert (ahead.holds, behind.holds) == (True, False)
    assert "Explorit, reading C after 386: 49.99" in ahead.ours
