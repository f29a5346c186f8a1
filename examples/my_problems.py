"""Your own problems as a suite: fit a calibration line to measurements, in two ways.

    bbob-arena run --suite examples/my_problems.py --solver eamd --solver nelder-mead --budget 5000

The data are 36 readings from a calibration of ozone monitors, by J. Norris of NIST: the set Norris
of NIST's Statistical Reference Datasets, which SciPy ships.
"""

from importlib.resources import files

import numpy as np
from numpy.typing import NDArray

from bbob_arena import Function

Array = NDArray[np.float64]

text = (files("scipy.stats") / "tests/data/nist_linregress/Norris.dat").read_text()
y, x = np.loadtxt(text.splitlines()[60:96], unpack=True)
BOUNDS = [(-10, 10), (0, 2)]  # intercept, slope


def sum_of_squares(line: Array) -> float:
    """One line (2,) at a time."""
    intercept, slope = line
    return float(np.sum((y - intercept - slope * x) ** 2))


def median_square(lines: Array) -> Array:
    """Many lines (n, 2) at once. This fit ignores outliers, at the price of many local minima."""
    intercepts, slopes = lines[:, :1], lines[:, 1:]
    return np.median((y - intercepts - slopes * x) ** 2, axis=1)


problems = [
    # NIST certifies this least sum of squares.
    Function(sum_of_squares, BOUNDS, optimum=26.6173985294224, name="Least squares"),
    # With no optimum given, the targets count from the best value that any solver finds.
    Function(median_square, BOUNDS, vectorized=True, name="Least median of squares"),
]
