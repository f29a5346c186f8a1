"""The rules of the study `bandit`, on runs made up to pass and to fail them."""

import numpy as np

from bbob_arena.postprocess.logs import Curve
from bbob_arena.studies import bandit


class Made:
    """Runs from each label's list of (evaluations, final error), alike on every problem."""

    def __init__(self, alone, with_bandit):
        self.outcomes = alone, with_bandit

    def curves(self, label, function):
        return [
            Curve(run, spent, np.array([1.0, spent]), np.array([1e3, error]))
            for run, (spent, error) in enumerate(self.outcomes[label.startswith("bandit")], 1)
        ]


SOLVED, STUCK = (1000, 1e-9), (1000, 1.5)


def test_helping_takes_a_clear_lead_in_targets():
    def claim(alone, with_bandit):
        return bandit.helps(Made(alone, with_bandit), "acor", [6, 7])

    won = claim([STUCK] * 10, [SOLVED] * 8 + [STUCK] * 2)
    assert won.holds
    assert "83.9% with it, 19.6% without" in won.ours  # 10 of the 51 targets lie above 1.5
    assert not claim([SOLVED] * 8 + [STUCK] * 2, [STUCK] * 10).holds
    assert not claim([STUCK] * 10, [SOLVED] + [STUCK] * 9).holds


def test_the_cost_counts_the_evaluations_of_failed_runs():
    slower = bandit.costs_more(Made([SOLVED] * 20, [SOLVED, STUCK] * 10), [1])
    assert slower.holds
    assert "CMA-ES: 2.00 [" in slower.ours
    assert not bandit.costs_more(Made([SOLVED] * 20, [(900, 1e-9)] * 20), [1]).holds
    assert not bandit.costs_more(Made([STUCK] * 20, [STUCK] * 20), [1]).holds
