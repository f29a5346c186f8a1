"""An ask/tell library, here pycma: bbob-arena run --solver examples/ask_tell.py --restarts"""

import cma
import numpy as np

from bbob_arena import Problem


def fmin(problem: Problem, budget: int) -> None:
    start = np.random.uniform(problem.lower_bounds, problem.upper_bounds)  # seeded for each trial
    # Left to itself, pycma would seed numpy.random anew from the clock.
    optimiser = cma.CMAEvolutionStrategy(start, 2.0, {"verbose": -9, "seed": np.nan})
    while not optimiser.stop():
        points = optimiser.ask()
        optimiser.tell(points, problem(points).tolist())
