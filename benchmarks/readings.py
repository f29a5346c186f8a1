"""How near each reading of the COSO and Explorit papers comes to the paper's own table.

    python benchmarks/readings.py coso       Table 2, on Sphere and Ackley
    python benchmarks/readings.py explorit   Table 1, the synthetic row

A row changes the defaults as it says. Its miss is the geometric mean of the factors by which it
misses the published figures. No seed, and no instance of `gp`, is one that the studies report.
"""

import argparse
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bbob_arena.solvers import coso, explorit, pso
from bbob_arena.suites import Problem, classic, gp
from bbob_arena.suites.logger import Logged
from bbob_arena.suites.objective import Array

Reading = dict[str, Any]

COSO_READINGS: list[Reading] = [
    {},
    {"restart": "coordinate"},
    {"restart": "particle"},
    {"initial_speed": 0.005},
    {"initial_speed": 0.5},
    {"journal_draw": "coordinate"},
    {"factors": "particle"},
]
EXPLORIT_READINGS: list[Reading] = [
    {},
    *({"energy_tolerance": tolerance} for tolerance in (1e-2, 1e-4, 1e-6)),
    {"move": "one"},
    *({"join": memory} for memory in ("P1", "P2")),
    *({"drop": memory} for memory in ("P2", "M")),
    *({"promote": memory} for memory in ("P2", "M")),
    {"drop": "P2", "promote": "P2"},
    {"income": "remainder"},
    {"leave": "both"},
    {"space_size": "product"},
]


def show(reading: Reading, cells: list[str], ours: ArrayLike, published: ArrayLike) -> None:
    name = ",".join(f"{option}={value}" for option, value in reading.items())
    miss = np.exp(np.abs(np.log(np.divide(ours, published))).mean())
    print("|", " | ".join([f"`{name}`" if name else "defaults", *cells, f"{miss:.2f}"]), "|")


def successes(fmin: Callable[..., Any], function: int, reading: Reading) -> Array:
    """Evaluations to 1e-6, of those among 20 runs that get there within 50,000."""
    row, budget = classic.TABLE[function], 50_000
    upper = np.full(row.dimension, row.bound)
    results = []
    for seed in range(20):
        objective = Logged(
            row.formula, -upper, upper, suite="", function=0, instance=0, optimum=0, precision=1e-6
        )
        results.append(fmin(Problem(objective, budget), budget, rng=seed, **reading))
    return np.array([result.nfev for result in results if result.stop == "target"], dtype=float)


def table_2() -> None:
    print("| Mean / best (successes of 20) | COSO, Sphere | COSO, Ackley | PSO, Sphere |", end="")
    print(" PSO, Ackley | Miss |\n|---|---:|---:|---:|---:|---:|")
    print("| published | 7,866 / 6,069 | 22,199 / 18,733 | 10,020 / 6,160 | – / 19,620 | |")
    for reading in COSO_READINGS:
        shared = {name: value for name, value in reading.items() if name in pso.fmin.parameters}
        samples = [successes(coso.fmin, function, reading) for function in (1, 3)]
        samples += [successes(pso.fmin, function, shared) for function in (1, 3)]
        cells = [f"{s.mean():,.0f} / {s.min():,.0f} ({len(s)})" if len(s) else "–" for s in samples]
        ours = np.ravel([(s.mean(), s.min()) if len(s) else (np.inf, np.inf) for s in samples])
        show(reading, cells, np.delete(ours, 6), [7866, 6069, 22199, 18733, 10020, 6160, 19620])


def evaluations_and_error(function: int, reading: Reading) -> Array:
    """The means over 60 draws, with a run of at most 1,000 evaluations on each."""
    found = []
    for instance in range(101, 161):
        problem = Problem(gp.SUITE.open(function, 2, instance, seed=0), 1000)
        result = explorit.fmin(problem, 1000, rng=instance, **reading)
        found.append((result.nfev, result.fun - gp.drawn(function, instance)[1]))
    return np.mean(found, axis=0)


def table_1() -> None:
    scales = " | ".join(f"ℓ = {scale:g}" for scale in gp.LENGTH_SCALES.values())
    print(f"| Evaluations / error | {scales} | Miss |\n|---|---:|---:|---:|---:|")
    for reading in EXPLORIT_READINGS:
        ours = [evaluations_and_error(function, reading) for function in gp.LENGTH_SCALES]
        show(reading, [f"{count:.0f} / {error:.2g}" for count, error in ours], ours, [48, 2.12e-6])


if __name__ == "__main__":
    tables = {"coso": table_2, "explorit": table_1}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("paper", choices=tables)
    tables[parser.parse_args().paper]()
