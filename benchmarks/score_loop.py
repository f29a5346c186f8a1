"""`score` as a loop that designs solvers uses it: python benchmarks/score_loop.py [EARLIER [CALLS]]

A candidate is a (1+1)-ES, written as a class for ioh. The peer is a loop over ioh's problems with a
logger in memory, from which it works out the AOCC. EARLIER is a folder that holds the package
`bbob_arena` of another version, to be timed as well. Each contender has a process of its own, and
they take turns. CALLS is the number of new candidates over which memory is watched. It needs the
extra `benchmarks`, and ioh.
"""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import chdir
from itertools import count
from pathlib import Path
from statistics import median

import numpy as np
import psutil

SOURCE = """
import numpy as np

class Candidate:
    def __init__(self, budget, dim):
        self.budget, self.dim = budget, dim

    def __call__(self, func):
        x = np.random.uniform(func.bounds.lb, func.bounds.ub)
        value = func(x)
        for _ in range(self.budget - 1):
            y = x + {step} * np.random.standard_normal(self.dim)
            if (new := func(y)) < value:
                x, value = y, new
"""
# Functions, instances, dimension and budget.
SIZES = {"full": (24, 3, 5, 10_000), "tiny": (24, 1, 2, 100), "single": (1, 1, 2, 100)}
_numbers = count()


def candidate(kind: str):
    """The same class each time, a new class, or a new file."""
    number = 0 if kind == "same" else next(_numbers)
    source = SOURCE.format(step=0.5 + number / 1e6)
    if kind == "file":
        Path(name := f"candidate_{os.getpid()}_{number}.py").write_text(source)
        return f"{name}:Candidate"
    exec(source, namespace := {})
    return namespace["Candidate"]


def by_ioh(algorithm, functions: int, instances: int, dimension: int, budget: int) -> float:
    import ioh

    areas = []
    for function in range(1, functions + 1):
        for instance in range(1, instances + 1):
            problem = ioh.get_problem(function, instance, dimension)
            logger = ioh.logger.Store(
                [ioh.logger.trigger.ON_IMPROVEMENT],
                [ioh.logger.property.EVALUATIONS, ioh.logger.property.RAWYBEST],
            )
            problem.attach_logger(logger)
            algorithm(budget, dimension)(problem)
            (rows,) = _runs(logger.data(), depth=5)
            steps, errors = np.array([[r["evaluations"], r["raw_y_best"]] for r in rows.values()]).T
            earned = (2 - np.log10(errors.clip(1e-8, 1e2))) / 10
            areas.append(earned @ np.diff(steps, append=budget + 1) / budget)
    return float(np.mean(areas))


def _runs(data: dict, depth: int) -> list[dict]:
    return [run for part in data.values() for run in _runs(part, depth - 1)] if depth else [data]


def call(jobs: int, size: str, kind: str) -> None:
    """With 0 jobs, it is ioh's."""
    functions, instances, dimension, budget = SIZES[size]
    if not jobs:
        by_ioh(candidate(kind), *SIZES[size])
        return
    from bbob_arena import score

    problems = {"functions": f"1-{functions}", "instances": f"1-{instances}"}
    score(candidate(kind), **problems, dimensions=dimension, budget=budget, jobs=jobs)


def cpu_seconds() -> float:
    """Of this process and its workers, dead or alive."""
    me = psutil.Process()
    return sum(me.cpu_times()[:4]) + sum(sum(child.cpu_times()[:2]) for child in me.children())


def serve(jobs: int) -> None:
    """For each line of input, make so many calls, and print the wall and the CPU time of one."""
    for line in sys.stdin:
        size, kind, calls = line.split()
        wall, cpu = time.perf_counter(), cpu_seconds()
        for _ in range(int(calls)):
            call(jobs, size, kind)
        spent = time.perf_counter() - wall, cpu_seconds() - cpu
        print(*(each / int(calls) for each in spent), flush=True)


def start(jobs: int, path: str | None = None) -> subprocess.Popen:
    command = [sys.executable, "-P", str(SCRIPT), "--serve", str(jobs)]
    variables = os.environ | ({"PYTHONPATH": path} if path else {})
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen(command, env=variables, text=True, **pipes)


def timed(process: subprocess.Popen, size: str, kind: str, calls: int) -> list[float]:
    print(size, kind, calls, file=process.stdin, flush=True)
    return [float(word) for word in process.stdout.readline().split()]


def compare(contenders: dict, size: str, kind: str, calls: int, rounds: int) -> None:
    """The ratios are to the first."""
    taken = [[timed(one, size, kind, calls) for one in contenders.values()] for _ in range(rounds)]
    wall, cpu = np.median(taken, axis=0).T
    print(f"{size} {SIZES[size]}, {kind} candidate:")
    for name, seconds, busy in zip(contenders, wall, cpu, strict=True):
        print(f"  {name:16} {seconds:7.4f} s, x{seconds / wall[0]:<5.2f} CPU x{busy / cpu[0]:.2f}")


def memory(calls: int) -> None:
    """Files and classes by turns. The first tenth is to warm up."""
    me, seconds = psutil.Process(), []
    for number in range(1, calls + 1):
        started = time.perf_counter()
        call(1, "single", "file" if number % 2 else "new")
        seconds.append(time.perf_counter() - started)
        if number in (calls // 10, calls // 2, calls):
            workers = {child.pid: child.memory_info().rss / 1e6 for child in me.children()}
            print(
                f"after {number:5} calls: {me.memory_info().rss / 1e6:.1f} MB here, "
                f"{sum(workers.values()):.1f} MB in the workers {sorted(workers)}; "
                f"{1e3 * median(seconds[-calls // 10 :]):.1f} ms a call"
            )


def main(earlier: str | None, calls: int) -> None:
    everyone = {"ioh": start(0), "1 job": start(1), "2 jobs": start(2)}
    if earlier:
        everyone = {"earlier, 2 jobs": start(2, earlier)} | everyone
    for process in everyone.values():
        timed(process, "tiny", "same", 1)
    compare({name: everyone[name] for name in ("ioh", "1 job", "2 jobs")}, "full", "new", 1, 1)
    for size in ("tiny", "single"):
        for kind in ("same", "new"):
            compare(everyone, size, kind, 5, 3)
    compare({name: one for name, one in everyone.items() if name != "ioh"}, "tiny", "file", 2, 3)
    for process in everyone.values():
        process.communicate()
    memory(calls)


SCRIPT = Path(__file__).resolve()

if __name__ == "__main__":
    if sys.argv[1:2] == ["--serve"]:
        serve(int(sys.argv[2]))
    else:
        other = str(Path(sys.argv[1]).resolve()) if sys.argv[1:] else None
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            main(other, int(sys.argv[2]) if sys.argv[2:] else 1000)
