"""MA-BBOB: many-affine combinations of bbob's functions, as the package ioh computes them.

An instance is a weighted mean of the scaled logarithms of a few of the 24 functions, with the
optimum moved to a random point. So instances are different landscapes, not copies of one.
"""

from importlib import import_module

import numpy as np

from .errors import require_package
from .logs.logger import Logged
from .objective import Objective
from .suite import Suite, SuiteInfo

# ioh's seeds are 10,000 times the instance, in 32 bits. They overflow a little beyond this.
LAST_INSTANCE = 200_000


class ManyAffine(Suite):
    info = SuiteInfo(
        "ma-bbob",
        {1: "Many-affine combination"},
        dimensions=(2, 3, 5, 10, 20, 40),
        instances=tuple(range(1, 101)),
        last_instance=LAST_INSTANCE,
        references=("vermetten2025mabbob", "denobel2024ioh"),
    )

    def require_packages(self) -> None:
        require_package("suite 'ma-bbob'", "ioh", "ma-bbob")

    def open(
        self, function: int, dimension: int, instance: int, *, seed: int, engine: str = "coco"
    ) -> Objective:
        problem = import_module("ioh").problem.ManyAffine(instance, dimension)
        return Logged(
            lambda points: np.array(problem(points)),
            problem.bounds.lb,
            problem.bounds.ub,
            suite=self.info.name,
            function=function,
            instance=instance,
            optimum=problem.optimum.y,  # a little above 0, since ioh floors each part at 1e-12
            single=problem,
        )


SUITE = ManyAffine()
