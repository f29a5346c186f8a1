"""What a figure shows, as plain data: a `Plot` of series, and three other kinds of figure."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum, auto
from math import ceil, floor, inf, log10
from typing import NamedTuple, TypeVar

from numpy.typing import ArrayLike

MOST_BANDS = 4  # solvers; more bands would hide each other


class Stroke(StrEnum):
    CURVE = auto()  # with a few markers
    STEPS = auto()  # each value holds until the next point
    JOINED = auto()  # a marker at each point
    POINTS = auto()  # no line, since nothing is known between them


class Series(NamedTuple):
    """One solver's points. NaN leaves a gap."""

    solver: str
    x: ArrayLike
    y: ArrayLike
    stroke: Stroke = Stroke.CURVE
    band: tuple[ArrayLike, ArrayLike] | None = None  # its lower and upper edge


@dataclass(frozen=True)
class Axis:
    title: str
    log: bool = False
    limits: tuple[float, float] | None = None  # by default, all that is drawn
    ticks: Mapping[float, str] = field(default_factory=dict)  # in place of round numbers
    in_full: bool = False  # each tick has its whole value, and no offset or factor stands apart
    shares: bool = False  # from 0 to 1, which the page gives in per cent


@dataclass(frozen=True)
class Plot:
    title: str
    x: Axis
    y: Axis
    series: Sequence[Series]
    level: float | None = None  # of a horizontal rule
    remark: str = ""  # in place of an empty plot


class BoxRow(NamedTuple):
    solver: str
    remarks: list[str]  # below its name
    levels: list[float | None]  # the least, the three quartiles and the largest; None for ∞
    runs: list[float]  # the finite errors


class BoxPlot(NamedTuple):
    title: str
    axis: str  # the title of the abscissa
    floor: float  # at which smaller errors are drawn
    rows: list[BoxRow]


class RankDiagram(NamedTuple):
    """The critical-difference diagram of Demšar (2006, JMLR 7)."""

    ranks: dict[str, float]  # by solver, the best first
    difference: float | None  # the critical one
    bars: list[tuple[int, int]]  # the first and last places of those not shown to differ
    legend: list[str]


class Setting(NamedTuple):
    """One label of a sweep, with its score in the ranking and that score's 95% interval."""

    solver: str
    values: tuple[str, ...]  # as typed, one for each of the sweep's options
    score: float
    low: float | None
    high: float | None


class Sweep(NamedTuple):
    """The labels of one solver that differ in one or two options, and in nothing else."""

    number: int  # from 1; a sweep has the same in each dimension
    title: str  # the solver, with the options that all its labels share
    dimension: int | None  # None on a collection, whose score is over all problems
    options: tuple[str, ...]
    values: tuple[list[str], ...]  # each option's: numbers in rising order, and then words
    numbers: list[float | None]  # those of the first option's values; None for a word
    settings: list[Setting]  # in that order. A pair of values that was not run has none.


Picture = Plot | BoxPlot | RankDiagram | Sweep


def evaluations_axis(last: float, dimension: int | None = None) -> Axis:
    """The abscissa, which is divided by the dimension if one is given."""
    d = dimension or 1
    limits = 1 / d, max(last, d) ** 1.02 / d  # with room for the last markers
    return Axis("Evaluations / dimension" if dimension else "Evaluations", log=True, limits=limits)


def decades(values: Iterable[float]) -> tuple[float, float]:
    """The ends of a logarithmic axis that has the values, and two powers of ten at least."""
    logs = [log10(value) for value in values if 0 < value < inf] or [0, 1]
    low, high = min(logs), max(logs)
    if floor(high) <= ceil(low):
        low, high = floor(low), max(ceil(high), floor(low) + 1)
    margin = 0.04 * (high - low)
    return 10 ** (low - margin), 10 ** min(high + margin, 300)


Drawn = TypeVar("Drawn", Plot, Picture)


def renamed(picture: Drawn, name: Callable[[str], str]) -> Drawn:
    """With another name for each solver. A sweep shows none."""
    if isinstance(picture, Plot):
        return replace(picture, series=[s._replace(solver=name(s.solver)) for s in picture.series])
    if isinstance(picture, BoxPlot):
        return picture._replace(rows=[r._replace(solver=name(r.solver)) for r in picture.rows])
    if isinstance(picture, RankDiagram):
        return picture._replace(ranks={name(label): r for label, r in picture.ranks.items()})
    return picture
