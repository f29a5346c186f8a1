"""What many tests share."""

import csv
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from bbob_arena.suites import Problem
from bbob_arena.suites.objective import Objective

ROOT = Path(__file__).resolve().parents[1]
REFERENCE = ROOT.parent / "shared" / "reference"
needs_reference = pytest.mark.skipif(
    not REFERENCE.is_dir(), reason="no reference data in ../shared/reference"
)
COMMAND = [sys.executable, "-P", "-m", "bbob_arena"]


class Recorded(Objective):
    """A plain function on a box, which keeps every point and value."""

    def __init__(self, function, dimension, lower=-5.0, upper=5.0, target=None):
        super().__init__(np.broadcast_to(lower, dimension), np.broadcast_to(upper, dimension))
        self.f, self.target = function, target
        self.points, self.values = [], []

    def one(self, x):
        value = float(self.f(x))
        self.points.append(x.copy())
        self.values.append(value)
        self.target_hit = self.target is not None and value <= self.target
        return value


def sphere(x):
    return float(np.sum((x - 1.25) ** 2))


def solve(fmin, function, dimension, budget, *, lower=-5.0, upper=5.0, target=None, **options):
    """Run a solver on a plain function. Gives its result and the `Recorded` objective."""
    objective = Recorded(function, dimension, lower, upper, target)
    return fmin(Problem(objective, budget), budget, **{"rng": 1, **options}), objective


def arena(*arguments, expect=0, **options):
    """Run the real command line, and check its exit status."""
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=300, **options
    )
    assert done.returncode == expect, done.stdout + done.stderr
    return done


def rows(output):
    """The rows of an output folder's trials.csv."""
    with (Path(output) / "trials.csv").open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))
