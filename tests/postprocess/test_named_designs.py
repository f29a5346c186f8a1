"""`Function(x0=, variables=, unit=)`, from the checks to the report."""

import json

import numpy as np
import pytest

from bbob_arena import Function
from bbob_arena.driver.loading.identity.fingerprint import Fingerprint
from bbob_arena.driver.loading.suites import chosen_suite
from bbob_arena.driver.store.format import read_suite, write_suite
from bbob_arena.postprocess.comparison.lineup import line_up
from bbob_arena.postprocess.views import boxes, progress
from bbob_arena.postprocess.views.verdict import verdict
from bbob_arena.suites.engineering import SUITE as ENGINEERING
from bbob_arena.suites.errors import InputError
from bbob_arena.suites.own.suite import from_objects
from printing import compiled, laid_out
from reports import experiment, prose, report, table

pytestmark = pytest.mark.usefixtures("no_workers")

BOX = [(0, 4), (0, 4)]


def total(x):
    return x.sum()


def ones(problem, budget):
    problem(np.ones(problem.dimension))


def stays(problem, budget):
    problem(problem.initial_solution)


def run(folder, suite):
    every = {"functions": None, "dimensions": None, "instances": "1-3"}
    return experiment(folder, [ones, stays], suite=suite, budget=5, no_baseline=True, **every)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"x0": [1]}, "2 in all, and has 1"),
        ({"x0": [1, 5], "variables": ["a", "b"]}, r"x0\[1\] \(b\) is 5.0, outside its bounds"),
        ({"x0": [1, 1.5], "integrality": [False, True]}, "whole number"),
        *(({"x0": x}, "finite numbers") for x in ([1, np.nan], "12", [[1, 2]], [1, None], {1: 2})),
        *(({"variables": v}, "list of names") for v in ("ab", ["a", " "], [1, 2], {"a", "b"}, 2)),
        ({"variables": ["a"]}, "2 in all, and has 1"),
        ({"variables": ["a", "a "]}, "more than once"),
        ({"unit": 1}, "unit must be text"),
        ({"bounds": (0, 1), "dimensions": [2, 3], "x0": [0, 0]}, "several dimensions"),
    ],
)
def test_bad_arguments(arguments, cause):
    with pytest.raises(InputError, match=f"function 'total': .*{cause}"):
        Function(total, **{"bounds": BOX} | arguments)


def test_one_number_starts_every_dimension():
    suite = from_objects(Function(total, (0, 4), dimensions=[1, 3], x0=0))
    assert suite.open(1, 3, 1, seed=0).initial.tolist() == [0, 0, 0]
    assert suite.sample(1, 1).values[0] == 0


def test_only_x0_changes_a_key():
    def key(**arguments):
        return Fingerprint(from_objects(Function(total, BOX, **arguments))).digest

    assert key() == key(variables=["a", "b"], unit="kg") != key(x0=[1, 1]) != key(x0=[1, 2])


def test_the_verdict_by_final_results_counts_a_problem_whose_x0_is_optimal(tmp_path):
    suite = [Function(total, BOX, name=f"from {x0}", x0=x0, retests=1) for x0 in (0, 3, 4)]
    said = verdict(line_up(run(tmp_path, suite)))
    assert said.headline == "By final results, ones ranks 1st of 2 over 3 problems"
    assert "over 2 problems" in said.field


def test_names_that_come_later_reach_the_report_without_a_trial(tmp_path):
    report(run(tmp_path, Function(total, BOX)))
    names = ["<b>width_$", "=50% & \\x"]
    results = run(tmp_path, Function(total, BOX, variables=names, unit="$/m²"))
    assert not results.ran
    folder, _ = report(results)
    assert all(text in prose(folder) for text in (*names, "Value ($/m²)", "values in $/m²"))
    assert json.loads(table(folder, "designs")[0]["variables"]) == names
    assert not (folder / "tables/improvement.csv").exists()
    assert r"width\_\$" in (folder / "tables/designs.tex").read_text()
    assert not compiled(folder / "tables", "IEEEtran", r"\input{designs}\input{problems}")


def test_the_improvement_on_x0(tmp_path):
    def noisy(x):
        return x.sum() + np.random.normal(0, 0.1)

    def start(name, fun=total, x0=(4, 4), **more):
        return Function(fun, BOX, x0=x0, name=name, **more)

    suite = [
        start("plain", unit="k_g"),
        start("maximised", maximize=True),
        start("negative", lambda x: x.sum() - 12),
        start("zero", x0=[0, 0], integrality=True),
        start("infeasible", constraints=lambda x: x[0] - 3),
        start("lost", constraints=lambda x: 3 - x[0]),
        start("failing", lambda x: 1 / (4 - float(x[0])), on_error="worst"),
        start("noisy", noisy),
        start("retested", noisy, retests=400),
        Function(total, BOX),
    ]
    folder, _ = report(run(tmp_path, suite))
    columns = "x0_status", "x0_value", "median_gain", "median_percent", "better"
    rows = {
        (row["problem"], row["solver"]): [row[name] for name in columns]
        for row in table(folder, "improvement")
    }
    assert rows["plain", "ones"] == ["feasible", "8.0", "6.0", "75.0", "3"]
    assert rows["plain", "stays"] == ["feasible", "8.0", "0.0", "0.0", "0"]
    assert rows["maximised", "ones"] == ["feasible", "8.0", "-6.0", "-75.0", "0"]
    assert rows["negative", "ones"] == ["feasible", "-4.0", "6.0", "150.0", "3"]
    assert rows["zero", "ones"] == ["feasible", "0.0", "-2.0", "", "0"]
    assert rows["infeasible", "ones"] == ["infeasible", "8.0", "", "", "3"]
    assert rows["lost", "ones"] == ["feasible", "8.0", "", "", "0"]
    assert rows["failing", "ones"] == ["no value", "", "", "", ""]
    assert float(rows["retested", "ones"][1]) == pytest.approx(8, abs=0.02)
    assert ("total", "ones") not in rows
    assert prose(folder).count("so the gains are too high") == 1
    assert not compiled(
        folder / "tables", "IEEEtran", r"\begin{table}\input{improvement}\end{table}"
    )


def test_a_store_of_engineering_without_names_gets_todays():
    stored = json.loads(write_suite(ENGINEERING.info))
    del stored["variables"], stored["units"], stored["starts"]
    info = read_suite(chosen_suite("engineering")[1].digest, json.dumps(stored))
    assert info.variables[2][0] == "wire diameter (in)" and info.units[1] == "$"
    assert not info.starts and info.revision == 1


def test_a_long_unit_is_text_and_fits_the_figures(tmp_path):
    lineup = line_up(run(tmp_path, Function(total, BOX, unit="$ of 2020 for each $^ of steel")))
    drawings = [*progress.figures(lineup), *boxes.VIEW.figures(lineup)]
    assert len(drawings) == 3
    for drawing in drawings:
        (ax,) = laid_out(drawing.picture, lineup.labels).axes
        assert r"(\$ of 2020" in " ".join((ax.get_xlabel() + ax.get_ylabel()).split())
