"""A program written against release 0.3.0. It is never edited to suit a later one."""

import numpy as np

import bbob_arena
from bbob_arena.solvers import explorit

quiet = {"jobs": 1, "quiet": True}
suite = [
    bbob_arena.Function(lambda x: 5 - x @ x, [(-1, 2)] * 2, maximize=True, name="hill"),
    bbob_arena.Function(lambda x: x[0], [(0, 9)] * 3, constraints=lambda x: 1 - x[0], name="wall"),
]
solvers = {"w": "de,adapter=penalty", "x": "slsqp"}
results = bbob_arena.run(solvers, suite=suite, instances="1-3", budget=60, output="out", **quiet)
labels = ["w", "x", "random-search"]

assert [(row.problem, row.solver) for row in results.problems()] == [
    (problem, label) for problem in ("hill", "wall") for label in labels
]
assert (results.overall()[0].solver, results.overall()[0].problems) == ("x", 2)
assert [(row.dimension, row.functions) for row in results.friedman()] == [(None, 2)]
assert [(row.solver, row.against) for row in results.errors()][:3] == [(s, "w") for s in labels]
assert {row.dimension for row in results.ranking()} == {2, 3}
best = max(run.value for run in results.solutions() if (run.solver, run.function) == ("x", 1))
assert results.problems()[1].best == best and np.isclose(best, 5)

narrowed = bbob_arena.report("out", only=["x"], **quiet)
assert [row.solver for row in narrowed.overall()] == ["x"]
assert len(bbob_arena.load("out").overall()) == 3


def stairs(x):  # whole values, which no processor rounds in its own way
    return float(np.abs(np.floor(64 * x) - 7).sum())


stairs.lower_bounds, stairs.upper_bounds = np.full(3, -5.0), np.full(3, 5.0)
found = [explorit.fmin(stairs, 90, rng=1, **o).fun for o in ({"move": "all"}, {"join": "P1"})]
assert found == [71, 16]
