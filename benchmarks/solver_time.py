"""Each solver's own time per evaluation, how it grows with the budget, and its memory.

    python benchmarks/solver_time.py ratios [SOLVER...]   in 2-, 10- and 40-D, against a cocoex call
    python benchmarks/solver_time.py growth [SOLVER...]   with ten times the budget
    python benchmarks/solver_time.py memory [SOLVER...]   at 10^6 evaluations in 40-D
    python benchmarks/solver_time.py large SOLVER...      time and memory on cec2010, in 1000-D
    python benchmarks/solver_time.py pycma                `cmaes` against bare pycma
    python benchmarks/solver_time.py sweep SOLVER...      CPU time and targets in a small real run

A SOLVER is a built-in name or a library's optimiser, with options if need be (`bandit,inner=acor`);
the default is all that are built in. `sweep` runs instances 1 and 2 of bbob's 24 functions, and its
times are of whole trials, with the functions and the logs. The others work as follows.
A solver runs on bbob functions once to record their values, and again from the same seed on the
recording, which costs next to nothing. The CPU time of the second run, `Problem` included, is its
own. No target ends a run, and a solver that returns early is started again.
"""

import argparse
import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # before NumPy loads; idle threads count as CPU time

import contextlib
import resource
import sys
import tempfile
from ast import literal_eval
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from time import process_time

import cocoex
import numpy as np

import bbob_arena
from bbob_arena.solvers.common.pycma import pycma
from bbob_arena.solvers.common.registry import built_in, names
from bbob_arena.solvers.libraries import library_of
from bbob_arena.suites import Problem
from bbob_arena.suites.objective import Array, Kind, Objective
from bbob_arena.suites.registry import suite_named

Search = Callable[[Objective, int], object]
FUNCTIONS = (8, 15, 21)  # a valley, a regular and an irregular multimodal function
LARGE_FUNCTIONS = (1, 2, 20)  # of cec2010: elliptic, Rastrigin and Rosenbrock


class Bbob(Objective):
    """A bbob function, unobserved. With `keep`, it records its values."""

    def __init__(self, function: int, dimension: int, keep: bool) -> None:
        super().__init__([-5] * dimension, [5] * dimension)
        self._f = cocoex.BareProblem("bbob", function, dimension, 1)
        self._keep = keep
        self.values: list[float] = []

    def one(self, x: Array) -> float:
        value = float(self._f(np.ascontiguousarray(x)))
        if self._keep:
            self.values.append(value)
        return value


class Timed(Objective):
    """A function of cec2010, which counts the CPU time that it takes."""

    def __init__(self, function: int, dimension: int) -> None:
        self._f = suite_named("cec2010").open(function, dimension, 1, seed=0)
        super().__init__(self._f.lower, self._f.upper)
        self.seconds = 0.0

    def one(self, x: Array) -> float:
        return float(self.many(x[None])[0])

    def many(self, points: Array) -> Array:
        start = process_time()
        values = self._f.many(points)
        self.seconds += process_time() - start
        return values


class Replay(Objective):
    def __init__(self, recording: Bbob) -> None:
        super().__init__(recording.lower, recording.upper)
        self._list, self._array = recording.values, np.array(recording.values)
        self._used = 0

    def one(self, x: Array) -> float:
        self._used += 1
        return self._list[self._used - 1]

    def many(self, points: Array) -> Array:
        self._used += len(points)
        return self._array[self._used - len(points) : self._used]


def search(spec: str, objective: Objective, budget: int) -> None:
    name, *settings = spec.split(",")
    options = dict(setting.split("=") for setting in settings)
    for key, text in options.items():
        with contextlib.suppress(ValueError, SyntaxError):
            options[key] = literal_eval(text.capitalize())
    rng, library = np.random.default_rng(1), library_of(name)
    fmin = library.optimiser(name.partition(":")[2]) if library else built_in(name)
    while budget:
        budget -= fmin(Problem(objective, budget), budget, rng=rng, **options).nfev


def bare_pycma(bounds: list[int] | None, objective: Objective, budget: int) -> None:
    """pycma's own ask-and-tell loop, with independent restarts."""
    rng = np.random.default_rng(1)
    while budget:
        options = {"bounds": bounds, "verbose": -10, "seed": rng.integers(1, 2**31)}
        es = pycma().CMAEvolutionStrategy(rng.uniform(-4, 4, len(objective.lower)), 2, options)
        while budget and not es.stop():
            points = es.ask()
            values = [objective.one(x) for x in points[:budget]]
            budget -= len(values)
            if budget:
                es.tell(points, values)


def own_time(run: Search, dimension: int, budget: int, functions: Iterable[int]) -> float:
    """Microseconds per evaluation. A run of under 0.1 s is repeated, and its best time counts."""
    seconds = []
    for function in functions:
        recording = Bbob(function, dimension, keep=True)
        run(recording, budget)
        times: list[float] = []
        while sum(times) < 0.1 and len(times) < 5:
            replay, start = Replay(recording), process_time()
            run(replay, budget)
            times.append(process_time() - start)
        seconds.append(min(times))
    return 1e6 * float(np.mean(seconds)) / budget


def observed_call(dimension: int, calls: int = 3000) -> float:
    """Microseconds for an observed cocoex call: the mean over the 24 functions, best of three."""
    cocoex.log_level("error")
    points = list(np.random.default_rng(1).uniform(-5, 5, (calls, dimension)))
    seconds = np.zeros((24, 3))
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        suite = cocoex.Suite("bbob", "instances: 1", f"dimensions: {dimension}")
        observer = cocoex.Observer("bbob", "")
        for times, problem in zip(seconds, suite, strict=True):
            problem.observe_with(observer)
            for repeat in range(len(times)):
                start = process_time()
                for x in points:
                    problem(x)
                times[repeat] = process_time() - start
            problem.free()
    return 1e6 * float(seconds.min(axis=1).mean()) / calls


def peak_memory(spec: str, dimension: int, budget: int) -> tuple[float, float]:
    """This process's peak in MB after a run on f15, and the microseconds per evaluation."""
    start = process_time()
    search(spec, Bbob(15, dimension, keep=False), budget)
    return peak_mb(), 1e6 * (process_time() - start) / budget


def peak_on_cec2010(spec: str, function: int, dimension: int, budget: int) -> tuple[float, float]:
    """As `peak_memory`, but without the function's time."""
    objective, start = Timed(function, dimension), process_time()
    search(spec, objective, budget)
    return peak_mb(), 1e6 * (process_time() - start - objective.seconds) / budget


def peak_mb() -> float:
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*cells: str) -> None:
    row(*cells)
    row("---", *["---:"] * (len(cells) - 1))


def ratios(solvers: list[str], dimensions: list[int], budget: int) -> None:
    peers = {d: observed_call(d) for d in dimensions}
    heading("Solver", *(f"{d}-D" for d in dimensions))
    row("an observed cocoex call", *(f"1 ({peer:.1f} µs)" for peer in peers.values()))
    for spec in solvers:
        times = {d: own_time(partial(search, spec), d, budget, FUNCTIONS) for d in dimensions}
        row(f"`{spec}`", *(f"{times[d] / peers[d]:.2f} ({times[d]:.1f} µs)" for d in dimensions))


def growth(solvers: list[str], dimensions: list[int], budget: int) -> None:
    heading(f"Solver: µs at {budget} → {10 * budget}", *(f"{d}-D" for d in dimensions))
    for spec in solvers:
        cells = []
        for d in dimensions:
            short, long = (own_time(partial(search, spec), d, n * budget, [15]) for n in (1, 10))
            cells.append(f"× {long / short:.2f} ({short:.1f} → {long:.1f})")
        row(f"`{spec}`", *cells)


def memory(solvers: list[str], dimensions: list[int], budget: int) -> None:
    heading(f"Solver: peak at {budget} (µs, f included)", *(f"{d}-D" for d in dimensions))
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh:
        for spec in solvers:
            peaks = [fresh.submit(peak_memory, spec, d, budget).result() for d in dimensions]
            row(f"`{spec}`", *(f"{peak:.0f} MB ({time:.0f} µs)" for peak, time in peaks))


def large(solvers: list[str], dimensions: list[int], budget: int) -> None:
    cases = [(f, d) for d in dimensions for f in LARGE_FUNCTIONS]
    heading(f"Solver: own µs (peak) at {budget}", *(f"f{f}, {d}-D" for f, d in cases))
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh:
        for spec in solvers:
            peaks = [fresh.submit(peak_on_cec2010, spec, *case, budget).result() for case in cases]
            row(f"`{spec}`", *(f"{time:.0f} µs ({peak:.0f} MB)" for peak, time in peaks))


def against_pycma(solvers: list[str], dimensions: list[int], budget: int) -> None:
    heading("D", "`cmaes`, µs", "ratio to pycma with bounds", "ratio to pycma without")
    ours = partial(search, "cmaes,restarts=independent")
    for d in dimensions:
        own = own_time(ours, d, budget, FUNCTIONS)
        bare = [own_time(partial(bare_pycma, b), d, budget, FUNCTIONS) for b in ([-5, 5], None)]
        row(d, f"{own:.1f}", *(f"{own / time:.2f} ({time:.1f} µs)" for time in bare))


def sweep(solvers: list[str], dimensions: list[int], budget: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        results = bbob_arena.run(
            solvers,
            dimensions=dimensions,
            instances=[1, 2],
            budget=budget,
            restarts=True,
            output=folder,
            no_baseline=True,
            no_report=True,
            quiet=True,
        )
        assert not results.failed
        heading("Targets reached (µs an evaluation)", *(f"{d}-D" for d in dimensions), "CPU time")
        for label in results.solvers:
            own, cells = [trial for trial in results.trials if trial.solver == label.name], []
            for d in dimensions:
                trials = [trial for trial in own if trial.dimension == d]
                errors = np.c_[[trial.best_delta_f for trial in trials]]
                share = np.mean(errors <= results.suite.log_format.targets)
                each = sum(t.cpu_seconds for t in trials) / sum(t.evaluations for t in trials)
                cells.append(f"{share:.0%} ({1e6 * each:.1f})")
            row(f"`{label.name}`", *cells, f"{sum(trial.cpu_seconds for trial in own):.1f} s")


MEASURES = {
    "ratios": (ratios, "2,10,40", 10_000),
    "growth": (growth, "10", 10_000),
    "memory": (memory, "40", 1_000_000),
    "large": (large, "1000", 200_000),
    "pycma": (against_pycma, "2,10,40", 5_000),
    "sweep": (sweep, "2,10,40", 10_000),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("measure", choices=MEASURES)
    parser.add_argument("solvers", nargs="*", metavar="SOLVER")
    parser.add_argument("--dimensions", help="such as 2,10")
    parser.add_argument("--budget", type=float, help="evaluations in a run")
    args = parser.parse_args()
    measure, usual_dimensions, usual_budget = MEASURES[args.measure]
    chosen = [int(d) for d in (args.dimensions or usual_dimensions).split(",")]
    plain = [name for name in names() if Kind.PLAIN in built_in(name).kinds]
    measure(args.solvers or plain, chosen, int(args.budget or usual_budget))
