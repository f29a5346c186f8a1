"""The scouting paper's experiment: SEA against the plain EA on TCG-2 (Figures 2-7, Table II)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..postprocess.read.curve import Curve
from ..postprocess.render.styles import COLOURS
from ..solvers.common.registry import built_in
from ..solvers.common.roulette import GENERATIONS, PAPER
from ..suites import Problem
from ..suites.objective import Array, Objective
from ..suites.tcg2 import SUITE
from .common.findings import Claim, Findings, Plot, Table, under_readings
from .common.intervals import Interval, mean, median, ratio_of_means, share, superiority
from .common.lab import SEED, Lab
from .common.plots import legend, panels
from .common.study import Scale, Study

NEAR = 0.01  # the error of a fitness of 0.99, which only the highest peak offers
EXACT = 5e-7  # the error of a fitness that rounds to 1.000000
PAPER_RUNS = 150
TABLE_II = {10: (3, 1), 20: (6, 1), 30: (13, 0), 100: (60, 2)}  # population: (EA, SEA)
CONTROL_POPULATION = 20
WIDE = 0.3  # SEA's σ_max, as the σ of a second EA; the first has its σ_min
EA, WIDE_EA = "EA with σ = 0.05", f"EA with σ = {WIDE}"

Trials = dict[int, list[Curve]]  # by population


@dataclass(frozen=True)
class Size(Scale):
    generations: int = GENERATIONS
    populations: tuple[int, ...] = tuple(TABLE_II)

    def __str__(self) -> str:
        sizes = ", ".join(map(str, self.populations))
        return (
            f"{self.runs:,} runs of {self.generations:,} generations, with populations of {sizes}"
        )


def conduct(lab: Lab, size: Size) -> Findings:
    instances = range(1, size.runs + 1)
    plain: Trials = {}
    wide: Trials = {}
    scouting: Trials = {}
    for n in size.populations:
        specs = [f"{name},population={n},scaling=raw,label={name}" for name in ("ea", "sea")]
        specs.append(f"ea,population={n},scaling=raw,sigma={WIDE},label=ea-wide")
        runs = lab.run(
            f"population-{n}", specs, suite="tcg2", instances=instances, budget=n * size.generations
        )
        plain[n], wide[n], scouting[n] = map(runs.curves, ("ea", "ea-wide", "sea"))

    solvers = {EA: plain, WIDE_EA: wide, "SEA": scouting}

    def with_each_ea(test: Callable[[Trials], Claim]) -> Claim:
        return under_readings({name: test(solvers[name]) for name in (EA, WIDE_EA)})

    return Findings(
        [
            always_near(scouting),
            with_each_ea(sometimes_trapped),
            with_each_ea(lambda ea: sooner(ea, scouting, size)),
            with_each_ea(lambda ea: usually_first(ea, scouting)),
            with_each_ea(lambda ea: converges_better(ea, scouting)),
            same_counts(plain, scouting),
        ],
        [
            landscape(),
            mean_fitness(solvers, size),
            arrivals(solvers, size),
            typical_run(solvers, size),
            precision(solvers, size),
            sampling(size),
            controls(lab, size, plain, scouting),
        ],
        NOTES,
    )


def reached(trials: list[Curve], error: float) -> int:
    return sum(trial.final_error <= error for trial in trials)


def rate(trials: list[Curve], error: float) -> Interval:
    return share(reached(trials, error), len(trials))


def generations(trials: list[Curve], population: int) -> Array:
    """The generation in which each run reached 0.99: inf if it never did."""
    return np.ceil(np.array([trial.runtimes(NEAR) for trial in trials]) / population)


def by_population(lines: dict[int, str]) -> str:
    return "\n".join(f"population {n}: {line}" for n, line in lines.items())


def near_counts(trials: Trials) -> str:
    return by_population(
        {n: f"{reached(t, NEAR)} of {len(t)}, {rate(t, NEAR):.0%}" for n, t in trials.items()}
    )


def always_near(scouting: Trials) -> Claim:
    return Claim(
        "SEA always reaches a fitness of 0.99, and so the highest peak.",
        "150 of 150 runs, with each population (Figure 6-B)",
        near_counts(scouting),
        "every run, with every population, reaches 0.99.",
        all(reached(trials, NEAR) == len(trials) for trials in scouting.values()),
    )


def sometimes_trapped(plain: Trials) -> Claim:
    return Claim(
        "The EA reaches 0.99 in fewer runs, but still in many.",
        "a plot only (Figure 6-A)",
        near_counts(plain),
        "with every population some run misses 0.99, and the interval of the share lies above 10%.",
        all(rate(t, NEAR).value < 1 and rate(t, NEAR).low > 0.1 for t in plain.values()),
    )


def sooner(plain: Trials, scouting: Trials, size: Size) -> Claim:
    lines, ratios = {}, []
    for n in plain:
        sea, ea = (np.minimum(generations(t[n], n), size.generations) for t in (scouting, plain))
        ratios.append(ratio_of_means(sea, ea, paired=True))
        lines[n] = f"{sea.mean():,.0f} / {ea.mean():,.0f} = {ratios[-1]:.3f}"
    return Claim(
        "On average, SEA reaches 0.99 sooner than the EA.",
        "plots only (Figures 5 and 6)",
        "mean generations, SEA / EA\n" + by_population(lines),
        "with every population, the interval of the ratio lies below 1. A run that never gets "
        "there counts its full length, so each mean is the area above a curve of Figure 6.",
        all(ratio.high < 1 for ratio in ratios),
    )


def usually_first(plain: Trials, scouting: Trials) -> Claim:
    first = {
        n: superiority(generations(scouting[n], n), generations(plain[n], n), paired=True)
        for n in plain
    }
    return Claim(
        "A stricter reading: in most pairs of runs, SEA reaches 0.99 first.",
        "“consistently achieves higher fitnesses more quickly”",
        by_population({n: f"{chance:.0%}" for n, chance in first.items()}),
        "with every population, the interval of the share of landscapes on which SEA gets there in "
        "an earlier generation lies above 50%. A tie counts half.",
        all(chance.low > 0.5 for chance in first.values()),
    )


def converges_better(plain: Trials, scouting: Trials) -> Claim:
    def per_landscape(trials: Trials) -> Array:
        return np.mean([[t.final_error <= EXACT for t in runs] for runs in trials.values()], axis=0)

    ours = per_landscape(plain), per_landscape(scouting)
    lead = mean(ours[0] - ours[1])
    published = np.sum(list(TABLE_II.values()), axis=0) / (PAPER_RUNS * len(TABLE_II))
    return Claim(
        "The EA finds the exact optimum more often than SEA.",
        "EA {:.1%}, SEA {:.1%} of all runs (Table II)".format(*published),
        f"EA {ours[0].mean():.1%}, SEA {ours[1].mean():.1%}\ndifference {lead:.1%}",
        "over all populations, the interval of the difference, taken landscape by landscape, lies "
        "above 0. Exact means a fitness that rounds to 1.000000.",
        lead.low > 0,
    )


def same_counts(plain: Trials, scouting: Trials) -> Claim:
    return Claim(
        "The runs that find the exact optimum number as in Table II.",
        by_population({n: "EA {}, SEA {} of 150".format(*TABLE_II[n]) for n in plain}),
        by_population(
            {
                n: f"EA {reached(plain[n], EXACT)}, SEA {reached(scouting[n], EXACT)} of {len(t)}"
                for n, t in plain.items()
            }
        ),
        "the counts depend on the paper's one landscape, its values of σ and its meaning of "
        "“found”, and it gives none of these.",
        None,
    )


def landscape() -> Plot:
    terrain, axis = SUITE.landscape(1), np.linspace(0, 1, 300)
    points = np.stack(np.meshgrid(axis, axis), axis=-1).reshape(-1, 2)
    figure, axes = panels(1, 3, height=2.9, sharey=True)
    layers = {
        "Objective G": (terrain.objective(points), "viridis"),
        "Constraint violation CV": (terrain.violation(points), "Greys"),
        "Fitness G − 10·CV": (-terrain(points), "viridis"),
    }
    for ax, (title, (values, colours)) in zip(axes, layers.items(), strict=True):
        image = ax.imshow(values.reshape(300, 300), colours, origin="lower", extent=(0, 1, 0, 1))
        ax.plot(*terrain.peaks[0], "+", color=COLOURS[1], markersize=11, markeredgewidth=2)
        ax.set_title(title)
        ax.grid(False)
        figure.colorbar(image, shrink=0.85)
    caption = "The first run's instance of tcg2, with Table I's parameters. + marks the optimum."
    return Plot("A landscape (Figures 2-4)", caption, figure)


def mean_fitness(solvers: dict[str, Trials], size: Size) -> Plot:
    figure, axes = panels(1, len(solvers), sharey=True)
    steps = np.unique(np.geomspace(1, size.generations, 120).round())
    for ax, (title, trials) in zip(axes, solvers.items(), strict=True):
        for n, runs in trials.items():
            errors = np.mean([trial.errors_at(n * steps) for trial in runs], axis=0)
            ax.plot(steps, 1 - errors, label=f"population {n}")
        ax.set(title=title, xlabel="generation", xscale="log")
    axes[0].set_ylabel("best fitness so far")
    legend(figure)
    return Plot("Average fitness (Figure 5)", "The mean over all runs.", figure)


def arrivals(solvers: dict[str, Trials], size: Size) -> Plot:
    figure, axes = panels(1, len(solvers), sharey=True)
    steps = np.arange(1, size.generations + 1)
    for ax, (title, trials) in zip(axes, solvers.items(), strict=True):
        for n, runs in trials.items():
            arrived = np.sort(generations(runs, n)).searchsorted(steps, "right")
            ax.step(steps, arrived, where="post", label=f"population {n}")
        ax.set(title=title, xlabel="generation", xscale="log", ylim=(0, 1.04 * size.runs))
    axes[0].set_ylabel("runs")
    legend(figure)
    caption = f"Of {size.runs:,} runs, those that have reached the highest peak by each generation."
    return Plot("Runs at a fitness of 0.99 or more (Figure 6)", caption, figure)


def typical_run(solvers: dict[str, Trials], size: Size) -> Table:
    rows = [
        [n, *(f"{median(generations(trials[n], n)):,.0f}" for trials in solvers.values())]
        for n in size.populations
    ]
    return Table(
        "Median generations to 0.99",
        "Not in the paper. A mean is dominated by the runs that are trapped.",
        ["Population", *solvers],
        rows,
    )


def precision(solvers: dict[str, Trials], size: Size) -> Table:
    def shares(n: int, error: float) -> str:
        return " / ".join(f"{rate(trials[n], error).value:.0%}" for trials in solvers.values())

    errors = (1e-4, 1e-5, 1e-6, EXACT, 1e-7)
    rows = [
        [
            n,
            "{:.0%} / – / {:.0%}".format(*np.divide(TABLE_II[n], PAPER_RUNS)),
            *(shares(n, error) for error in errors),
        ]
        for n in size.populations
    ]
    return Table(
        "Runs that found the optimum (Table II)",
        f"{' / '.join(solvers)}. The paper does not say how close counts as found, so here are "
        "several readings.",
        ["Population", "Published", *(f"within {e:.0e}".replace("e-0", "e-") for e in errors)],
        rows,
    )


class Watched(Objective):
    """The first landscape, keeping every point: the logs hold improvements only."""

    def __init__(self) -> None:
        super().__init__([0, 0], [1, 1])
        self.terrain = SUITE.landscape(1)
        self.batches: list[Array] = []

    def one(self, x: Array) -> float:
        return self.many(x[None]).item()

    def many(self, points: Array) -> Array:
        self.batches.append(points.copy())
        return self.terrain(points)


def sampling(size: Size) -> Plot:
    n, budget = size.populations[0], size.populations[0] * size.generations
    figure, axes = panels(1, 2, height=4.4, sharey=True)
    for ax, title in zip(axes, ("EA", "SEA"), strict=True):
        fmin, watched = built_in(title.lower()), Watched()
        fmin(Problem(watched, budget), budget, rng=SEED, population=n, scaling="raw")
        x, y = np.concatenate(watched.batches).T
        ax.plot(x, y, ".", markersize=1.6, markeredgewidth=0, alpha=0.5, rasterized=True)
        ax.plot(*watched.terrain.peaks[0], "+", color=COLOURS[1], markersize=13, markeredgewidth=2)
        ax.set(title=title, xlim=(0, 1), ylim=(0, 1), aspect="equal")
        ax.grid(False)
    caption = f"Every point of one further run each, with a population of {n}, on instance 1."
    return Plot("Where they sample (Figure 7)", caption, figure)


def controls(lab: Lab, size: Size, plain: Trials, scouting: Trials) -> Table:
    n, limit = CONTROL_POPULATION, size.generations // 5
    specs = [f"{name},population={n},label={name}" for name in ("ea", "sea")] + ["random-search"]
    runs = lab.run(
        "controls", specs, suite="tcg2", instances=range(1, size.runs + 1), budget=n * limit
    )
    rows = []
    for name, trials in {
        "EA, the paper's fitness": plain[n],
        "EA, ranks (the solver's default)": runs.curves("ea"),
        "SEA, the paper's fitness": scouting[n],
        "SEA, ranks (the solver's default)": runs.curves("sea"),
        "Pure random search": runs.curves("random-search"),
    }.items():
        times = generations(trials, n)
        arrived = share(int((times <= limit).sum()), size.runs)
        middle = median(np.where(times <= limit, times, np.inf))
        rows.append([name, f"{arrived:.0%}", f"{middle:,.0f}"])
    return Table(
        "Controls",
        f"Not in the paper: a population of {n}, within {limit:,} generations. Random search "
        f"counts {n} points as a generation.",
        ["Solver", "Runs that reach 0.99", "Median generation"],
        rows,
    )


NOTES = [
    "The paper makes all its runs on one landscape, which cannot be rebuilt. Here run i takes "
    "instance i of tcg2, so that no verdict rests on one lucky landscape. On each, the EA and SEA "
    "start from the same population.",
    "Both solvers use the paper's fitness unchanged (scaling=raw). An individual whose fitness is "
    "negative has no share of the roulette wheel.",
    "The paper gives neither σ nor k. We use the solvers' defaults: σ = σ_min = 0.05, σ_max = 0.3 "
    "and k = 3. The σs were chosen on instances 1001-1030, so that SEA arrives early and the EA "
    "is sometimes trapped, as the paper describes.",
    "With those values SEA takes longer steps than the EA, whatever its surprise. So every claim "
    "that involves the EA is also tested against one whose σ is fixed at SEA's σ_max. The paper "
    "has no such control.",
    "The plots follow the captions and the text of the paper. These do not say which fitness "
    "Figure 5 averages, and we take the best so far.",
    "A run ends early within 1e-8 of the optimum, as every trial does.",
]

STUDY = Study(
    title="Does surprise keep an evolutionary algorithm out of local optima?",
    paper=PAPER,
    conduct=conduct,
    full=Size(PAPER_RUNS),
    quick=Size(10, 300),
    tiny=Size(2, 20, (CONTROL_POPULATION,)),
)
