"""COCO's suites with one objective and no constraints, evaluated and logged by cocoex.

cocoex ignores a filter that it cannot honour, or ends the process. So it is asked for one problem
at a time, whose numbers a plan has checked, and it never sees a path or any text of the user's.
"""

import os
import shutil
import tempfile
import threading
from collections.abc import Callable
from contextlib import chdir
from dataclasses import dataclass
from pathlib import Path
from random import Random

import cocoex
import numpy as np

from ..objective import Array, Log, Objective
from ..suite import ESTIMATING, Suite, SuiteInfo
from .noisy import MODERATE, base_of, model_of, noise_free, noisy

SCRATCH = "BBOB_ARENA_SCRATCH"  # names a folder that is removed even if this process is killed
FAST = ("bbob", "bbob-largescale", "bbob-boxed")  # the suites that the fast engine has
DIMENSIONS = (2, 3, 5, 10, 20, 40)
_CHDIR = threading.Lock()

FUNCTIONS = dict(
    enumerate(
        [
            *("Sphere", "Separable ellipsoid", "Separable Rastrigin", "Büche-Rastrigin"),
            *("Linear slope", "Attractive sector", "Step ellipsoid", "Rosenbrock"),
            *("Rotated Rosenbrock", "Ellipsoid", "Discus", "Bent cigar", "Sharp ridge"),
            *("Different powers", "Rastrigin", "Weierstrass", "Schaffer F7"),
            *("Ill-conditioned Schaffer F7", "Griewank-Rosenbrock", "Schwefel"),
            *("Gallagher, 101 peaks", "Gallagher, 21 peaks", "Katsuura", "Lunacek bi-Rastrigin"),
        ],
        start=1,
    )
)
GROUPS = {
    "separable": tuple(range(1, 6)),
    "moderate": tuple(range(6, 10)),
    "ill-conditioned": tuple(range(10, 15)),
    "multimodal": tuple(range(15, 20)),
    "weakly structured": tuple(range(20, 25)),
}
NOISY_FUNCTIONS = {
    f: f"{FUNCTIONS[base_of(f)]}, {'moderate' if f in MODERATE else 'severe'} {model_of(f)} noise"
    for f in range(101, 131)
}
NOISY_GROUPS = {
    "moderate noise": tuple(range(101, 107)),
    "severe noise": tuple(range(107, 122)),
    "severe noise, multimodal": tuple(range(122, 131)),
}


@dataclass(frozen=True)
class CocoSuite(Suite):
    info: SuiteInfo

    def open(
        self, function: int, dimension: int, instance: int, *, seed: int, engine: str = "coco"
    ) -> Objective:
        if engine in ESTIMATING:
            from .estimated import FastProblem

            return FastProblem(function, dimension, instance, self.info.name, engine == "fast")
        index = list(self.info.functions).index(function) + 1
        suite = one_problem(self.info.name, index, dimension, instance)
        if self.info.name == "bbob-noisy":
            return Noisy(suite, noisy(function, dimension, instance, Random(seed)))
        return Observed(suite)

    def initial_error(self, function: int, dimension: int, instance: int) -> float:
        if self.info.name == "bbob-noisy":  # many times quicker than through an observer
            return noise_free(function, dimension, instance)(np.zeros(dimension))
        return super().initial_error(function, dimension, instance)


def one_problem(name: str, index: int, dimension: int, instance: int) -> cocoex.Suite:
    """A suite of one problem. `index` is its function's place in the whole suite, from 1."""
    options = f"dimensions: {dimension} function_indices: {index}"
    return cocoex.Suite(name, f"instances: {instance}", options)


class Observed(Objective):
    """The one problem of a cocoex suite, with an observer that writes to a private folder."""

    def __init__(self, suite: cocoex.Suite) -> None:
        problem = suite[0]
        super().__init__(problem.lower_bounds, problem.upper_bounds)
        self.id, self.function, self.instance = problem.id, problem.id_function, problem.id_instance
        self.initial = problem.initial_solution
        self.integrality[: problem.number_of_integer_variables] = True
        self._suite = suite  # cocoex crashes if the suite is collected before its problem
        self._problem = problem
        self._folder = Path(tempfile.mkdtemp(prefix="trial-", dir=os.environ.get(SCRATCH)))
        # The observer opens its files by relative paths. All threads share the working folder, so
        # that must be before the solver runs.
        with _CHDIR, chdir(self._folder):
            self._observer = self._observe()

    def _observe(self) -> cocoex.Observer:
        cocoex.log_level("warning")
        observer = cocoex.Observer("bbob", "result_folder: log algorithm_name: ALG")
        self._problem.observe_with(observer)
        # Any point opens the files. An infinite recommendation is neither counted nor written.
        self._problem.recommend(np.full(len(self.lower), np.inf))
        return observer

    def one(self, x: Array) -> float:
        value = float(self._problem(x))
        self.target_hit = self._problem.final_target_hit
        return value

    def many(self, points: Array) -> Array:
        problem, values = self._problem, []
        for x in points:
            values.append(problem(x))
            if problem.final_target_hit:
                break
        self.target_hit = problem.final_target_hit
        return np.array(values)

    def recommend(self, x: Array) -> None:
        self._problem.recommend(x.copy())  # it takes writable arrays only

    def signal_restart(self) -> None:
        self._observer.signal_restart(self._problem)

    def close(self) -> Log | None:
        evaluations = self._problem.evaluations
        self._problem.free()  # this completes the log
        files = {file.suffix: file.read_text() for file in sorted(self._folder.rglob("*.*"))}
        shutil.rmtree(self._folder, ignore_errors=True)
        if not evaluations:
            return None
        index = files.pop(".info", "")
        self._require_whole(files, index, evaluations)
        return Log(index.splitlines()[0], index.rpartition(", ")[2], files)

    def _require_whole(self, files: dict[str, str], index: str, evaluations: int) -> None:
        """The observer does not check its writes, so a full disk shows only as a short file."""
        whole = all(
            text.endswith("\n") and text.splitlines()[-1].split()[:1] == [str(evaluations)]
            for text in (files.get(".dat", ""), files.get(".tdat", ""))
        )
        if not whole or f":{evaluations}|" not in index:
            raise OSError(f"COCO's log in {self._folder.parent} was cut short. Is that disk full?")


class Noisy(Observed):
    """The observer logs noise-free values, so the solver can be given noise other than cocoex's."""

    def __init__(self, suite: cocoex.Suite, value: Callable[[Array], float]) -> None:
        super().__init__(suite)
        self._value = value

    def one(self, x: Array) -> float:
        self._problem(x)
        return self._value(x)

    def many(self, points: Array) -> Array:
        return Objective.many(self, points)


def _suite(
    name: str,
    *references: str,
    dimensions: tuple[int, ...] = DIMENSIONS,
    instances: tuple[int, ...] = tuple(range(1, 16)),
) -> CocoSuite:
    is_noisy = name == "bbob-noisy"
    return CocoSuite(
        SuiteInfo(
            name,
            NOISY_FUNCTIONS if is_noisy else FUNCTIONS,
            dimensions,
            instances,
            last_instance=100_000,  # COCO seeds a 31-bit generator with 10,000 times the id
            groups=NOISY_GROUPS if is_noisy else GROUPS,
            engines=("coco", "fast") if name in FAST else ("coco",),
            cocopp=True,
            revision=2 if is_noisy else 1,  # in revision 1, trials shared their noise
            coco=True,
            noise="bbob-arena" if is_noisy else "",
            references=references,
            tables=name,
            tested=("eamd",) if name == "bbob" else (),
        )
    )


SUITES = {
    suite.info.name: suite
    for suite in (
        _suite("bbob", "hansen2009noiseless", instances=(*range(1, 6), *range(71, 81))),
        _suite("bbob-noisy", "hansen2009noisy"),
        _suite("bbob-largescale", "varelas2020largescale", dimensions=(20, 40, 80, 160, 320, 640)),
        _suite("bbob-boxed", instances=(*range(1, 6), *range(101, 111))),
        _suite("bbob-mixint", "tusar2019mixint", dimensions=(5, 10, 20, 40, 80, 160)),
    )
}
