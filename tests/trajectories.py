"""What each built-in solver and suite does at its revision, as a few recorded numbers.

`python tests/trajectories.py` records those that are new or have a new revision, and no others.
"""

import json
from importlib.metadata import version
from pathlib import Path

import numpy as np

from bbob_arena.solvers.common import adapters as _adapters
from bbob_arena.solvers.common.registry import built_in, names
from bbob_arena.suites.gates import problem_for
from bbob_arena.suites.objective import Kind, Objective
from bbob_arena.suites.registry import NAMES, suite_named

FILE = Path(__file__).with_name("driver") / "trajectories.json"
SIZES = ((3, 1500), (12, 500))  # dimension and budget
# Solvers on the other kinds of problem, and adapters. Each is recorded under a name of its own.
OTHER_KINDS = {
    "cmaes with constraints": Kind.CONSTRAINED,
    "relay with constraints": Kind.CONSTRAINED,
    "slsqp with constraints": Kind.CONSTRAINED,
    "random-search with constraints": Kind.CONSTRAINED,
    "random-search with two objectives": Kind.BIOBJECTIVE,
    "penalty": Kind.CONSTRAINED,
    "scalarise": Kind.BIOBJECTIVE,
}
EVERY = [*names(), *OTHER_KINDS, *NAMES]
# Besides the defaults: the options of earlier revisions, and solvers within a solver.
VARIANTS = {
    "eamd": [{"pace": "paper"}],
    "coso": [{"restart": "position"}],
    "pso": [{"restart": "position"}],
    "explorit": [
        {"restarts": False},
        {"reading": "B"},
        {"reading": "B", "restarts": False},
        {"reading": "A"},
        {"promote": "P1", "income": "gain", "leave": "either", "test": "round", "restarts": False},
    ],
    "bandit": [{"axes": "domain"}, {"inner": "acor"}, {"inner": "spso2011"}],
    "relay": [{"without": "descent"}],
}
# What else decides the numbers. Where that differs from the record, the test is skipped.
RESTS_ON = {
    "cmaes": ["cma", "lapack"],
    "bandit": ["cma", "lapack"],
    "acor": ["lapack"],
    "relay": ["lapack"],
    "de": ["scipy"],
    "nelder-mead": ["scipy"],
    "slsqp": ["scipy"],
    "nsga2": ["pymoo"],
    "powertrain": ["fastsim"],
}


def surroundings(name):
    """NumPy does not promise the same random numbers for ever, nor LAPACK a vector's sign."""
    rng = np.random.default_rng(1)
    draws = [rng.random(), rng.normal(), rng.integers(99), *rng.permutation(5), rng.choice(9)]
    found = {"random": f"{np.dot(draws, np.arange(1, 10)):.9f}"}
    for part in RESTS_ON.get(name.split()[0], ()):
        if part == "lapack":
            matrices = [rng.normal(size=(n, n)) for n in (3, 3, 3, 12, 12)]
            bases = [np.linalg.eigh(m @ m.T)[1] + 3 * np.linalg.svd(m)[0] for m in matrices]
            found[part] = f"{sum(basis.sum() for basis in bases):.6f}"
        else:
            found[part] = version(part)
    return found


class Hills(Objective):
    """Its values are rounded, so that the last bits of a processor decide no comparison."""

    def __init__(self, dimension, digits, kind):
        super().__init__([-4.0] * dimension, [6.0] * dimension)
        self.points, self.digits = [], digits
        self.constraints = 2 * (kind is Kind.CONSTRAINED)
        self.objectives = 1 + (kind is Kind.BIOBJECTIVE)

    def constraint(self, x):
        return np.round([x.mean() - 2, x[0] - x[1]], self.digits)

    def both(self, x):
        return np.array([self.one(x), round(float(x @ x), self.digits)])

    def one(self, x):
        self.points.append(x.copy())
        z = np.cumsum(x - 4.5)
        value = round(float(z @ z / 10 - np.cos(2 * x).sum()), self.digits)
        return value + 1e-13 * len(self.points)  # processors sort ties in different ways


def of_solver(name):
    """For each run: its evaluations, and a weighted mean of each quarter of its points."""
    numbers = []
    if name in _adapters.ADAPTERS:
        fmin = _adapters.adapted(built_in("one-plus-one"), name)
    else:
        fmin = built_in(name.split()[0])
    kind = OTHER_KINDS.get(name, fmin.kinds[0])
    for options in [{}, *VARIANTS.get(name, ())]:
        smooth = name.startswith(("slsqp", "relay")) and not options  # for finite differences
        for dimension, budget in ((3, 20), (12, 40)) if smooth else SIZES:
            hills = Hills(dimension, 15 if smooth else 3, kind)
            fmin(problem_for(hills, budget), budget, rng=1, **options)
            sums = np.array(hills.points) @ np.linspace(1, 2, dimension)
            numbers += [len(sums), *(part.mean() for part in np.array_split(sums, 4))]
    return numbers


def of_suite(name):
    """For each function, in its two lowest dimensions: a sum over its values and logged error."""
    suite, numbers = suite_named(name), []
    info = suite.info
    for function in info.functions:
        rng, total = np.random.default_rng(function), 0.0
        for dimension in [d for d in info.dimensions if info.has(function, d)][:2]:
            problem = problem_for(suite.open(function, dimension, 2, seed=7), 100)
            lower, upper = problem.lower_bounds, problem.upper_bounds
            values = problem(points := rng.uniform(lower, upper, (3, len(lower))))
            if problem.number_of_constraints:
                at = points if info.collection else upper / 2
                values = np.append(values, problem.constraint(at))
            if info.collection:  # its errors are not logged, but come from these two
                error = info.optima.get(function, 0) / info.scales.get(function, 1)
            else:
                error = info.log_format.final_error(problem.close())
            total += np.arcsinh(np.clip(np.append(values, error), -1e99, 1e99)).sum()
        numbers.append(total)
    return numbers


def revision(name):
    if name in _adapters.ADAPTERS:
        return _adapters.REVISION
    return suite_named(name).info.revision if name in NAMES else built_in(name.split()[0]).revision


def measured(name):
    return [round(float(x), 7) for x in (of_suite if name in NAMES else of_solver)(name)]


def main():
    recorded = json.loads(FILE.read_text()) if FILE.exists() else {}
    for name in EVERY:
        if recorded.get(name, {}).get("revision") != revision(name):
            recorded[name] = {
                "revision": revision(name),
                "surroundings": surroundings(name),
                "numbers": measured(name),
            }
            print(f"recorded {name}")
    lines = (f"{json.dumps(name)}: {json.dumps(recorded[name])}" for name in sorted(recorded))
    FILE.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main()
