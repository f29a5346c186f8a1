"""The 25 problems of the CEC 2005 special session on real-parameter optimisation.

They are defined by Suganthan et al. (2005). Their shifts and rotations come from `optproblems`.
"""

from math import pi

import numpy as np

from ...errors import require_package
from ...logs.logger import Logged
from ...objective import Objective
from ...suite import Suite, SuiteInfo
from .problems import landscape

__all__ = ["SUITE"]

PROBLEMS = {  # title, and the range of each coordinate
    1: ("Sphere", -100, 100),
    2: ("Schwefel 1.2", -100, 100),
    3: ("Rotated elliptic", -100, 100),
    4: ("Schwefel 1.2 with noise", -100, 100),
    5: ("Schwefel 2.6, optimum on the bounds", -100, 100),
    6: ("Rosenbrock", -100, 100),
    7: ("Rotated Griewank without bounds", 0, 600),
    8: ("Rotated Ackley, optimum on the bounds", -32, 32),
    9: ("Rastrigin", -5, 5),
    10: ("Rotated Rastrigin", -5, 5),
    11: ("Rotated Weierstrass", -0.5, 0.5),
    12: ("Schwefel 2.13", -pi, pi),
    13: ("Expanded Griewank-Rosenbrock", -3, 1),
    14: ("Rotated expanded Scaffer F6", -100, 100),
    15: ("Hybrid 1", -5, 5),
    16: ("Rotated hybrid 1", -5, 5),
    17: ("Rotated hybrid 1 with noise", -5, 5),
    18: ("Rotated hybrid 2", -5, 5),
    19: ("Rotated hybrid 2, narrow basin", -5, 5),
    20: ("Rotated hybrid 2, optimum on the bounds", -5, 5),
    21: ("Rotated hybrid 3", -5, 5),
    22: ("Rotated hybrid 3, ill-conditioned", -5, 5),
    23: ("Rotated hybrid 3, non-continuous", -5, 5),
    24: ("Rotated hybrid 4", -5, 5),
    25: ("Rotated hybrid 4 without bounds", 2, 5),
}
BIASES = (
    *(-450, -450, -450, -450, -310, 390, -180, -140, -330, -330, 90, -460, -130, -300),
    *(120, 120, 120, 10, 10, 10, 360, 360, 360, 260, 260),
)
DIMENSIONS = (2, 10, 30, 50)
UNBOUNDED = (7, 25)  # their range is where to start, and the optimum lies outside it


class Cec2005(Suite):
    """Each problem has one landscape, so the instances are the protocol's 25 runs."""

    info = SuiteInfo(
        "cec2005",
        {function: title for function, (title, _, _) in PROBLEMS.items()},
        dimensions=DIMENSIONS,
        instances=tuple(range(1, 26)),
        groups={
            "unimodal": tuple(range(1, 6)),
            "basic multimodal": tuple(range(6, 13)),
            "expanded": (13, 14),
            "hybrid composition": tuple(range(15, 26)),
        },
        instances_differ=False,
        noise="bbob-arena",
        references=("suganthan2005cec",),
        protocol={dimension: 10_000 * dimension for dimension in DIMENSIONS},
        tested=("acor", "bandit", "one-plus-one", "spso2011"),
        competition=2005,
        by_finals=True,
        biases=dict(zip(PROBLEMS, map(float, BIASES), strict=True)),
    )

    def require_packages(self) -> None:
        require_package("suite 'cec2005'", "optproblems", "cec2005")

    def open(
        self, function: int, dimension: int, instance: int, *, seed: int, engine: str = "coco"
    ) -> Objective:
        noise = np.random.default_rng([seed, 2005])  # not the stream of a solver with this seed
        problem = landscape(function, dimension, noise.standard_normal)
        _, low, high = PROBLEMS[function]
        return Logged(
            lambda points: problem.error(points) + problem.bias,
            np.full(dimension, low),
            np.full(dimension, high),
            suite=self.info.name,
            function=function,
            instance=instance,
            optimum=problem.bias,
            bounded=function not in UNBOUNDED,
            single=lambda x: float(problem.error(x)) + problem.bias,
        )


SUITE = Cec2005()
