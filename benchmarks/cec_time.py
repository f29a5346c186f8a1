"""The speed of cec2014, cec2017 and cec2022 on the fast engine, in CPU time, and their memory.

    python benchmarks/cec_time.py [points] [jso] [memory] [--release FOLDER] [--every N]

points  Uniform points on each function, through `Problem` with its log, from opening to closing.
        The peer is minionpy alone, on lists that are made beforehand, which is its quickest way.
jso     Runs of jSO by 2017's protocol, on every eighth function, and on other ones in each
        dimension. The peer is `--engine coco`, or the package in the release's FOLDER. The sample
        is small; with `--every 1` it has all functions, and takes a quarter of an hour.
memory  Whether it grows from trial to trial.
"""

import argparse
import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from threading import Thread
from time import process_time

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as in a worker, and before NumPy loads

import minionpy
import numpy as np
import psutil

from bbob_arena.solvers import jso
from bbob_arena.suites import Stop
from bbob_arena.suites.cec.competitions import CEC2017, SUITES, Competition
from bbob_arena.suites.gates import problem_for

DIMENSIONS = {"cec2014": 30, "cec2017": 30, "cec2022": 20}
BATCH, POINTS, ROUNDS = 200, 4000, 3  # the least time of the rounds counts
PASSES = 25  # ours over those points, which make a third of a trial in 30-D
TRIALS = 300  # between two readings of the memory


def seconds(call: Callable[[], object]) -> float:
    start = process_time()
    call()
    return process_time() - start


def ours(suite: Competition, function: int, calls: list[np.ndarray]) -> None:
    objective = suite.open(function, calls[0].shape[-1], 1, seed=1, engine="fast")
    problem = problem_for(objective, POINTS * PASSES)
    for x in calls:
        problem(x)
    problem.close()


def theirs(evaluate: Callable[[object], object], calls: list[list[list[float]]]) -> None:
    for points in calls:
        evaluate(points)


def points() -> None:
    for name, suite in SUITES.items():
        dimension = DIMENSIONS[name]
        uniform = np.random.default_rng(1).uniform(-100, 100, (POINTS * PASSES, dimension))
        for size in BATCH, 1:
            batches = uniform.reshape(-1, size, dimension)
            calls, lists = (
                list(batches if size > 1 else uniform),
                batches[: POINTS // size].tolist(),
            )
            times = []
            for f in suite.info.functions:
                evaluate = getattr(minionpy, f"CEC{suite.year}Functions")(f, dimension)
                sweeps = partial(ours, suite, f, calls), partial(theirs, evaluate, lists)
                rounds = [[seconds(sweep) for sweep in sweeps] for _ in range(ROUNDS)]
                times.append(1e6 * np.min(rounds, axis=0) / [POINTS * PASSES, POINTS])
            own, peer = np.transpose(times)
            print(
                f"{name}, {dimension}-D, {size} in each call: {peer.sum() / own.sum():.1f} times "
                f"minionpy's speed ({own.mean():.2f} and {peer.mean():.2f} µs a point), "
                f"and {min(peer / own):.1f} on the worst function"
            )


def trial(function: int, dimension: int, engine: str) -> None:
    budget = CEC2017.info.protocol[dimension]
    problem = problem_for(CEC2017.open(function, dimension, 1, seed=1, engine=engine), budget)
    with suppress(Stop):
        jso.fmin(problem, budget, rng=function)
    problem.close()


def serve() -> None:
    """Be the peer: time a trial for each line of the input."""
    for line in sys.stdin:
        print(seconds(partial(trial, *map(int, line.split()), "coco")), flush=True)


def protocol(release: str | None, every: int) -> None:
    command = [sys.executable, "-P", __file__, "serve"]
    environment = os.environ | ({"PYTHONPATH": release} if release else {})
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    functions, whole = list(CEC2017.info.functions), np.zeros(2)
    with subprocess.Popen(command, env=environment, **pipes) as peer:
        for place, dimension in enumerate(CEC2017.info.dimensions):
            times = []
            for f in functions[place * every // 4 :: every]:
                print(f, dimension, file=peer.stdin, flush=True)
                other = float(peer.stdout.readline())
                times.append([seconds(partial(trial, f, dimension, "fast")), other])
            own, other = mean = np.mean(times, axis=0)
            whole += mean * len(functions) * len(CEC2017.info.instances) / 3600
            print(
                f"jSO, {dimension}-D: {other / own:.1f} times ({own:.2f} and {other:.2f} s a run)"
            )
    own, other = whole
    print(f"jSO, the protocol: {other / own:.1f} times ({own:.1f} and {other:.1f} CPU-hours)")


def growth(suite: Competition, threaded: bool) -> list[float]:
    """In MB, after each further `TRIALS` trials on the four last functions in turn."""
    batch, sizes = np.zeros((BATCH, suite.info.dimensions[0])), []
    for _ in range(3):
        for number in range(TRIALS):
            function = max(suite.info.functions) - number % 4
            objective = suite.open(function, batch.shape[1], 1, seed=1, engine="fast")
            problem = problem_for(objective, 2 * BATCH)
            thread = Thread(target=problem, args=(batch,))
            if threaded:
                thread.start()
                thread.join()
            else:
                thread.run()
            problem.close()
        sizes.append(psutil.Process().memory_info().rss / 1e6)
    return [round(size - sizes[0], 2) for size in sizes[1:]]


def memory() -> None:
    for name, suite in SUITES.items():
        print(f"{name} grows by {growth(suite, False)} MB; in threads, {growth(suite, True)}")


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("parts", nargs="*", default=["points", "jso"])
    parser.add_argument("--release", metavar="FOLDER")
    parser.add_argument("--every", type=int, default=8, metavar="N")
    args = parser.parse_args()
    parts = {"points": points, "jso": partial(protocol, args.release, args.every), "memory": memory}
    if args.parts == ["serve"]:
        return serve()
    from bbob_arena.suites.fast import prepare  # a release may have it elsewhere

    prepare()
    for name in args.parts:
        parts[name]()


if __name__ == "__main__":
    main()
