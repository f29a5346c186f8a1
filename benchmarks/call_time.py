"""What a call of a problem costs in one thread, beside other harnesses or another installation.

    python benchmarks/call_time.py [OTHER_PYTHON]

Alone, it sends the points of whole trials on bbob's 24 functions, one in each call, to us, to ioh
with its logger and to an observed cocoex problem. Our time includes the warm-up and the set-up of
the formula. It needs the extra `benchmarks`. With OTHER_PYTHON, each interpreter times the same
calls in a process of its own. Contenders take turns, and count by their least CPU time.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack, chdir
from multiprocessing import get_context
from unittest.mock import patch

import cocoex
import numpy as np

from bbob_arena import Function
from bbob_arena.suites import Problem
from bbob_arena.suites.objective import Array
from bbob_arena.suites.own.suite import from_objects
from bbob_arena.suites.registry import suite_named

PEERS = {2: "cocoex", 10: "ioh", 40: "ioh"}  # by dimension
BUDGET, TRIALS = 20_000, 2  # a trial's points, and how often it is timed
ROUNDS, CALLS = 40, 2000
CASES = [  # what is called, the dimension, and the points in a call (0: a single one)
    ("coco", 2, 0),
    ("coco", 40, 0),
    ("coco", 2, 10),
    ("fast", 2, 0),
    ("fast", 40, 0),
    ("Function", 2, 0),
    ("Function", 40, 0),
    ("Function", 2, 10),
]


def microseconds(kind: str, dimension: int, rows: int) -> float:
    """For a call on the sphere, the cheapest function, where the gate weighs most."""
    if kind == "Function":
        sphere = Function(lambda x: x @ x, [(-5, 5)] * dimension, optimum=0)
        objective = from_objects(sphere).open(1, dimension, 1, seed=0)
    else:
        objective = suite_named("bbob").open(1, dimension, 1, seed=0, engine=kind)
    problem = Problem(objective, 10**9)
    shape = (CALLS // rows, rows, dimension) if rows else (CALLS, dimension)
    calls = list(np.random.default_rng(1).uniform(-5, 5, shape))
    for x in calls:  # the first evaluations write most of the log
        problem(x)
    start = time.process_time()
    for x in calls:
        problem(x)
    seconds = time.process_time() - start
    objective.close()
    return 1e6 * seconds / len(calls)


def serve() -> None:
    for line in sys.stdin:
        print(microseconds(*CASES[int(line)]), flush=True)


def timed(timer: "subprocess.Popen[str]", case: int) -> float:
    assert timer.stdin and timer.stdout
    print(case, file=timer.stdin, flush=True)
    return float(timer.stdout.readline())


def compare(other: str) -> None:
    timers = [
        subprocess.Popen(
            [python, __file__, "--serve"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )
        for python in (other, sys.executable)
    ]
    print(f"{'call':28}{'other, µs':>10}{'this, µs':>10}{'ratio':>7}")
    for case, (kind, dimension, rows) in enumerate(CASES):
        rounds = [[timed(timer, case) for timer in timers] for _ in range(ROUNDS)]
        theirs, ours = np.min(rounds, axis=0)
        name = f"{kind}, {dimension}-D, {f'{rows} points' if rows else 'one point'}"
        print(f"{name:28}{theirs:10.2f}{ours:10.2f}{ours / theirs:7.2f}")
    for timer in timers:
        timer.communicate()


def search(function: int, dimension: int) -> Array:
    """The points of a (1+1)-ES with the one-fifth rule, up to the final target.

    It starts afresh when its step has shrunk to 1e-9.
    """
    problem, rng = cocoex.BareProblem("bbob", function, dimension, 1), np.random.default_rng(1)
    points, target = rng.standard_normal((BUDGET, dimension)), problem.best_value() + 1e-8
    parent, least, step, growth = points[0], np.inf, 0.0, np.exp(1 / np.sqrt(dimension + 1))
    for count, x in enumerate(points, start=1):
        if step < 1e-9:
            parent, least, step = rng.uniform(-4, 4, dimension), np.inf, 2.0
        x[:] = parent + step * x
        if (value := problem(x)) <= target:
            return points[:count]
        if value < least:
            parent, least, step = x, value, step * growth
        else:
            step /= growth**0.25
    return points


def logged(name: str, function: int, dimension: int, stack: ExitStack) -> Callable[[Array], object]:
    if name == "ioh":
        import ioh  # type: ignore[import-untyped, import-not-found, unused-ignore]

        problem, logger = ioh.get_problem(function, 1, dimension), ioh.logger.Analyzer()
        problem.attach_logger(logger)
        stack.callback(logger.close)
        stack.callback(problem.detach_logger)
        return problem
    if name == "cocoex":
        options = f"dimensions: {dimension} function_indices: {function}"
        suite = cocoex.Suite("bbob", "instances: 1", options)
        stack.callback(suite.free)
        return stack.enter_context(suite.get_problem(0, cocoex.Observer("bbob", "")))
    ours = Problem(suite_named("bbob").open(function, dimension, 1, seed=0, engine=name), BUDGET)
    stack.callback(ours.close)
    return ours


def trial_seconds(name: str, function: int, points: list[Array]) -> float:
    with ExitStack() as stack:
        problem = logged(name, function, len(points[0]), stack)
        start = time.process_time()
        for x in points:
            problem(x)
        return time.process_time() - start


def against_peer(trials: list[Array]) -> Array:
    """Our µs for a point and the peer's, over one trial on each function."""
    cocoex.log_level("warning")
    names, seconds = ("fast", PEERS[trials[0].shape[1]]), np.zeros(2)
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for function, points in enumerate(trials, start=1):
            rows = list(points.astype(float))  # with NumPy's own dtype, which unpickling lost
            turns = [[trial_seconds(n, function, rows) for n in names] for _ in range(TRIALS)]
            seconds += np.min(turns, axis=0)
    return 1e6 * seconds / sum(map(len, trials))


def against_peers() -> None:
    from engine_batches import without_avx512

    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as in a worker
    print("| Points | AVX-512 | Peer | Ours, µs | Peer, µs | Ours over peer |\n" + "|---" * 6 + "|")
    for dimension, peer in PEERS.items():
        uniform = np.random.default_rng(1).uniform(-5, 5, (BUDGET, dimension))
        searches = [search(function, dimension) for function in range(1, 25)]
        for kind, trials in ("uniform", [uniform] * 24), ("a search", searches):
            for avx512, variables in ("as found", {}), ("off", without_avx512()):
                with (
                    patch.dict(os.environ, variables),
                    ProcessPoolExecutor(1, get_context("spawn")) as process,
                ):
                    ours, theirs = process.submit(against_peer, trials).result()
                cells = f"{ours:.2f} | {theirs:.2f} | {ours / theirs:.2f}"
                print(f"| {dimension}-D, {kind} | {avx512} | {peer} | {cells} |", flush=True)


if __name__ == "__main__":
    if len(sys.argv) > 2:
        sys.exit(__doc__)
    elif len(sys.argv) == 1:
        against_peers()
    else:
        serve() if sys.argv[1] == "--serve" else compare(sys.argv[1])
