"""The suites of the CEC competitions of 2014, 2017 and 2022 on bound-constrained optimisation.

Their values come from `minionpy`, which gives those of the organisers' C code. The fast engine
estimates them by our own `formulas`, and asks minionpy for every value that matters.
"""

import os
from bisect import bisect_right
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from importlib import import_module
from threading import get_ident, local

import numpy as np

from ..errors import require_package
from ..logs.logger import Logged
from ..objective import Array, Objective
from ..suite import Suite, SuiteInfo

BOUND = 100.0


class Competition(Suite):
    """Each problem has one landscape, so the instances are the protocol's runs.

    In its result files, `solved` stands for any error that has reached 1e-8. With `lengths`, they
    end with a row of the evaluations that the runs used.
    """

    def __init__(
        self,
        year: int,
        groups: dict[str, dict[int, str]],
        *,
        biases: Sequence[int],
        runs: int,
        checkpoints: dict[int, tuple[int, ...]],
        reference: str,
        solved: float = 0.0,
        lengths: bool = False,
    ) -> None:
        functions = {f: title for group in groups.values() for f, title in group.items()}
        self.year, self.solved, self.lengths = year, solved, lengths
        self.info = SuiteInfo(
            f"cec{year}",
            functions,
            dimensions=tuple(checkpoints),
            instances=tuple(range(1, runs + 1)),
            groups={title: tuple(group) for title, group in groups.items()},
            engines=("coco", "fast"),
            instances_differ=False,
            references=(reference,),
            competition=year,
            by_finals=True,
            protocol={dimension: counts[-1] for dimension, counts in checkpoints.items()},
            checkpoints=checkpoints,
            biases={function: float(biases[function - 1]) for function in functions},
        )

    def require_packages(self) -> None:
        require_package(f"suite {self.info.name!r}", "minionpy", "cec")

    def landscape(self, function: int, dimension: int) -> "Landscape":
        """The reference's function, with no log and no target."""
        return Landscape(self.year, function, dimension)

    def open(
        self, function: int, dimension: int, instance: int, *, seed: int, engine: str = "coco"
    ) -> Objective:
        landscape = self.landscape(function, dimension)
        upper, optimum = np.full(dimension, BOUND), self.info.biases[function]
        logged: Callable[..., Logged] = Logged
        if engine == "fast":
            from ..fast.objective import FastObjective
            from .formulas.estimated import formula

            logged = partial(FastObjective, formula(self.year, function, dimension, optimum))
        return logged(
            landscape.many,
            -upper,
            upper,
            suite=self.info.name,
            function=function,
            instance=instance,
            optimum=optimum,
            linear=False,
            checkpoints=self.info.checkpoints[dimension],
            single=landscape.one,
        )


class Landscape:
    """A function of minionpy's, which reads lists much faster than arrays.

    minionpy keeps the data of one function in each thread, and two things about that need care.

    - It knows them by function and dimension, but not by year. Left alone, it would compute F1 of
      2017 with the data of F1 of 2014, or crash. So a landscape makes it load its own.
    - It does not free them when the thread ends. So all of a solver's own threads hand their points
      to one, which stays.
    """

    _loaded = local()

    def __init__(self, year: int, function: int, dimension: int) -> None:
        self._functions = getattr(import_module("minionpy"), f"CEC{year}Functions")
        self._evaluate, self._home = self._functions(function, dimension), get_ident()
        self._key = year, function, dimension

    def one(self, x: Array) -> float:
        return self.values([x.tolist()])[0]

    def many(self, points: Array) -> Array:
        return np.array(self.values(points.tolist()))

    def values(self, points: list[list[float]]) -> list[float]:
        if get_ident() == self._home:
            return self._in_this_thread(points)
        return _lasting_thread(os.getpid()).submit(self._in_this_thread, points).result()

    def _in_this_thread(self, points: list[list[float]]) -> list[float]:
        if getattr(self._loaded, "key", None) != self._key:
            self._functions(1, 2)([[0.0, 0.0]])  # displaces any data, as no suite has 2-D
            self._loaded.key = self._key
        return self._evaluate(points)


@cache
def _lasting_thread(process: int) -> ThreadPoolExecutor:
    """One for each process, since a fork copies no thread."""
    return ThreadPoolExecutor(1, "minionpy")


def _percentages(budget: int) -> tuple[int, ...]:
    return tuple(budget * percent // 100 for percent in (1, 2, 3, 5, *range(10, 101, 10)))


def _powers(dimension: int, budget: int) -> tuple[int, ...]:
    """⌊D^(k/5 − 3)·budget⌋ for k = 0 to 15, by fifth powers, so that no rounding moves a floor."""
    counts = range(1, budget + 1)
    fifth_powers = (budget**5 // dimension ** (15 - k) for k in range(16))
    return tuple(bisect_right(counts, power, key=lambda n: n**5) for power in fifth_powers)


def _numbered(first: int, prefix: str, *names: object) -> dict[int, str]:
    return {function: f"{prefix} {name}" for function, name in enumerate(names, first)}


_BOTH = "Shifted and rotated"
_HUNDREDS = range(100, 3001, 100)
_PERCENTAGES = {dimension: _percentages(10_000 * dimension) for dimension in (10, 30, 50, 100)}

CEC2014 = Competition(
    2014,
    {
        "unimodal": _numbered(1, "Rotated", "high-conditioned elliptic", "bent cigar", "discus"),
        "simple multimodal": {
            **_numbered(4, _BOTH, "Rosenbrock", "Ackley", "Weierstrass", "Griewank"),
            8: "Shifted Rastrigin",
            9: f"{_BOTH} Rastrigin",
            10: "Shifted Schwefel",
            **_numbered(11, _BOTH, "Schwefel", "Katsuura", "HappyCat", "HGBat"),
            **_numbered(15, f"{_BOTH} expanded", "Griewank plus Rosenbrock", "Scaffer F6"),
        },
        "hybrid": _numbered(17, "Hybrid", *range(1, 7)),
        "composition": _numbered(23, "Composition", *range(1, 9)),
    },
    biases=_HUNDREDS,
    runs=51,
    checkpoints=_PERCENTAGES,
    reference="liang2013cec",
)
CEC2017 = Competition(
    2017,
    {
        "unimodal": {1: f"{_BOTH} bent cigar", 3: f"{_BOTH} Zakharov"},  # F2 was withdrawn
        "simple multimodal": {
            **_numbered(4, _BOTH, "Rosenbrock", "Rastrigin", "expanded Scaffer F6"),
            **_numbered(7, _BOTH, "Lunacek bi-Rastrigin", "non-continuous Rastrigin"),
            **_numbered(9, _BOTH, "Levy", "Schwefel"),
        },
        "hybrid": _numbered(11, "Hybrid", *range(1, 11)),
        "composition": _numbered(21, "Composition", *range(1, 11)),
    },
    biases=_HUNDREDS,
    runs=51,
    checkpoints=_PERCENTAGES,
    reference="awad2016cec",
)
CEC2022 = Competition(
    2022,
    {
        "unimodal": {1: f"{_BOTH} Zakharov"},
        "basic": _numbered(
            2, _BOTH, "Rosenbrock", "expanded Schaffer F6", "non-continuous Rastrigin", "Levy"
        ),
        "hybrid": _numbered(6, "Hybrid", *range(1, 4)),
        "composition": _numbered(9, "Composition", *range(1, 5)),
    },
    biases=(300, 400, 600, 800, 900, 1800, 2000, 2200, 2300, 2400, 2600, 2700),
    runs=30,
    checkpoints={10: _powers(10, 200_000), 20: _powers(20, 1_000_000)},
    reference="kumar2021cec",
    solved=1e-8,
    lengths=True,
)
SUITES = {suite.info.name: suite for suite in (CEC2014, CEC2017, CEC2022)}
