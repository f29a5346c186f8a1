"""CMA-ES through pycma, with IPOP or BIPOP restarts, a surrogate, and an augmented Lagrangian."""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count
from math import inf, log
from typing import Annotated, Literal

import numpy as np

from ..suites import InputError, Problem
from ..suites.objective import Array, Kind
from .common.options import Option
from .common.pycma import augmented_lagrangian, lq_surrogate, pycma, strategy
from .common.solver import Seed, solver
from .common.stepper import Box, Stepper, project_directions, thesis_budget

Restarts = Literal["bipop", "ipop", "independent", "none"]

SPAN = 10.0  # pycma sees every box as [-5, 5]^D, so that its tolerances and margins suit any
WIDEST = SPAN / 3  # pycma's limit on a coordinate's standard deviation within bounds
MOST_DOUBLINGS = 9  # or a flat function would fill the memory with one population
LARGEST = 1e100  # the surrogate's regression and the Lagrangian's quartiles need finite values


@solver(
    paper="pycma, by Hansen, Baudis and Akimoto",
    paper_budget=thesis_budget,
    kinds=(Kind.PLAIN, Kind.CONSTRAINED),
    library=pycma,
)
def fmin(
    problem: Problem,
    budget: int,
    *,
    rng: Seed = None,
    restarts: Annotated[Restarts, Option("what follows a run that has converged")] = "bipop",
    surrogate: Annotated[Literal["none", "lq"], Option("model that saves evaluations")] = "none",
    population: Annotated[
        int | None, Option("λ of the first run; by default 4 + ⌊3 ln D⌋", at_least=3, size=True)
    ] = None,
    step: Annotated[float, Option("first step size, in box widths", above=0, at_most=0.3)] = 0.2,
    record: Annotated[bool, Option("record the step size σ, in box widths")] = False,
) -> str:
    """CMA-ES through pycma, with BIPOP restarts by default."""
    if surrogate == "lq" and problem.number_of_constraints:
        raise InputError("surrogate=lq does not model constraints. Add adapter=penalty.")
    rng = np.random.default_rng(rng)
    box = Box.of(problem)
    starts = Box(box.lower + box.width / 10, box.upper - box.width / 10)
    first = Run(population or 4 + int(3 * log(problem.dimension)), step)
    for run in runs(restarts, first, lambda: problem.evaluations, rng):
        search = Distribution(starts.sample(1, rng)[0], run, box, rng, record)
        if surrogate == "lq":
            search.run_with_surrogate(problem)
        elif problem.number_of_constraints:
            search.run_with_constraints(problem)
        else:
            search.run(problem)
    return "converged"


@dataclass(frozen=True)
class Run:
    """What differs from one restart to the next."""

    population: int
    step: float
    evaluations: float = inf


def runs(
    restarts: Restarts, first: Run, spent: Callable[[], int], rng: np.random.Generator
) -> Iterator[Run]:
    """The schedule of `cma.fmin`. `spent` gives the evaluations of all runs so far."""
    yield first
    if restarts == "none":
        return
    small = spent()  # BIPOP books the first run among the small ones
    for doublings in count(1):
        growth = 1 if restarts == "independent" else 2 ** min(doublings, MOST_DOUBLINGS)
        yield Run(first.population * growth, first.step)
        large = spent() - small
        while restarts == "bipop" and small < large:
            population = int(first.population * growth ** (rng.random() ** 2))
            yield Run(population, first.step * 0.01 ** rng.random(), large / 2)
            small = spent() - large


class Distribution:
    """One run of pycma, and the way from its samples to points of the box.

    A sample goes through an affine frame, pycma's own fold into the bounds, and the scaling to the
    box. Changing the frame moves mean, covariance and evolution paths at once.
    """

    def __init__(
        self, mean: Array, run: Run, box: Box, rng: np.random.Generator, record: bool = False
    ) -> None:
        self._box, self._record = box, record
        self._centre, self._scale = (box.lower + box.upper) / 2, box.width / SPAN
        # A fold sets itself up anew for each length of vector, so generations have their own.
        bounds = [-SPAN / 2, SPAN / 2] if box.bounded else None
        self._fold, self._fold_generation = (pycma().BoundTransform(bounds) for _ in range(2))
        self._frame, self._origin = np.eye(len(mean)), np.zeros(len(mean))
        self.es = strategy(
            self.sample_at(mean),
            run.step * SPAN,
            rng,
            popsize=run.population,
            maxfevals=run.evaluations,
            maxstd=WIDEST if box.bounded and len(mean) > 1 else inf,  # it fails in 1-D
        )

    def points(self, samples: list[Array]) -> Array:
        return self._in_box(self._folded(samples))

    def sample_at(self, x: Array) -> Array:
        """The sample that stands for the point `x`."""
        unfolded = self._unfolded((x - self._centre) / self._scale)
        return np.linalg.solve(self._frame, unfolded - self._origin).astype(float)

    def generations(self, problem: Problem) -> Iterator[list[Array]]:
        """The samples of each, until pycma asks to stop."""
        while not self.es.stop():
            if self._record:
                problem.record("step size", self.es.sigma / SPAN)
            yield self.es.ask()

    def run(self, problem: Problem) -> None:
        for samples in self.generations(problem):
            self.es.tell(samples, problem(self.points(samples)).tolist())

    def run_with_constraints(self, problem: Problem) -> None:
        """As `cma.ConstrainedFitnessAL`: each generation's best sample adapts the coefficients."""
        lagrangian = augmented_lagrangian(problem.dimension)
        self.es.opts["tolstagnation"] = 0  # the function that it sees changes as it goes
        # The Lagrangian is flat at the optimum, so its values agree long before those of feasible
        # points do. On other problems, pycma's tolerances decide the points of this revision.
        if problem.own:
            self.es.opts["tolfun"] = self.es.opts["tolfunhist"] = 0
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.filterwarnings("ignore", module=r"cma\.")  # of equal values, which it handles
            for samples in self.generations(problem):
                pairs = [(problem(x), problem.constraint(x)) for x in self.points(samples)]
                f, g = (np.clip(part, -LARGEST, LARGEST) for part in zip(*pairs, strict=True))
                augmented = f + [sum(lagrangian(row)) for row in g]
                self.es.tell(samples, augmented.tolist())
                if not lagrangian.is_initialized:
                    lagrangian.set_coefficients(f, g)
                best = augmented.argmin()
                lagrangian.update(f[best], g[best])

    def run_with_surrogate(self, problem: Problem) -> None:
        """As `cma.fmin_lq_surr`: a model ranks most samples, and its optimum joins the next."""
        surrogate = lq_surrogate(lambda z: min(max(problem(self._in_box(z)), -LARGEST), LARGEST))
        with warnings.catch_warnings():  # of points met twice and equal values, which it handles
            warnings.filterwarnings("ignore", module=r"cma\.")
            for samples in self.generations(problem):
                self.es.tell(samples, surrogate(list(self._folded(samples))))
                self.es.countevals = surrogate.evaluations
                self.es.inject([self._unfolded(surrogate.model.xopt)])

    def move(self, derivative: Array, mean: Array) -> None:
        """Put the mean at the point `mean`, and map each deviation d from it to derivative·d."""
        es = self.es
        unfolded = self._frame @ es.mean + self._origin
        mirrored = self._fold.repair(unfolded + 1e-6) < self._fold.repair(unfolded - 1e-6)
        scaled = derivative * self._scale / self._scale[:, None]
        frame = scaled * np.where(mirrored, -1, 1) @ self._frame
        if self._box.bounded:
            covariance = np.outer(es.stds, es.stds) * es.sm.correlation_matrix
            variances = np.sum(frame @ covariance * frame, axis=1)
            frame *= WIDEST / np.sqrt(np.maximum(variances, WIDEST**2))[:, None]
            if len(mean) > 1:  # pycma's limit is in its own coordinates, and must follow the box
                es.opts["maxstd"] = WIDEST * np.abs(np.linalg.inv(frame)).sum(axis=1)
        es.opts["tolfacupx"] = inf  # a step far longer than the first is no longer a divergence
        self._frame = frame
        self._origin = self._unfolded((mean - self._centre) / self._scale) - frame @ es.mean

    def _folded(self, samples: list[Array]) -> Array:
        z = np.array(samples) @ self._frame.T + self._origin
        if np.abs(z).max() < 0.45 * SPAN:  # the fold acts near the bounds only
            return z
        fold = self._fold_generation if len(z) > 1 else self._fold
        return np.reshape(fold.repair(z.ravel()), z.shape)

    def _unfolded(self, z: Array) -> Array:
        if not self._box.bounded:
            return z
        return np.array(self._fold.inverse(np.clip(z, -SPAN / 2, SPAN / 2)))

    def _in_box(self, z: Array) -> Array:
        return self._box.clip(self._centre + self._scale * z)


class CMAES(Stepper):
    """CMA-ES with λ = n ≥ 6, from the box's centre. The given points are its first generation.

    Its individuals are the last λ points evaluated.
    """

    def __init__(
        self,
        points: Array,
        values: Array,
        box: Box,
        rng: np.random.Generator,
        *,
        step: float = 1 / 6,
    ) -> None:
        super().__init__(points, values, box, rng)
        run = Run(len(points), step)
        self.distribution = Distribution((box.lower + box.upper) / 2, run, box, rng)
        self._stopped = False
        self._waiting: list[int] = []  # the offspring without a value, the next one last
        self._start_generation()
        self._samples = [self.distribution.sample_at(x) for x in self.points]
        self._end_generation()

    def ask(self) -> Array:
        return self._offspring[self._waiting[-1]]

    def tell(self, value: float) -> None:
        i = self._waiting.pop()
        self.points[i], self.values[i] = self._offspring[i], value
        if not self._waiting:
            self._end_generation()

    def replace(self, index: int, x: Array, value: float) -> None:
        """The point joins the current generation; pycma shortens a step that is too long."""
        super().replace(index, x, value)
        index %= len(self.points)
        self._samples[index] = self.distribution.sample_at(x)
        self._waiting = [i for i in self._waiting if i != index]
        if not self._waiting:
            self._end_generation()

    def move(self, matrix: Array, inside: Callable[[Array], Array] | None = None) -> None:
        super().move(matrix, inside)
        mean = self.distribution.points([self.distribution.es.mean])
        derivative = project_directions(matrix, mean, np.eye(mean.size)).T
        self.distribution.move(derivative, self._carried(mean, matrix, inside)[0])
        self._offspring = self.distribution.points(self._samples)

    @property
    def converged(self) -> bool:
        """Whether pycma has asked to stop. From then on, the distribution stays as it is."""
        return self._stopped

    def _start_generation(self) -> None:
        self._samples = self.distribution.es.ask()
        self._offspring = self.distribution.points(self._samples)
        self._waiting = list(reversed(range(len(self.points))))

    def _end_generation(self) -> None:
        if not self._stopped:
            self.distribution.es.tell(self._samples, self.values.tolist())
            self._stopped = bool(self.distribution.es.stop())
        self._start_generation()
