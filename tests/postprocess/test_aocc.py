"""The area over the convergence curve: the measure, its column, and its agreement with ioh."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bbob_arena
from bbob_arena.postprocess.comparison.scores import main_comparisons
from bbob_arena.postprocess.read.store import curve_of
from bbob_arena.postprocess.stats.measures import aocc
from bbob_arena.postprocess.views.verdict import aocc_verdict, verdict
from bbob_arena.suites.gates import problem_for
from bbob_arena.suites.logs.formats import BBOB
from bbob_arena.suites.own.tracer import WHOLE
from bbob_arena.suites.registry import suite_named
from reports import coco_folder, curve, experiment, lined_up, report, table

pytestmark = pytest.mark.usefixtures("no_workers")

LOGGED = 0.005  # a twentieth of a power of ten, of ten: the most that our logs leave out
TRACED = 0.01  # on a collection, beyond a run's first improvements
DIGITS = 1e-7


def by_definition(errors, budget):
    """From the error of every evaluation."""
    best = np.minimum.accumulate(errors)[:budget]
    best = np.append(best, np.full(budget - len(best), best[-1]))
    return np.mean(1 - (np.log10(np.clip(best, 1e-8, 1e2)) + 8) / 10)


def test_values_worked_out_by_hand():
    trials = [
        curve((1, 1e5), (2, 1.0), (4, 1e-3)),
        curve((1, 0.0)),  # ends at the final target
        curve((1, 1e-3)),  # gives up
        curve((3, -1e-4)),  # no value at first, then a front beyond the reference
        curve(evaluations=10),  # failed
    ]
    expected = [[0, 0.225, 0.39], [1, 1, 1], [0.5, 0.5, 0.5], [0, 0.5, 0.8], [0, 0, 0]]
    assert aocc(trials, [1, 4, 10]) == pytest.approx(np.array(expected))
    assert aocc([], [5]).shape == (0, 1)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(st.floats(-12, 6), min_size=1, max_size=40), st.integers(1, 60))
def test_with_every_improvement_it_is_the_definition(powers, budget):
    errors = 10.0 ** np.array(powers)
    best, first = np.unique(np.minimum.accumulate(errors), return_index=True)
    trial = curve(*zip(first[::-1] + 1, best[::-1], strict=True))
    assert aocc([trial], [budget]).item() == pytest.approx(by_definition(errors, budget))


@pytest.mark.parametrize(
    ("suite", "function"),
    [("bbob", 1), ("bbob", 8), ("bbob", 15), ("ma-bbob", 1)],
)
@pytest.mark.parametrize("pace", [0.9, 0.99, 0.9999])  # solved early, late, and at a crawl
def test_it_is_that_of_iohs_full_log_but_for_the_steps_of_ours(suite, function, pace):
    ioh, budget = pytest.importorskip("ioh"), 2000
    theirs = ioh.get_problem(function, 3, 5) if suite == "bbob" else ioh.problem.ManyAffine(3, 5)
    logger = ioh.logger.Store([ioh.logger.trigger.ALWAYS], [ioh.logger.property.RAWY])
    theirs.attach_logger(logger)
    ours = problem_for(suite_named(suite).open(function, 5, 3, seed=1), budget)
    for k in range(budget):
        x = theirs.optimum.x + pace**k * np.linspace(-0.9, 0.7, 5)
        theirs(x)
        if not ours.final_target_hit:
            ours(x)
    rows = logger.data()
    for _ in "suite", "function", "dimension", "instance", "run":
        (rows,) = rows.values()
    errors = np.array([row["raw_y"] for row in rows.values()])
    errors -= theirs.optimum.y if suite == "ma-bbob" else 0
    assert len(errors) == budget

    budgets = [1, 7, 777, budget]
    found = aocc([curve_of(ours.close(), BBOB, 3, budget)], budgets)[0]
    short = [by_definition(errors, limit) for limit in budgets] - found
    assert short.min() > -DIGITS and short.max() < LOGGED
    assert abs(short[:2]).max() < DIGITS  # the first evaluations are all logged


@pytest.mark.parametrize(("budget", "bound"), [(WHOLE, DIGITS), (3 * WHOLE, TRACED)])
def test_a_collection_has_it_in_units_of_the_scale(tmp_path, budget, bound):
    def descend(problem, budget):
        problem(0.999 ** np.arange(budget)[:, None])

    hill = bbob_arena.Function(
        lambda x: 7 - 1e4 * x[0] ** 2, [(0, 2)], maximize=True, optimum=7, scale=1e3
    )
    options = {"suite": hill, "dimensions": None, "instances": 1, "no_baseline": True}
    results = experiment(tmp_path, descend, budget=budget, **options)
    (row,), (overall,) = results.ranking(), results.overall()
    assert -DIGITS < by_definition(10 * 0.999 ** (2 * np.arange(budget)), budget) - row.aocc < bound
    assert overall.aocc == row.aocc


def test_the_last_column_follows_the_budget_and_leaves_out_best_2009(tmp_path):
    trials = [
        curve((1, 1e2), (101, 1e-3), evaluations=400),
        curve((1, 1e2), evaluations=400),  # a repetition, so the two weigh as much as the next
        curve((1, 1e-8), instance=2),
    ]
    other = coco_folder(tmp_path / "other", {(1, 2): trials})
    results = experiment(tmp_path / "out", "one-plus-one", no_baseline=True)
    for budget, expected in (None, (1 / 6 + 1) / 2), ("100", 0.5):
        rows = table(report(results, [other], rank_budget=budget)[0], "ranking")
        assert list(rows[0])[-2:] == ["own_budget", "aocc"]
        column = {row["solver"]: row["aocc"] for row in rows}
        assert float(column["other"]) == pytest.approx(expected)
        assert column["best 2009"] == ""


def test_a_trial_that_fails_earns_nothing(tmp_path):
    def crash(problem, budget):
        problem(problem.initial_solution)
        raise RuntimeError

    results = experiment(tmp_path, ["random-search", crash], instances=1)
    column = {row.solver: row.aocc for row in results.ranking()}
    assert column["crash"] == 0 < column["random-search"]


def test_the_two_measures_can_disagree_and_only_the_score_claims_a_clear_lead():
    def trials(*points):
        return {(1, 2): [curve(*points, evaluations=1000, instance=i) for i in range(1, 16)]}

    lineup = lined_up({"quick": trials((1, 1e-3)), "deep": trials((100, 0))}, {2: 1000})
    (comparison,) = main_comparisons(lineup)
    assert [(s.solver, s.rank, s.area) for s in comparison.by_aocc.ranked] == [
        ("deep", 1, 0.901),
        ("quick", 2, 0.5),
    ]
    assert verdict(lineup).headline == "quick ranks first in 2-D"
    assert "clear" in " ".join(verdict(lineup))
    said = aocc_verdict(lineup, lineup.budgets)
    assert said.headline == "By AOCC: deep ranks first in 2-D"
    assert "clear" not in " ".join(said)
