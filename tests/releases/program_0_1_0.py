"""A program written against release 0.1.0. It is never edited to suit a later one."""

import csv
import subprocess
import sys
from pathlib import Path

import numpy as np

import bbob_arena
from bbob_arena.solvers import eamd, explorit


def fmin(problem, budget, rng):
    problem(rng.uniform(problem.lower_bounds, problem.upper_bounds, (budget, problem.dimension)))


small = {"dimensions": [2], "functions": "1,8", "instances": range(1, 3), "budget": "20D"}
results = bbob_arena.run({"mine": fmin, "de": "de"}, **small, jobs=1, output="out", no_report=True)
assert [solver.label for solver in results.solvers] == ["mine", "de", "random-search"]
assert results.solvers[0].setup.seed == 1
assert len(results.trials) == 12 and not results.failed and not results.missing
assert bbob_arena.load("out").trials == results.trials

first = results.trials[0]
assert (first.solver, first.case, first.evaluations) == ("mine", (1, 2, 1, 1), 40)
again = bbob_arena.replay(fmin, function=1, dimension=2, instance=1, budget=40)
assert np.isclose(again.best_observed_fvalue1, first.best_f)

command = [sys.executable, "-m", "bbob_arena", "report", "out", "--summary-only"]
subprocess.run(command, check=True, capture_output=True)
with Path("out/report/tables/ranking.csv").open(encoding="utf-8") as file:
    rows = [row for row in csv.DictReader(file) if row["group"] == "All functions"]
assert [row["solver"] for row in rows] == ["mine", "de", "random-search", "best 2009"]
assert {row["budget"] for row in rows} == {"40"}


def bowl(x):
    return float(x @ x)


bowl.lower_bounds, bowl.upper_bounds = np.full(2, -1.0), np.full(2, 2.0)
assert eamd.fmin(bowl, 200, rng=1, shrink=0.6).nfev == 200
assert explorit.fmin(bowl, 10, rng=1, move="one").nfev <= 10
try:
    bbob_arena.run("no-such-solver")
except bbob_arena.InputError as error:
    assert "no-such-solver" in str(error)
else:
    raise AssertionError("an unknown solver was accepted")
