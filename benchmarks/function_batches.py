"""Our time for a point of a cheap vectorised `Function`, over that of a git revision.

    python benchmarks/function_batches.py [REVISION]

Both versions run in this process, in turns, on the same points, and the best of several rounds
counts. The CPU time is that of the whole call, with the function, a sphere. With constraints, a
point is a call of the objective and one of two constraints, of which one cuts off the optimum.
A batch of 1 is a single point of shape (D,), for a function that is not vectorised. The script
stops if the versions' results differ.
"""

import argparse
import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # before NumPy loads; idle threads count as CPU time

import shutil
import subprocess
import sys
import tempfile
from dataclasses import astuple
from importlib import import_module
from itertools import product
from pathlib import Path
from time import process_time
from typing import Any

import numpy as np

from bbob_arena.suites.objective import Array

PACKAGES = "bbob_arena", "earlier"
LIMITED = {"constraints": lambda x: x[..., :2] - (-1, 4)}
KINDS: dict[str, dict[str, Any]] = {
    "no constraints": {},
    "constraints": LIMITED,
    "`joint`": LIMITED | {"joint": True},
}


def unpack(revision: str, folder: str) -> None:
    """Make the revision importable as the package `earlier`."""
    archive = Path(folder, "earlier.zip")
    git = ["git", "archive", "--prefix=earlier/", f"--output={archive}", revision]
    subprocess.run(git, cwd=Path(__file__).resolve().parents[1], check=True)
    shutil.unpack_archive(archive, folder)
    sys.path.append(folder)


def sphere(x: Array) -> Any:
    return np.einsum("...i,...i", x, x)


def batches(count: int, size: int, dimension: int, centre: float | None) -> list[Array]:
    """Uniform in the box, or closing in on the optimum, which has `centre` as its x[0]."""
    points = np.random.default_rng(1).uniform(-4, 4, (count, size, dimension))
    if centre is not None:
        points *= np.geomspace(1, 1e-6, count)[:, None, None]
        points[..., 0] += centre
    return list(points if size > 1 else points[:, 0])


def trial(package: str, options: dict[str, Any], calls: list[Array]) -> tuple[float, object]:
    """The seconds that the calls take, and all that the trial gives."""
    dimension = calls[0].shape[-1]
    function = import_module(f"{package}.suites.own.function").Function
    own = function(sphere, [(-5, 5)] * dimension, vectorized=calls[0].ndim > 1, **options)
    suite = import_module(f"{package}.suites.own.suite").from_objects(own)
    objective = suite.open(1, dimension, 1, seed=1)
    objective.on_best = len  # as in a worker, something listens
    problem = import_module(f"{package}.suites.gates").problem_for(objective, 10**9)
    start = process_time()
    for points in calls:
        problem(points)
        if options:
            problem.constraint(points)
    seconds = process_time() - start
    found = problem.best_value, problem.best_observed_solution.tobytes()
    return seconds, (*found, problem.remaining, problem.incidents, astuple(problem.close()))


def compare(args: argparse.Namespace) -> None:
    print("| Ratio (µs, ours and earlier) |", " | ".join(map(str, args.sizes)), "|")
    print("| --- |", "---: | " * len(args.sizes))
    for (kind, options), converging in product(KINDS.items(), (False, True)):
        cells = []
        for size in args.sizes:
            count = 1000 if size == 1 else max(50, 15_000 // size)
            centre = (-1 if options else 0) if converging else None
            calls = batches(count, size, args.dimension, centre)
            runs = [trial(each, options, calls) for _ in range(args.rounds) for each in PACKAGES]
            seconds, results = zip(*runs, strict=True)
            if results[0] != results[1]:
                sys.exit(f"The results differ with {kind}, in batches of {size}.")
            ours, theirs = (1e6 * min(seconds[turn::2]) / (count * size) for turn in (0, 1))
            cells.append(f"{ours / theirs:.2f} ({ours:.2f}, {theirs:.2f})")
        points = "converging" if converging else "uniform"
        print(f"| {kind}, {points} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("revision", nargs="?", default="fda9330")
    parser.add_argument("--dimension", type=int, default=10)
    parser.add_argument("--sizes", type=int, nargs="+", default=[1, 50, 200, 1000])
    parser.add_argument("--rounds", type=int, default=7)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        unpack(arguments.revision, temporary)
        compare(arguments)
