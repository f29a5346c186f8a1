"""Expected running times in 5-D, as ratios to those of the solvers' namesakes in COCO's archive.

    python benchmarks/archive_ert.py ARCHIVE.csv [SOLVER...] [--functions 1,2] [--unbounded]
        [--repetitions N]

The file has the columns algorithm, function, dimension, target, ert, successes and trials. A solver
is compared on the unimodal functions that its namesake solved in every trial, on bbob's 15 default
instances. With --unbounded it may leave [-5, 5]^D, as bbob allows.
"""

import argparse
import csv
from collections import defaultdict
from pathlib import Path

import cocoex
import numpy as np

from bbob_arena.postprocess.read.curve import Curve
from bbob_arena.postprocess.stats.measures import ert
from bbob_arena.solvers.common.registry import built_in
from bbob_arena.suites import Problem
from bbob_arena.suites.objective import Array, Objective

DIMENSION = 5
BUDGET = 100_000 * DIMENSION
UNIMODAL = (1, 2, *range(5, 15))
INSTANCES = (*range(1, 6), *range(71, 81))
NAMESAKES: dict[str, tuple[str, dict[str, object]]] = {
    "cmaes": ("BIPOP-CMA-ES hansen", {}),
    "cmaes,restarts=ipop,surrogate=lq": (
        "lq-CMA-ES Hansen",
        {"restarts": "ipop", "surrogate": "lq"},
    ),
    "one-plus-one": ("ONEFIFTH auger", {}),
    "acor": ("ACOR liao", {}),
    "acor,restarts=true": ("ACOR liao", {"restarts": True}),
    "acor,q=0.1,restarts=true": ("ACOR liao", {"q": 0.1, "restarts": True}),
}


class Traced(Objective):
    """A bbob function that notes each improvement."""

    def __init__(self, function: int, instance: int, bounded: bool) -> None:
        super().__init__([-5] * DIMENSION, [5] * DIMENSION)
        self.instance, self.bounded = instance, bounded
        self._f = cocoex.BareProblem("bbob", function, DIMENSION, instance)
        self._optimum = self._f.best_value()
        self._evaluations = 0
        self._improvements = [(0, np.inf)]

    def one(self, x: Array) -> float:
        value = float(self._f(np.ascontiguousarray(x)))
        self._evaluations += 1
        if (error := value - self._optimum) < self._improvements[-1][1]:
            self._improvements.append((self._evaluations, error))
            self.target_hit = error <= 1e-7
        return value

    def curve(self) -> Curve:
        steps, errors = np.transpose(self._improvements)
        return Curve(self.instance, self._evaluations, steps, errors)


def archived(path: Path, algorithm: str) -> dict[int, dict[float, float]]:
    """function -> target -> ERT, for the unimodal functions that `algorithm` always solved."""
    found: dict[int, dict[float, float]] = defaultdict(dict)
    with path.open(newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            wanted = row["algorithm"] == algorithm and int(row["dimension"]) == DIMENSION
            if wanted and int(row["function"]) in UNIMODAL and row["successes"] == row["trials"]:
                found[int(row["function"])][float(row["target"])] = float(row["ert"])
    return found


def trial(spec: str, function: int, instance: int, repetition: int, bounded: bool) -> Curve:
    objective = Traced(function, instance, bounded)
    rng = np.random.default_rng([function, instance, repetition])
    built_in(spec.split(",")[0])(Problem(objective, BUDGET), BUDGET, rng=rng, **NAMESAKES[spec][1])
    return objective.curve()


def compare(
    spec: str, function: int, theirs: dict[float, float], repetitions: int, bounded: bool
) -> None:
    targets = sorted(theirs, reverse=True)
    curves = [trial(spec, function, i, r, bounded) for i in INSTANCES for r in range(repetitions)]
    ours = ert(curves, targets)
    ratios = ours / [theirs[target] for target in targets]
    solved = sum(curve.final_error <= targets[-1] for curve in curves)
    print(
        f"| `{spec}` | f{function} | {solved} | {ours[-1]:.0f} | {theirs[targets[-1]]:.0f} "
        f"| {ratios[-1]:.2f} | {ratios.min():.2f} to {ratios.max():.2f} |",
        flush=True,
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("archive", type=Path)
    parser.add_argument("solvers", nargs="*", metavar="SOLVER", help=" | ".join(NAMESAKES))
    parser.add_argument("--functions", default=",".join(map(str, UNIMODAL)))
    parser.add_argument("--repetitions", type=int, default=1)
    parser.add_argument("--unbounded", action="store_true")
    args = parser.parse_args()
    if strangers := set(args.solvers) - set(NAMESAKES):
        parser.error(f"no namesake is known for {', '.join(sorted(strangers))}")
    print("| Solver | Function | Solved | ERT to 1e-7 | Archive | Ratio | Over all targets |")
    print("| --- | --- | ---: | ---: | ---: | ---: | ---: |")
    for name in args.solvers or NAMESAKES:
        for number, erts in sorted(archived(args.archive, NAMESAKES[name][0]).items()):
            if str(number) in args.functions.split(","):
                compare(name, number, erts, args.repetitions, not args.unbounded)
