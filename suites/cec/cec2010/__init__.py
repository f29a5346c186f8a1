"""The 20 problems of the CEC 2010 competition on large-scale global optimisation.

They are defined by Tang et al. (2009). Their shifts, permutations and rotations come from seeds.
"""

import numpy as np

from ...logs.logger import Logged
from ...objective import Objective
from ...suite import Suite, SuiteInfo
from .problems import DIMENSION, PROBLEMS, Basic, landscape

__all__ = ["SUITE"]


def _title(basic: Basic, groups: int) -> str:
    if not groups:
        return f"Shifted {basic.name}"
    rotated = " rotated" if basic.separable else ""
    return f"{'Single' if groups == 1 else groups}-group{rotated} {basic.name}"


class Cec2010(Suite):
    """Each problem has one landscape, so the instances are the protocol's 25 runs."""

    info = SuiteInfo(
        "cec2010",
        {function: _title(*problem) for function, problem in PROBLEMS.items()},
        dimensions=(DIMENSION,),
        instances=tuple(range(1, 26)),
        groups={
            "separable": (1, 2, 3),
            "single-group nonseparable": tuple(range(4, 9)),
            "10-group nonseparable": tuple(range(9, 14)),
            "20-group nonseparable": tuple(range(14, 19)),
            "fully nonseparable": (19, 20),
        },
        instances_differ=False,
        references=("tang2009cec",),
        tested=("explorit",),
        competition=2010,
        by_finals=True,
        protocol={DIMENSION: 3_000_000},
        biases=dict.fromkeys(PROBLEMS, 0.0),
    )

    def open(
        self, function: int, dimension: int, instance: int, *, seed: int, engine: str = "coco"
    ) -> Objective:
        problem = landscape(function)
        upper = np.full(dimension, float(problem.basic.bound))
        return Logged(
            problem,
            -upper,
            upper,
            suite=self.info.name,
            function=function,
            instance=instance,
            optimum=0.0,
            linear=False,
        )


SUITE = Cec2010()
