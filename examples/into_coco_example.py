"""A built-in solver in a plain cocoex experiment: python examples/into_coco_example.py"""

import cocoex

from bbob_arena.solvers import eamd

suite = cocoex.Suite("bbob", "instances: 1-3", "dimensions: 2")
observer = cocoex.Observer("bbob", "result_folder: eamd algorithm_name: eamd")
for problem in suite:
    problem.observe_with(observer)
    result = eamd.fmin(problem, 500 * problem.dimension, rng=problem.index)
    print(f"{problem.id}: {result.fun:.6g} after {result.nfev} evaluations ({result.stop})")
