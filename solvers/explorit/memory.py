"""Explorit's memories, P1 ⊂ P2 ⊂ M. By default an update takes logarithmic time."""

from bisect import bisect_left, bisect_right, insort
from collections.abc import Iterable, Iterator
from hashlib import blake2b
from heapq import heappop, heappush, heappushpop
from math import isfinite
from operator import itemgetter
from typing import Literal

Cell = bytes  # the order k_E, from 1 to n, on each axis
Entity = tuple[float, Cell]  # fitness first, so that the best sorts first
Reference = Literal["M", "P1", "P2"]

fitness = itemgetter(0)
RECALL = 100_000  # cells that reading C is sure to remember


class Memory:
    """The entities of one focus: all (M), the potential (P2) and the valuable (P1).

    An entity's quality against a set R is how far its fitness lies below Q[R], the set's quantile.
    """

    def __init__(
        self, first: Entity, quantile: float, join: Reference, drop: Reference, promote: Reference
    ) -> None:
        self.quantile, self.join, self.drop, self.promote = quantile, join, drop, promote
        self.M = {digest(first[1])}
        self._leaders = [first]  # the best of P2, sorted: at least those that were ever in P1
        self._others: list[Entity] = []  # the rest of P2, as a heap
        self._promoted = 1  # P1 is so many of the first leaders,
        self._lingering: list[Entity] = []  # and then these, which are not yet dropped
        self._of_M = RunningQuantile(quantile, first[0])
        self._of_P2 = RunningQuantile(quantile, first[0])
        self.Q = {"M": first[0], "P2": first[0], "P1": first[0]}
        self.best = first[0]

    @property
    def P1(self) -> list[Entity]:
        """Sorted, and a copy: later updates leave it alone, as they do `P2`."""
        return self._leaders[: self._promoted] + self._lingering

    @property
    def P2(self) -> list[Entity]:
        return self._leaders + self._others

    def novel(self, cells: Iterable[Cell]) -> Iterator[Cell]:
        """The test of novelty. A cell that passes is in M from then on, and is due to be added."""
        for cell in cells:
            if (key := digest(cell)) not in self.M:
                self.M.add(key)
                yield cell

    def add(self, value: float, cell: Cell) -> None:
        """The four updates that follow the test of novelty in Algorithm 1."""
        Q = self.Q
        if joins := value < Q[self.join]:
            Q["P2"] = self._of_P2.add(value)
        Q["M"] = self._of_M.add(value)
        self._drop_above(Q[self.drop])
        bar = self._quantile_of_P1() if self.promote == "P1" else Q[self.promote]
        self._promote_below(bar, (value, cell) if joins else None)
        Q["P1"] = self._quantile_of_P1()
        self.best = self._leaders[0][0]

    def _drop_above(self, bar: float) -> None:
        """P1 keeps its best in any case."""
        if self._lingering:
            least = 0 if self._promoted else 1
            del self._lingering[bisect_right(self._lingering, bar, least, key=fitness) :]
        if self._promoted and not self._lingering:
            self._promoted = bisect_right(self._leaders, bar, 1, self._promoted, key=fitness)

    def _promote_below(self, bar: float, newcomer: Entity | None) -> None:
        """P2 takes the newcomer. P1 takes all of P2 below the bar, and its other members linger."""
        leaders, others, lingering = self._leaders, self._others, self._lingering
        below = bisect_left(leaders, bar, key=fitness)
        if lingering or below < self._promoted:
            lingering[: bisect_left(lingering, bar, key=fitness)] = leaders[below : self._promoted]
        if newcomer and newcomer[0] <= leaders[-1][0]:
            insort(leaders, newcomer)
            below += newcomer[0] < bar
        elif newcomer:
            heappush(others, newcomer)
        while others and others[0][0] < bar:
            leaders.append(heappop(others))
            below += 1
        self._promoted = below

    def _quantile_of_P1(self) -> float:
        rank, part = divmod(self.quantile * (self._promoted + len(self._lingering) - 1), 1)
        low = self._fitness_in_P1(int(rank))
        return between(low, self._fitness_in_P1(int(rank) + 1), part) if part else low

    def _fitness_in_P1(self, rank: int) -> float:
        beyond = rank - self._promoted
        return self._leaders[rank][0] if beyond < 0 else self._lingering[beyond][0]


class RecentCells:
    """M in reading C. It holds the latest `RECALL` cells of a focus, and at most twice as many."""

    def __init__(self, first: Cell) -> None:
        self._newer = {digest(first)}
        self._older: set[bytes] = set()

    def admit(self, cell: Cell) -> bool:
        """The test of novelty. A cell that passes is in M from then on."""
        key = digest(cell)
        if key in self._newer or key in self._older:
            return False
        if len(self._newer) == RECALL:
            self._older, self._newer = self._newer, set()
        self._newer.add(key)
        return True


def digest(cell: Cell) -> bytes:
    """What M keeps of a cell. Two of 3·10⁶ cells share one with a chance of about 10⁻²⁶."""
    return blake2b(cell, digest_size=16).digest()


class RunningQuantile:
    """A quantile of a growing sample, from a heap on each side of it."""

    def __init__(self, quantile: float, first: float) -> None:
        self.quantile = quantile
        self.below = [-first]  # negated, so that the greatest is on top
        self.above: list[float] = []

    def add(self, value: float) -> float:
        """Take in a value, and give the new quantile."""
        below, above = self.below, self.above
        rank, part = divmod(self.quantile * (len(below) + len(above)), 1)
        if len(below) <= rank:
            heappush(below, -heappushpop(above, value))
        else:
            heappush(above, -heappushpop(below, -value))
        return between(-below[0], above[0], part) if part else -below[0]


def between(low: float, high: float, part: float) -> float:
    return low + part * (high - low) if isfinite(low) else low
