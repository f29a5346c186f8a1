"""Draw one run of the bandit on a 2-D bbob function: clusters, regions and evaluations per arm.

python examples/bandit_picture.py picture.png [--function 22] [--instance 1] [--seed 1]
"""

import argparse
from contextlib import suppress
from dataclasses import dataclass, field

import cocoex
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Polygon

from bbob_arena.solvers import bandit
from bbob_arena.solvers.bandit.arm import Arm
from bbob_arena.solvers.bandit.region import Region
from bbob_arena.solvers.bandit.sample import first_clusters
from bbob_arena.solvers.bandit.search import search
from bbob_arena.solvers.bandit.settings import Settings
from bbob_arena.suites.objective import Array, Objective
from bbob_arena.suites.problem import Problem, Stop

BUDGET = 20_000
CORNERS = np.array([[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])


class Error(Objective):
    """A bbob function less its optimum, with COCO's final target."""

    def __init__(self, function: int, instance: int) -> None:
        super().__init__([-5, -5], [5, 5])
        self.f = cocoex.BareProblem("bbob", function, 2, instance)

    def one(self, x: Array) -> float:
        error = float(self.f(x) - self.f.best_value())
        self.target_hit = error <= 1e-8
        return error


@dataclass
class History:
    """One arm at each review of the run."""

    evaluations: list[int] = field(default_factory=list)
    pulls: list[int] = field(default_factory=list)
    best: list[float] = field(default_factory=list)
    regions: list[Region] = field(default_factory=list)


def watch(problem: Problem, settings: Settings, seed: int) -> list[History]:
    histories: dict[Arm, History] = {}
    with suppress(Stop):
        for arms in search(problem, settings, np.random.default_rng(seed)):
            for arm in arms:
                history = histories.setdefault(arm, History())
                history.evaluations.append(problem.evaluations)
                history.pulls.append(arm.pulls)
                history.best.append(arm.solver.values.min())
                if not history.regions or arm.region is not history.regions[-1]:
                    history.regions.append(arm.region)
    return list(histories.values())


def draw_landscape(maps: list[Axes], error: Error) -> None:
    axis = np.linspace(-5, 5, 150)
    heights = np.log1p([[error.one(np.array([x, y])) for x in axis] for y in axis])
    for ax in maps:
        ax.contourf(axis, axis, heights, 10, cmap="Greys", alpha=0.4)
        ax.plot(*error.f.best_parameter(), "k+", markersize=12, zorder=3)
        ax.set(xlim=(-5.3, 5.3), ylim=(-5.3, 5.3), aspect="equal", xticks=[], yticks=[])


def picture(function: int, instance: int, seed: int) -> Figure:
    settings = Settings.of(**{name: p.default for name, p in bandit.fmin.parameters.items()})
    histories = watch(Problem(Error(function, instance), BUDGET), settings, seed)
    again = Problem(Error(function, instance), BUDGET)  # the same seed gives the same first sample
    points, _, clusters = first_clusters(again, settings, np.random.default_rng(seed))

    figure = Figure(figsize=(10, 6.4), layout="constrained")
    axes = figure.subplot_mosaic("aabbcc;dddeee", height_ratios=[1.2, 1])
    found, first, later, pulls, best = axes.values()
    draw_landscape([found, first, later], Error(function, instance))
    for k, cluster in enumerate(clusters):
        for ax in (found, first):
            ax.plot(*points[cluster].T, ".", color=f"C{k}")
    for k, history in enumerate(histories):
        colour = f"C{k}"
        for i, region in enumerate(history.regions):
            ax, width = (first, 1.8) if i == 0 and k < len(clusters) else (later, 1.0)
            ax.add_patch(Polygon(region.from_cube(CORNERS), fill=False, color=colour, lw=width))
        best.semilogy(history.evaluations, history.best, color=colour, marker="o", markevery=[-1])
    times = sorted({time for history in histories for time in history.evaluations})
    spent = [np.interp(times, history.evaluations, history.pulls) for history in histories]
    pulls.stackplot(times, spent, labels=[f"arm {k + 1}" for k in range(len(spent))], alpha=0.8)

    found.set_title("Clusters of the first sample's better half")
    first.set_title("Their fitted regions")
    later.set_title("All later regions")
    pulls.set(title="Evaluations per arm, stacked", xlabel="evaluations of the run")
    best.set(title="Error of each arm's best individual", xlabel="evaluations of the run")
    pulls.legend(frameon=False, loc="upper left")
    return figure


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("file", help="to write, such as picture.png")
    parser.add_argument("--function", type=int, default=22, choices=range(1, 25), metavar="1-24")
    parser.add_argument("--instance", type=int, default=1)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    picture(args.function, args.instance, args.seed).savefig(args.file, dpi=90)
