"""The report on a collection of problems, each in its own unit."""

import csv
import re
import sqlite3
from contextlib import closing

import numpy as np
import pytest
from scipy import stats

import bbob_arena
from bbob_arena import Function
from bbob_arena.cli.terminal import show_summary
from reports import broken_links, prose, table

pytestmark = pytest.mark.usefixtures("no_workers")

BOX = [(-5, 5)]


def run(output, solvers, suite, **options):
    small = {"instances": "1-6", "budget": 40, "jobs": 1, "no_baseline": True, "quiet": True}
    return bbob_arena.run(solvers, suite=suite, output=output, **small | options)


def visiting(*places):
    """A solver that goes along the diagonal. A place may be a function of the run's number."""

    def fmin(problem, budget):
        for place in places:
            x = np.full(problem.dimension, place(problem.id_instance) if callable(place) else place)
            problem(x.astype(float))

    return fmin


def bowl(x):
    return float((x - 1) @ (x - 1))


def mixed():
    return [
        Function(
            lambda x: 6000 + 1e3 * bowl(x),
            BOX * 4,
            constraints=lambda x: [x[0] - 3, -9 - x[1]],
            optimum=6000,
            name="Vessel",
        ),
        Function(lambda x: 3e9 - 1e6 * bowl(x), BOX * 2, maximize=True, name="Profit"),
        Function(lambda x: 1e-12 * (1 + bowl(x)), BOX * 3, name="Tiny"),
    ]


SOLVERS = {
    "near": visiting(4, lambda i: 1 + i / 100),
    "risky": visiting(lambda i: 1.001 if i > 2 else 4),
    "far": visiting(lambda i: 2 + i / 10),
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return run(tmp_path_factory.mktemp("out"), SOLVERS, mixed())


def test_the_table_is_what_numpy_gives_from_the_solutions(results):
    with (results.output / "solutions.csv").open(newline="") as file:
        solutions = list(csv.DictReader(file))
    rows = table(results.report.parent, "problems")
    assert [row["problem"] for row in rows] == np.repeat(["Vessel", "Profit", "Tiny"], 3).tolist()
    for row in rows:
        own = [s for s in solutions if all(s[key] == row[key] for key in ("solver", "function"))]
        values = np.array([float(s["value"]) for s in own if s["feasible"] == "1"])
        ends = [values.min(), values.max()][:: -1 if row["problem"] == "Profit" else 1]
        expected = [*ends, np.median(values), values.mean(), len(values) / 6]
        assert [float(row[c]) for c in ("best", "worst", "median", "mean", "feasible")] == expected
        assert float(row["sd"]) == pytest.approx(values.std(ddof=1), abs=1e-15 * ends[0])


def test_errors_and_targets_are_in_the_unit_and_no_feasible_point_is_no_failure(results):
    errors = {row.solver: row for row in results.errors() if row.function == 1}
    assert errors["far"].median == pytest.approx(4e3 * (1.3**2 + 1.4**2) / 2)
    assert errors["far"].std == pytest.approx(np.std(4e3 * np.linspace(1.1, 1.6, 6) ** 2, ddof=1))
    assert (errors["risky"].failed, errors["risky"].infeasible) == (0, 2)
    for row in results.ert():
        if (row.function, row.solver) == (1, "near"):
            assert row.successes == sum(4 * i**2 <= 10 * row.target for i in range(1, 7))


def test_one_ranking_and_one_test_cover_all_dimensions(results):
    for row in results.overall():
        areas = [each.area for each in results.ranking() if each.solver == row.solver]
        assert len(areas) == row.problems == 3 and row.area == pytest.approx(np.mean(areas))
        assert row.area_low < row.area < row.area_high or row.area_low == row.area_high
    ranks = np.reshape([row.rank for row in results.problems()], (3, 3))
    # On the vessel risky has the best mean, and the fewest feasible runs.
    assert ranks.tolist() == [[1, 3, 2], [1, 3, 2], [1, 3, 2]]
    (test,) = results.friedman()
    assert (test.dimension, test.budget, test.functions) == (None, 40, 3)
    assert (test.statistic, test.p) == pytest.approx(tuple(stats.friedmanchisquare(*ranks.T)))


def test_the_page_has_names_designs_and_runs(results):
    text = prose(results.report.parent).partition("To repeat it")[0]
    assert "ranks first over 3 problems" in text and "4 of 6" in text
    assert not re.search(r"\bf\d|[Ii]nstance|[Tt]rials?\b|cocopp|Scaling|leaderboard", text)
    assert 'value="[1.01, 1.01, 1.01, 1.01]"' in results.report.read_text(encoding="utf-8")
    assert 'data-exact="-10.01"' in results.report.read_text(encoding="utf-8")
    assert "there was no feasible point in 2 of" in text
    assert "stated optimum for Vessel, and from the best value" in text
    assert not broken_links(results.report.parent)


def test_convergence_has_the_users_sign(results):
    rows = [row for row in table(results.report.parent, "progress") if row["solver"] == "far"]
    last = [row for row in rows if row["problem"] == "Profit"][-1]
    values = 3e9 - 2e6 * np.linspace(1.1, 1.6, 6) ** 2
    quartiles = [float(last[column]) for column in ("lower", "median", "upper")]
    assert quartiles == pytest.approx(np.quantile(values, [0.25, 0.5, 0.75]), rel=1e-12)


def test_a_smaller_budget_for_the_ranking_cuts_the_table_too(results, tmp_path):
    run(tmp_path, SOLVERS, mixed()[1])
    near = bbob_arena.report(tmp_path, rank_budget=1, quiet=True).problems()[0]
    assert (near.solver, near.best, near.budget) == ("near", pytest.approx(3e9 - 18e6), 1)


def test_a_solver_on_fewer_problems_narrows_the_ranking_and_the_page_says_so(tmp_path):
    run(tmp_path, {"far": SOLVERS["far"]}, mixed())
    results = run(tmp_path, {"near": SOLVERS["near"]}, mixed(), functions=2)
    assert {row.problems for row in results.overall()} == {1} and len(results.problems()) == 4
    assert "Not every solver ran on Vessel and Tiny." in prose(results.report.parent)


def said(results, capsys):
    """What the page and the terminal have."""
    show_summary(results)
    return prose(results.report.parent), capsys.readouterr().out


def test_a_refuted_optimum_has_no_leader(tmp_path, capsys):
    wrong = Function(lambda x: bowl(x) - 1.5, BOX * 2, optimum=0, name="Wrong")
    for text in said(run(tmp_path, {"a": visiting(1), "b": visiting(3)}, wrong), capsys):
        assert "The stated optimum of Wrong is wrong" in text and "-1.5" in text
        assert not re.search("ranks first|is clear|Move the optimum", text)


def varied(solver):
    """Each run starts with a poor point of its own, since identical runs would count as one."""

    def fmin(problem, budget):
        problem([-4 + problem.id_instance / 100] * 2)
        if problem.number_of_constraints:
            problem.constraint([-4 + problem.id_instance / 100] * 2)
        solver(problem, budget)

    return fmin


def test_no_lead_is_clear_over_runs_that_an_earlier_release_got_wrong(tmp_path, capsys):
    own = Function(bowl, BOX * 2, constraints=lambda x: x[0] - 4, optimum=0)
    page, _ = said(run(tmp_path, {"a": varied(visiting(1)), "b": varied(visiting(2))}, own), capsys)
    assert "The lead is clear" in page
    with closing(sqlite3.connect(tmp_path / "store.sqlite")) as database, database:
        database.execute("UPDATE trials SET best_x = NULL")  # as in format 2
    for text in said(bbob_arena.report(tmp_path, quiet=True), capsys):
        assert (
            "may rest on runs of b from an earlier release" in text
            and "The lead is clear" not in text
        )


def crash(_):
    raise RuntimeError


@pytest.mark.parametrize(
    ("detour", "claim"),
    [
        (3, "The lead is clear"),
        (4.5, "The lead may rest on the NaN values of b"),
        (7, "The lead may rest on the points outside the bounds of b"),
        (crash, "The lead may rest on the failed runs of b"),
    ],
)
def test_no_lead_is_clear_that_may_rest_on_a_rivals_troubles(tmp_path, capsys, detour, claim):
    flaky = Function(lambda x: np.nan if x[0] > 4 else bowl(x), BOX * 2, optimum=0)
    solvers = {"a": varied(visiting(1)), "b": varied(visiting(2, detour))}
    for text in said(run(tmp_path, solvers, flaky), capsys):
        assert re.findall(r"The lead (?:is clear|may[^.]*)", text) == [claim]


def test_failed_trials_unsettle_a_lead_on_bbob_too(tmp_path, capsys):
    options = {"functions": 1, "dimensions": 2, "budget": 200, "summary_only": True}
    results = run(tmp_path, {"a": "nelder-mead", "b": visiting(crash)}, "bbob", **options)
    for text in said(results, capsys):
        assert "may rest on others' failed trials" in text and "The lead is clear" not in text


def test_without_a_feasible_point_nothing_is_ranked(tmp_path, capsys):
    nowhere = Function(bowl, BOX * 2, constraints=lambda x: 1, name="Nowhere")
    results = run(tmp_path, SOLVERS, nowhere)
    assert {row[2:8] for row in results.problems()} == {(None, None, None, None, None, 0)}
    for text in said(results, capsys):
        assert "No solver found a feasible point" in text and "failed" not in text


@pytest.mark.parametrize(
    ("settings", "note"),
    [
        ({"optimum": 0}, "The initial solution is optimal on Bowl."),
        ({}, "No run improved on the initial solution of Bowl."),
        ({"optimum": -1, "scale": 1e9}, "The initial solution reaches every target on Bowl."),
    ],
)
def test_the_optimum_is_to_be_moved_only_if_it_is_the_centre(tmp_path, settings, note):
    centred = Function(bowl, [(-3, 5)] * 2, name="Bowl", **settings)
    text = prose(run(tmp_path, {"a": visiting(2)}, centred).report.parent)
    assert note in text and ("Move the optimum" in text) == ("is optimal" in note)


def test_the_unit_changes_no_score_rank_or_profile(tmp_path):
    def numbers(unit):
        suite = Function(lambda x: unit * (1 + bowl(x)), BOX * 2, name="Bowl")
        results = run(tmp_path / f"{unit:g}", SOLVERS, suite)
        names = "overall", "mean_ranks", "data_profiles", "performance_profiles"
        return [table(results.report.parent, name) for name in names]

    assert numbers(1e-12) == numbers(1) == numbers(1e9)


def test_a_contradiction_is_said_once_by_each_command(tmp_path, capsys):
    run(tmp_path, {"a": visiting(1, 7)}, Function(bowl, BOX * 2), quiet=False)
    assert capsys.readouterr().err.count("outside the bounds counted") == 1
    bbob_arena.report(tmp_path)
    assert capsys.readouterr().err.count("outside the bounds counted") == 1


def test_a_baseline_that_lacks_problems_takes_none_from_the_ranking(tmp_path):
    suite = [
        bbob_arena.Function(lambda x: x @ x, [(-1, 2)] * 2, name=name, optimum=0) for name in "abc"
    ]
    options = {"suite": suite, "instances": "1-2", "budget": 50, "output": tmp_path, "quiet": True}
    bbob_arena.run("de", functions=1, no_report=True, **options)
    results = bbob_arena.run(["de", "pso"], no_baseline=True, **options)
    assert {(row.solver, row.problems) for row in results.overall()} == {("de", 3), ("pso", 3)}
