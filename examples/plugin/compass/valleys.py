"""A suite: each public `Function` of this module, as in a file given to --suite."""

import numpy as np
from numpy.typing import NDArray

from bbob_arena import Function


def _straight(x: NDArray[np.float64]) -> float:
    return float((x[0] + x[1] - 3) ** 2 + 100 * (x[0] - x[1] - 1) ** 2)


def _curved(x: NDArray[np.float64]) -> float:
    return float((x[0] - 1) ** 2 + 10 * (x[1] - x[0] ** 2) ** 2)


straight = Function(_straight, [(-5, 5), (-5, 5)], optimum=0, name="Straight valley")
curved = Function(_curved, [(-2, 2), (-1, 3)], optimum=0, name="Curved valley")
