"""The critical-difference diagram of Demšar (2006, JMLR 7)."""

from collections.abc import Sequence
from math import ceil

from matplotlib.figure import Figure

from ..plot import RankDiagram
from . import text
from .column import WIDTH

SIZE = 7  # of the type, in points
LINE = 1.25 * SIZE / 72  # this and all lengths below are in inches
LABEL_ROOM = 1.15
GAP, MARGIN = 0.04, 0.15


def draw_ranks(diagram: RankDiagram) -> Figure:
    """Solvers hang from an axis of mean ranks, and a bar joins those not shown to differ."""
    ranks, bars, legend = list(diagram.ranks.values()), diagram.bars, diagram.legend
    labels = [_label(solver, rank) for solver, rank in diagram.ranks.items()]
    half = ceil(len(ranks) / 2)
    left, right = range(half), range(len(ranks) - 1, half - 1, -1)
    start, end = _axis(ranks, labels, half)

    def x(rank: float) -> float:
        return start + (end - start) * (rank - 1) / (len(ranks) - 1)

    figure = Figure()
    ax = figure.add_axes((0, 0, 1, 1))  # in inches, with y counted downwards from the axis
    ax.set_axis_off()

    def stroke(xs: Sequence[float], ys: Sequence[float], thickness: float = 0.6) -> None:
        ax.plot(xs, ys, color="black", linewidth=thickness, solid_capstyle="butt")

    def write(at: float, y: float, words: str, ha: str = "center", va: str = "center") -> None:
        ax.text(at, y, words, ha=ha, va=va, fontsize=SIZE, **text.properties(words))

    stroke([start, end], [0, 0])
    every = ceil(0.16 / (x(2) - x(1)))
    for rank in range(1, len(ranks) + 1):
        stroke([x(rank)] * 2, [0, -GAP])
        if (rank - 1) % every == 0:
            write(x(rank), -1.3 * GAP, str(rank), va="bottom")
    top = -0.2
    if (difference := diagram.difference) and difference <= len(ranks) - 1:
        stroke([start, x(1 + difference)], [-0.25] * 2)
        for tip in start, x(1 + difference):
            stroke([tip] * 2, [-0.27, -0.23])
        write(x(1 + difference / 2), -0.27, "CD", va="bottom")
        top = -0.4

    for level, (first, last) in enumerate(bars):
        ends = [x(ranks[first]) - 0.025, x(ranks[last]) + 0.025]
        stroke(ends, [0.07 + 0.055 * level] * 2, 2.0)

    bottom = 0.0
    for side, edge, align in (left, GAP, "left"), (right, WIDTH - GAP, "right"):
        y = 0.06 + 0.055 * len(bars)
        for i in side:
            y += len(labels[i]) * LINE + GAP
            at = x(ranks[i])
            stroke([at, at, edge], [0, y, y])
            write(edge, y - 0.01, "\n".join(labels[i]), align, "bottom")
        bottom = max(bottom, y + GAP)

    write(WIDTH / 2, bottom + GAP, "\n".join(legend), va="top")
    bottom += len(legend) * LINE + 2 * GAP
    ax.set(xlim=(0, WIDTH), ylim=(bottom, top))
    figure.set_size_inches(WIDTH, bottom - top)
    return figure


def _label(solver: str, rank: float) -> list[str]:
    return text.wrap(f"{text.plain(solver)} ({rank:.2f})", LABEL_ROOM, SIZE)


def _axis(ranks: Sequence[float], labels: list[list[str]], half: int) -> tuple[float, float]:
    """The ends of the longest axis that leaves each label room beside its solver's line."""
    shares = [(rank - 1) / (len(ranks) - 1) for rank in ranks]
    rooms = [2 * GAP + max(text.inches(line, SIZE) for line in lines) for lines in labels]
    length = WIDTH - 2 * MARGIN
    while True:
        start = max(MARGIN, *(rooms[i] - shares[i] * length for i in range(half)))
        beyond = (rooms[i] - (1 - shares[i]) * length for i in range(half, len(ranks)))
        spare = WIDTH - start - length - max(MARGIN, *beyond)
        if spare >= 0:
            return start + spare / 2, start + spare / 2 + length
        length -= 0.02
