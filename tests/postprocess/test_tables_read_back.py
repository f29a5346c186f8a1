"""The LaTeX tables of a report's results give the report's numbers when they are compared."""

import pytest

import bbob_arena
from bbob_arena import Function
from bbob_arena.postprocess.read.compare import Scope, open_rivals
from bbob_arena.postprocess.results import lineup_of
from reports import table
from support import without_workers

SMALL = {"instances": "1-3", "summary_only": True, "jobs": 1}


def run(folder, solver, **settings):
    solvers = [f"{solver},label={label}" for label in ("RUN", "λ_1")]
    with without_workers():
        return bbob_arena.run(solvers, output=folder, **SMALL, **settings)


def read_back(results, name):
    lineup = lineup_of(results)
    functions, dimensions = (sorted(set(some)) for some in zip(*lineup.cells, strict=True))
    path = results.output / "report" / "tables" / name
    with open_rivals([path], scope=Scope(lineup.suite, dimensions, functions)) as rivals:
        return {(one.label, *cell): mean for one in rivals for cell, mean in one.quoted.items()}


def rows_of(results, name):
    rows = table(results.output / "report", name)
    return {(row["solver"], int(row["function"]), int(row["dimension"])): row for row in rows}


def test_each_table_of_errors(tmp_path):
    results = run(tmp_path, "de", suite="cec2017", dimensions=10, functions="1,3,29", budget=40)
    rows = rows_of(results, "errors")
    assert len(rows) == 9
    for statistic in "mean", "median", "best", "worst":
        read = read_back(results, f"{statistic}-10D.tex")
        assert read.keys() == rows.keys()
        for key, mean in read.items():
            assert mean.mean == pytest.approx(float(rows[key][statistic]), abs=mean.rounding)
            sd = pytest.approx(float(rows[key]["std"]), rel=0.01) if statistic == "mean" else None
            assert (mean.sd, mean.budget) == (sd, 40)


def bowl(x):
    return x @ x + 1000


def test_the_table_of_a_users_problems(tmp_path):
    box = [(-4, 5)] * 2
    suite = [
        Function(bowl, box, name="Flow m³"),
        Function(bowl, box * 2, name="Mean (A & B)", maximize=True),
        Function(bowl, box, name="Never", constraints=bowl),
    ]
    results = run(tmp_path, "de,adapter=penalty", suite=suite, budget=20)
    rows = {key: row for key, row in rows_of(results, "problems").items() if key[1] < 3}
    read = read_back(results, "problems.tex")
    assert read.keys() == rows.keys() and len(rows) == 6
    for key, mean in read.items():
        assert mean.mean == pytest.approx(float(rows[key]["mean"]), abs=mean.rounding)
        assert (mean.sd, mean.budget) == (pytest.approx(float(rows[key]["sd"]), rel=0.01), 20)
