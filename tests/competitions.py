"""The organisers' data for CEC 2014, 2017 and 2022."""

import csv
from collections import defaultdict
from importlib.resources import files

import numpy as np

from support import REFERENCE


def shift(suite, function, dimension):
    data = files("minionpy") / "cec_input_data" / f"input_data_{suite.year}"
    return np.array((data / f"shift_data_{function}.txt").read_text().split()[:dimension], float)


def vectors(suite):
    """Points and the C code's values at them, by function and dimension. Two random ones lead."""
    values = defaultdict(dict)
    with (REFERENCE / "cec" / "vectors" / f"{suite.info.name}.csv").open() as file:
        for row in csv.DictReader(file):
            values[int(row["function"]), int(row["dimension"])][row["point"]] = float(row["value"])
    found = {}
    for f in suite.info.functions:
        for d in suite.info.dimensions:
            i, j = np.arange(1, d + 1), np.arange(3)[:, None]
            u = (7919 * i**2 + 104729 * i * (j + 1) + 1299709 * f + 15485863 * j) % 20001
            u, o = u / 100 - 100, shift(suite, f, d)
            points = {"u0": u[0], "u1": u[1], "zero": 0 * o, "shift": o, "near": o + u[2] / 100}
            found[f, d] = np.array([*points.values()]), np.array([values[f, d][k] for k in points])
    return found
