"""The rules of the study `sea`, on runs made up to pass and to fail them."""

import numpy as np

from bbob_arena.postprocess.read.curve import Curve
from bbob_arena.studies import sea


def runs(*outcomes):
    """Trials with a population of 10, from (how many, generation, the error reached in it)."""
    return {
        10: [
            Curve(1, 50_000, np.array([1, 10.0 * generation - 3]), np.array([0.5, error]))
            for count, generation, error in outcomes
            for _ in range(count)
        ]
    }


BROAD = runs((20, 50, 1e-4))
TRAPPED = runs((10, 5, 1e-7), (10, 5, 0.018))


def test_always_allows_no_miss():
    assert sea.always_near(BROAD).holds
    assert not sea.always_near(runs((149, 50, 1e-4), (1, 50, 0.0101))).holds


def test_the_ea_must_both_succeed_and_fail():
    assert sea.sometimes_trapped(TRAPPED).holds
    assert not sea.sometimes_trapped(BROAD).holds
    assert not sea.sometimes_trapped(runs((2, 5, 1e-7), (18, 5, 0.018))).holds


def test_sooner_charges_a_trapped_run_its_full_length():
    claim = sea.sooner(TRAPPED, BROAD, sea.Size(20))
    assert claim.holds
    assert "50 / 2,502" in claim.ours
    assert not sea.sooner(BROAD, TRAPPED, sea.Size(20)).holds
    assert not sea.sooner(BROAD, BROAD, sea.Size(20)).holds


def test_a_better_mean_does_not_make_sea_usually_first():
    assert not sea.usually_first(TRAPPED, BROAD).holds
    assert sea.usually_first(TRAPPED, runs((20, 4, 1e-4))).holds


def test_converging_better_takes_more_than_one_lucky_run():
    claim = sea.converges_better(TRAPPED, BROAD)
    assert claim.holds
    assert claim.published.startswith("EA 13.7%, SEA 0.7%")  # 82 and 4 of 600
    assert not sea.converges_better(BROAD, TRAPPED).holds
    assert not sea.converges_better(runs((1, 5, 1e-7), (19, 5, 1e-4)), BROAD).holds
