"""Whole studies on made-up runs, whose verdicts are known: a swapped solver or reading shows."""

from math import inf
from types import SimpleNamespace

import numpy as np

from bbob_arena.postprocess.read.curve import Curve
from bbob_arena.studies import coso, eamd, sea

RUNS = 10
HOLDS, FAILS, DEPENDS = "holds", "does not hold", "depends on our reading"


class Planted:
    """A lab in which `arrival(part, spec, function, run)` is when a run hits the optimum."""

    def __init__(self, arrival):
        self.arrival = arrival

    def run(self, part, solvers, **experiment):
        specs = {spec.rpartition("label=")[2]: spec for spec in solvers}
        budget = 6_500_000 if experiment["budget"] == "paper" else experiment["budget"]

        def curve(time):
            if time > budget:
                return Curve(1, budget, np.array([1.0]), np.array([99.0]))
            return Curve(1, time, np.array([1.0, time]), np.array([99.0, 1e-9]))

        def curves(label, function=None, dimension=None):
            return [curve(self.arrival(part, specs[label], function, i)) for i in range(RUNS)]

        return SimpleNamespace(curves=curves)


def test_coso():
    def arrival(part, spec, function, run):
        literal = "restart=position" in spec
        if spec.startswith("pso"):
            return 10_020 if function == coso.SPHERE and literal else inf
        if part == "settings":
            return 300_000
        return inf if literal and "shifted" in part else 1000

    claims = coso.conduct(Planted(arrival), coso.Size(RUNS)).claims
    assert [claim.verdict for claim in claims] == [FAILS, DEPENDS, HOLDS, HOLDS, HOLDS, DEPENDS]
    _, pso_table, _, rastrigin, figure_1, shifted = claims
    assert (pso_table.holds, shifted.holds) == (False, True)  # under the default rule
    assert "COSO: 100% [69%, 100%]\nPSO: 0% [0%, 31%]" in rastrigin.ours
    assert figure_1.ours.count(": 0.00 [0.00, 0.00]") == 8


def test_sea():
    def arrival(part, spec, function, run):
        if spec.startswith("sea") or "sigma=0.3" in spec:
            return 100
        return 1000 if run % 2 else inf

    claims = sea.conduct(Planted(arrival), sea.Size(RUNS, 100, (20,))).claims
    assert [c.verdict for c in claims] == [HOLDS, *[DEPENDS] * 3, FAILS, "cannot be tested"]
    assert claims[2].ours.startswith("EA with σ = 0.05 (met)")
    assert "5 / 75 = 0.067" in claims[2].ours
    assert "5 / 5 = 1.000" in claims[2].ours


def test_eamd_in_40_dimensions(monkeypatch):
    def arrival(part, spec, function, run):
        if function > 12:
            return inf
        return 1_000_000 if "group_size=20,shrink=0.5,pace=paper" in spec else 3_000_000

    monkeypatch.setattr(eamd, "scaling", lambda *_: None)  # its 24 panels are slow to draw
    ahead, level, close, _, behind = eamd.conduct(Planted(arrival), eamd.Size(RUNS, (40,))).claims
    assert [c.verdict for c in (ahead, level, close, behind)] == [HOLDS, DEPENDS, DEPENDS, HOLDS]
    assert "shrink=0.7 (not met):\n0.0%, lead −25.6%" in level.ours
    assert "shrink=0.5 (met):\n51.2%, lead +25.6%" in level.ours  # 84 of 164 pairs
