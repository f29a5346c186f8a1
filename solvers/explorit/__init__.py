"""Explorit: an organism that exploits and explores a grid of cells, for as long as it pays.

It steps to the neighbours of its valuable cells and leaps from its potential ones. When its energy
income dries up, it lays a finer grid over the valuable cells; in the end it starves.

In readings A and B those cells are sets, which stay where they are while their moves are made. In
reading C they are one cell, which a better one replaces at once: a coordinate search.
"""

from collections import deque
from collections.abc import Iterator
from itertools import islice
from math import ceil, isfinite
from typing import Annotated, Literal

import numpy as np
from numpy.typing import NDArray

from ...suites import InputError, Problem
from ...suites.objective import Array
from ..common.options import Option
from ..common.solver import Seed, solver
from .memory import Cell, Entity, Memory, RecentCells, Reference
from .readings import imply_defaults

PAPER = "The Explorit paper, Algorithm 1"
BUDGET = 3_000_000  # the only limit that the paper states, for its 1000-D problems
DRAW = 256  # entities whose moves are drawn at once
BATCH = 64  # most cells that are evaluated at once
PATIENCE = 1000  # rounds without a new cell, after which E has none left, whatever the tests say

Income = Literal["fall", "gain", "remainder"]
Leave = Literal["either", "both"]
Whole = NDArray[np.int16]


@solver(paper=PAPER, paper_budget=lambda dimension: BUDGET, revision=4, implied=imply_defaults)
def fmin(
    problem: Problem,
    budget: int,
    *,
    rng: Seed = None,
    reading: Annotated[
        Literal["A", "B", "C"], Option("a named reading; an open point alone changes B")
    ] = "C",
    cells: Annotated[int, Option("n, the cells on each axis", at_least=2, at_most=255)] = 21,
    energy_tolerance: Annotated[float, Option("e_tol, the least mean income", above=0)] = 1e-3,
    time_tolerance: Annotated[int, Option("t_tol, most steps with no income", at_least=0)] = 5,
    life_window: Annotated[float, Option("σ_A, a share of |S|", above=0, at_most=1)] = 0.4,
    focus_window: Annotated[float, Option("σ_S, a share of |S|", above=0, at_most=1)] = 0.2,
    quantile: Annotated[float, Option("q_R, the bar of quality", above=0, below=1)] = 0.5,
    space_size: Annotated[Literal["sum", "product"], Option("|S|: n·D, or n^D")] = "sum",
    move: Annotated[Literal["one", "all"], Option("coordinates that a move changes")] = "all",
    join: Annotated[Reference, Option("reference set for joining P2")] = "M",
    drop: Annotated[Reference, Option("reference set for leaving P1")] = "P1",
    promote: Annotated[Reference, Option("reference set for joining P1")] = "P2",
    income: Annotated[Income, Option("what a new cell earns")] = "fall",
    leave: Annotated[Leave, Option("a focus ends on failing either or both of its tests")] = "both",
    test: Annotated[
        Literal["cell", "round"], Option("those tests follow each new cell, or each round")
    ] = "cell",
    restarts: Annotated[bool, Option("start afresh when the organism has starved")] = True,
) -> str:
    """Joint exploitation and exploration, with transfers of focus (Algorithm 1)."""
    if not focus_window < life_window:
        raise InputError(f"focus_window must be below life_window, {life_window}.")
    rng = np.random.default_rng(rng)
    size = cells * problem.dimension if space_size == "sum" else cells**problem.dimension
    life, focus = (ceil(share * min(size, 2**53)) for share in (life_window, focus_window))
    by_cell = test == "cell"

    def search_from_one_cell(space: Space, energy: Energy, first: Entity) -> list[Entity]:
        """One focus in reading C, where P1 = P2 = {E}. Gives its valuable entity."""
        best, E = first
        M, idle = RecentCells(E), 0
        while energy.can_search() and idle < PATIENCE:
            age = energy.age
            for c in (0, 1):  # a round: a sweep of steps over the axes, then one of leaps
                (moved,) = moves([(best, E)], c, cells, "all", rng)
                centre, moved_centre = space.centres([E, moved])
                for i in range(len(E)):  # E changes as we go, but not on the axes still to come
                    cell = E[:i] + moved[i : i + 1] + E[i + 1 :]
                    if cell == E or not M.admit(cell):
                        continue
                    x = centre.copy()
                    x[i] = moved_centre[i]
                    value = problem(x)
                    if value < best:
                        best, E, centre = value, cell, x
                    energy.earn(best, best)
            idle = idle + 1 if energy.age == age else 0
            if idle:
                energy.record(0.0)  # time must pass, or a focus with no new cell would never end
        return [(best, E)]

    def search_from_sets(space: Space, energy: Energy, first: Entity) -> list[Entity]:
        """One focus in readings A and B. Gives its valuable entities."""
        memory = Memory(first, quantile, join, drop, promote)
        while energy.can_search():
            known = len(memory.M)
            for c in (0, 1):  # a round: exploitation from each of P1, then exploration from P2
                novel = memory.novel(moves(memory.P2 if c else memory.P1, c, cells, move, rng))
                while batch := list(islice(novel, energy.sure_steps() if by_cell else BATCH)):
                    values = problem(space.centres(batch)).tolist()
                    for value, cell in zip(values, batch, strict=True):
                        memory.add(value, cell)
                        energy.earn(memory.best, memory.Q["M"])
                    if by_cell and not energy.can_search():
                        return memory.P1
            if len(memory.M) == known:
                energy.record(0.0)
        return memory.P1

    search = search_from_one_cell if reading == "C" else search_from_sets
    while True:
        energy = Energy(life, focus, energy_tolerance, time_tolerance, income, leave)
        space = Space(problem.lower_bounds, problem.upper_bounds, cells)
        while energy.alive():
            cell = bytes(rng.integers(1, cells + 1, problem.dimension).tolist())
            value = problem(space.centres([cell])[0])
            energy.refocus(value)
            space = space.around(search(space, energy, (value, cell)))
        if not restarts:
            return "starved"
        problem.signal_restart()


class Space:
    """S: a box, cut into `n` cells on each axis."""

    def __init__(self, lower: Array, upper: Array, n: int) -> None:
        self.lower, self.upper, self.n = lower, upper, n
        self.d = (upper - lower) / n

    def centres(self, cells: list[Cell]) -> Array:
        """F_E, the referential point of each."""
        x: Array = np.subtract(orders(cells), 0.5)
        x *= self.d
        x += self.lower
        return x

    def around(self, entities: list[Entity]) -> "Space":
        """The bounding box of their cells, cut anew."""
        k = orders([cell for _, cell in entities])
        lower, upper = self.lower + (k.min(0) - 1) * self.d, self.lower + k.max(0) * self.d
        return Space(lower, np.minimum(upper, self.upper), self.n)


def orders(cells: list[Cell]) -> NDArray[np.uint8]:
    return np.frombuffer(b"".join(cells), np.uint8).reshape(len(cells), -1)


def step(k: Whole, v: Whole, g: Array | int, n: int) -> Array:
    """The order after a move in direction v: to the next cell if g = 0, to the last if g = 1."""
    room = (v > 0) * (n - k) + (v < 0) * (k - 1)  # the cells that lie in that direction
    moved = g * (room - 1.0)  # in place from here on, which matters in 1000-D
    moved += 1
    moved *= v * (room > 0)
    moved += k
    return np.rint(moved, out=moved)


def moves(
    entities: list[Entity], c: int, n: int, move: str, rng: np.random.Generator
) -> Iterator[Cell]:
    """Where exploitation (c = 0) or exploration (c = 1) leads from each entity."""
    for start in range(0, len(entities), DRAW):
        cells = [cell for _, cell in entities[start : start + DRAW]]
        k = orders(cells).astype(np.int16)
        v = (3 * rng.random(k.shape)).astype(np.int16) - 1
        r = rng.random(k.shape)
        moved = step(k, v, r if c else 0, n).astype(np.uint8)
        for old, new in zip(cells, map(np.ndarray.tobytes, moved), strict=True):
            if move == "all":
                yield new
            else:
                yield from (old[:i] + new[i : i + 1] + old[i + 1 :] for i in range(len(old)))


class Energy:
    """The incomes of the latest time steps, and the organism's two tests on them."""

    def __init__(
        self,
        life_steps: int,
        focus_steps: int,
        tolerance: float,
        time_tolerance: int,
        income: Income,
        leave: Leave,
    ) -> None:
        self.life_steps, self.focus_steps = life_steps, focus_steps
        self.tolerance, self.time_tolerance = tolerance, time_tolerance
        self.income, self.leave = income, leave
        self.incomes: deque[float] = deque(maxlen=life_steps)  # the latest first
        self.best = self.quality = 0.0  # the best fitness in M, and its quality against M
        self.age = self.hunger = 0  # steps in this focus, and since the last income

    def refocus(self, first: float) -> None:
        """A focus starts with one entity, of quality 0: a step that earns nothing."""
        self.record(0.0)
        self.best, self.quality, self.age, self.hunger = first, 0.0, 1, 0

    def earn(self, best: float, bar: float) -> None:
        """A step after which M has this best fitness, and this quantile."""
        quality = bar - best
        if self.income == "fall":
            income = self.best - best
        elif self.income == "gain":
            income = quality - self.quality
        else:
            income = quality - self.incomes[0]
        self.best, self.quality = best, quality
        self.record(income if isfinite(income) else 0.0)

    def record(self, income: float) -> None:
        self.incomes.appendleft(income)
        self.age += 1
        self.hunger = 0 if income > 0 else self.hunger + 1

    def earns_enough(self, steps: int, ahead: int = 0) -> bool:
        """Whether the mean over `steps` is enough, after `ahead` more steps that earn nothing."""
        return sum(islice(self.incomes, max(steps - ahead, 0))) / steps >= self.tolerance

    def alive(self) -> bool:
        return len(self.incomes) < self.life_steps or self.earns_enough(self.life_steps)

    def can_search(self, ahead: int = 0) -> bool:
        """Whether the focus goes on, and is sure to after each of the next `ahead` steps."""
        fed = self.hunger + ahead <= self.time_tolerance
        if fed == (self.leave == "both"):  # this test alone decides
            return fed
        if self.age + ahead < self.focus_steps:
            return True
        if ahead and self.income != "fall":  # the other incomes can be negative
            return False
        return self.earns_enough(self.focus_steps, ahead)

    def sure_steps(self) -> int:
        """A number of new cells that this focus will evaluate, whatever their values."""
        steps = BATCH
        while steps > 1 and not self.can_search(ahead=steps - 1):
            steps //= 2
        return steps
