"""The solver call of a COCO example experiment, moved into an fmin. The loop around it is ours:

bbob-arena run --solver examples/from_coco_example.py --restarts
"""

import scipy.optimize

from bbob_arena import Problem


def fmin(problem: Problem, budget: int) -> None:
    scipy.optimize.fmin(problem, problem.initial_solution_proposal(), maxfun=budget, disp=False)
