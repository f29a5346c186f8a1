"""The same points through COCO's own observer and through one of our objectives."""

import contextlib
import tempfile
from pathlib import Path

import cocoex
import numpy as np

from bbob_arena.suites.objective import Log


def observed(triple, points, restarts=()):
    """COCO's log of these points, up to the final target. `restarts` are counts of evaluations."""
    function, dimension, instance = triple
    cocoex.log_level("warning")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        options = f"dimensions: {dimension} function_indices: {function}"
        suite = cocoex.Suite("bbob", f"instances: {instance}", options)
        observer = cocoex.Observer("bbob", "")
        problem = suite.get_problem(0, observer)
        for count, x in enumerate(points):
            if count in restarts:
                observer.signal_restart(problem)
            problem(x)
            if problem.final_target_hit:
                break
        problem.free()
        files = {path.suffix: path.read_text() for path in Path().rglob("bbobexp*")}
    header, _, line = files.pop(".info").splitlines()
    return Log(header, line.partition(", ")[2], files)


def replayed(objective, points, cuts=(), restarts=()):
    """The objective's log of these points, in batches that end at `cuts` and `restarts`."""
    count = 0
    for batch in np.split(points, sorted({*cuts, *restarts})):
        if len(batch) and not objective.target_hit:
            if count in restarts:
                objective.signal_restart()
            count += len(objective.many(batch) if len(batch) > 1 else [objective.one(batch[0])])
    return objective.close()


def descent(triple, count, last_radius, seed=0):
    """Points that close in on a bbob problem's optimum, from outside the domain."""
    optimum = cocoex.BareProblem("bbob", *triple).best_parameter()
    radii = np.geomspace(5, last_radius, count)[:, None]
    return optimum + radii * np.random.default_rng(seed).standard_normal((count, triple[1]))
