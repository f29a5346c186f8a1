"""The figures that the study `eamd` quotes, and its rules on made-up runs."""

import csv
from collections import defaultdict

import numpy as np
import pytest

from bbob_arena.driver.plan import make_plan
from bbob_arena.postprocess.read.curve import Curve
from bbob_arena.postprocess.stats import measures
from bbob_arena.studies import eamd
from bbob_arena.studies._eamd_rivals import BEST, SOLVED, TARGETS, UNTABULATED, horizons
from support import REFERENCE, needs_reference

FIRST, SECOND = 0, 1  # the rules of `level`


@needs_reference
def test_the_quoted_figures_are_the_archives():
    erts = defaultdict(lambda: defaultdict(dict))
    with (REFERENCE / "archive-ert.csv").open(newline="") as file:
        for row in csv.DictReader(file):
            pair, cell = (int(row["function"]), float(row["target"])), erts[int(row["dimension"])]
            cell[row["algorithm"].split()[0]][pair] = float(row["ert"])
            cell[BEST][pair] = float(row["best2009_ert"])

    assert len(SOLVED[2]) == 12 + 1
    assert sorted(erts) == sorted(SOLVED)
    for d, quoted in SOLVED.items():
        assert quoted.keys() == SOLVED[2].keys() & erts[d].keys()
        pairs = {
            (f, t) for f in range(1, 25) for t in TARGETS if t not in UNTABULATED.get((f, d), ())
        }
        for name, counts in quoted.items():
            assert erts[d][name].keys() == pairs
            assert counts == tuple(sum(e <= h for e in erts[d][name].values()) for h in horizons(d))


def solver(dimension, functions, evaluations):
    """One that solves the first `functions` outright after that many evaluations, and no other."""

    def trial(function):
        error = 0.0 if function <= functions else 99.0
        return Curve(1, evaluations, np.array([float(evaluations)]), np.array([error]))

    return eamd.Pairs.of({f: [trial(f)] * 5 for f in range(1, 25)}, dimension)


def test_ahead_means_more_than_the_strongest_rival():
    assert eamd.ahead(solver(5, 13, 187_000)).holds  # PRCGA has 84 = 12 · 7 pairs
    assert not eamd.ahead(solver(5, 12, 187_000)).holds
    assert not eamd.ahead(solver(5, 24, 187_001)).holds


def test_keeping_up_counts_only_what_is_solved_within_the_rivals_budget():
    assert eamd.level(solver(40, 24, 2_000_000))[SECOND].holds
    assert not eamd.level(solver(40, 24, 2_000_001))[SECOND].holds
    assert eamd.ahead(solver(40, 24, 2_000_001)).holds


def test_keeping_up_fails_when_the_whole_interval_is_behind():
    assert eamd.level(solver(40, 6, 100))[SECOND].holds  # 42 of 164 pairs, as PRCGA has
    assert not eamd.level(solver(40, 5, 100))[SECOND].holds


def test_level_allows_five_points_and_no_more():
    assert eamd.level(solver(40, 5, 100))[FIRST].holds  # 35 of 164 pairs: 4.3 points behind PRCGA
    assert not eamd.level(solver(40, 4, 100))[FIRST].holds


def test_behind_best_2009_must_hold_in_every_dimension():
    assert eamd.behind_best([solver(2, 20, 100), solver(10, 20, 100)]).holds
    assert not eamd.behind_best([solver(2, 20, 100), solver(10, 24, 100)]).holds


def test_what_the_archive_lacks_is_left_out_and_said():
    assert len(solver(40, 24, 100).spent) == 164
    (claim,) = eamd.unarchived(eamd.STUDY.full)
    assert claim.verdict == "cannot be tested"
    assert claim.statement == "In 40-D, it is ahead of U-DCN, U-zero, P-DCN, P-zero too."


def test_our_share_rests_on_cocos_ert():
    rng = np.random.default_rng(1)
    trials = [
        Curve(i, 900, np.sort(rng.uniform(1, 900, 5)), np.sort(10 ** rng.uniform(-8, 2, 5))[::-1])
        for i in range(15)
    ]
    ert, pairs = measures.ert(trials, TARGETS), eamd.Pairs.of({1: trials}, 2)
    for horizon in (*(ert * 0.999), *(ert * 1.001)):
        assert pairs.ours(horizon).value == np.mean(ert <= horizon)


def test_the_full_study_is_the_plain_run_at_the_papers_budget():
    class Planned(Exception):
        pass

    class Planner:
        def run(self, part, solvers, **experiment):
            raise Planned(part, make_plan(solvers, baseline=False, **experiment).trials())

    with pytest.raises(Planned) as planned:
        eamd.conduct(Planner(), eamd.STUDY.full)
    plain = make_plan("eamd", budget="paper", engine="fast", baseline=False)
    assert planned.value.args == ("bbob", plain.trials())
