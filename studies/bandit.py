"""The thesis's experiment: three solvers, each with and without the bandit, on CEC 2005 in 2-D."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.stats import mannwhitneyu

from ..postprocess.read.curve import Curve
from ..postprocess.render.styles import COLOURS
from ..solvers.bandit.hills import hills, k_means
from ..solvers.bandit.mdl import merged
from ..solvers.common.stepper import THESIS, Box, thesis_budget
from ..suites import Problem
from ..suites.objective import Array
from ..suites.registry import suite_named
from ._launches import FirstLaunches
from .common.findings import Claim, Findings, Plot, Table, under_readings
from .common.intervals import Interval, bootstrap, mean, number
from .common.lab import SEED, Lab, Runs
from .common.plots import legend, panels
from .common.study import Scale, Study

DIMENSION = 2
TARGET = 1e-8
LAST_UNIMODAL = 5
INNER = {"cmaes": "CMA-ES", "spso2011": "SPSO 2011", "acor": "ACO_R"}
ALONE = {  # each returns when it has converged, and the driver launches it again
    "cmaes": "cmaes,population=30,restarts=none",
    "spso2011": f"{__package__}._bandit_alone:spso2011",
    "acor": f"{__package__}._bandit_alone:acor",
}

Trials = Runs | FirstLaunches


@dataclass(frozen=True)
class Size(Scale):
    budget: int = thesis_budget(DIMENSION)
    functions: tuple[int, ...] = tuple(range(1, 26))

    def __str__(self) -> str:
        return (
            f"{self.runs:,} runs of {self.budget:,} evaluations on {len(self.functions)} problems "
            f"in {DIMENSION}-D"
        )


def conduct(lab: Lab, size: Size) -> Findings:
    specs = [f"{spec},label={inner}" for inner, spec in ALONE.items()]
    specs += [f"bandit,inner={inner},label={with_bandit(inner)}" for inner in INNER]
    restarted = lab.run(
        "cec2005",
        specs,
        suite="cec2005",
        functions=size.functions,
        dimensions=[DIMENSION],
        instances=range(1, size.runs + 1),
        budget=size.budget,
        restarts=True,
    )
    single = FirstLaunches(restarted)
    protocols: dict[str, Trials] = {"without restarts": single, "with restarts": restarted}
    unimodal = [f for f in size.functions if f <= LAST_UNIMODAL]
    multimodal = [f for f in size.functions if f > LAST_UNIMODAL]
    helped = [
        under_readings({name: helps(runs, inner, multimodal) for name, runs in protocols.items()})
        for inner in INNER
    ]
    return Findings(
        [*helped, costs_more(single, unimodal), SAME_FIGURES],
        [
            progress(protocols, multimodal, size.budget),
            costs(single, unimodal),
            *(outcomes(runs, name, size) for name, runs in protocols.items()),
            convergence(single, size),
            clusterings(),
        ],
        NOTES,
    )


def with_bandit(inner: str) -> str:
    return f"bandit-{inner}"


def by_run(
    runs: Trials, label: str, functions: Sequence[int], measure: Callable[[Curve], float]
) -> Array:
    """For each run, the mean of a measure over the problems."""
    return np.mean([[measure(trial) for trial in runs.curves(label, f)] for f in functions], axis=0)


def targets_reached(trial: Curve) -> float:
    return float(np.isfinite(trial.runtimes()).mean())


def solved(trial: Curve) -> bool:
    return trial.final_error <= TARGET


def helps(runs: Trials, inner: str, functions: Sequence[int]) -> Claim:
    labels = with_bandit(inner), inner
    bandit, alone = (by_run(runs, label, functions, targets_reached) for label in labels)
    successes = [by_run(runs, label, functions, solved).mean() for label in labels]
    lead = mean(bandit - alone)
    return Claim(
        f"The bandit makes {INNER[inner]} better on multimodal problems.",
        "the abstract's aim; no figure",
        f"targets reached: {bandit.mean():.1%} with it, {alone.mean():.1%} without\n"
        f"difference {lead:+.1%}\n"
        "runs that reach 1e-8: {:.1%} with it, {:.1%} without".format(*successes),
        "on F6-F25, the interval of the difference in the share of targets reached, taken run by "
        "run, lies above 0.",
        lead.low > 0,
    )


def cost_ratio(runs: Trials, inner: str, function: int) -> Interval:
    """The evaluations spent per run that reaches 1e-8, with the bandit over without."""

    def ratio(spent: Array, successes: Array, spent_alone: Array, successes_alone: Array) -> Array:
        return spent.sum(-1) / successes.sum(-1) / (spent_alone.sum(-1) / successes_alone.sum(-1))

    samples: list[Sequence[float]] = []
    for label in (with_bandit(inner), inner):
        trials = runs.curves(label, function)
        samples += [[trial.evaluations for trial in trials], [solved(trial) for trial in trials]]
    return bootstrap(ratio, *samples, paired=True)


def is_slower(runs: Trials, inner: str, function: int, level: float) -> bool:
    """Whether a rank-sum test finds that the bandit takes longer to 1e-8 than the solver alone."""
    bandit, alone = (
        [trial.runtimes([TARGET])[0] for trial in runs.curves(label, function)]
        for label in (with_bandit(inner), inner)
    )
    return bool(mannwhitneyu(bandit, alone, alternative="greater").pvalue < level)


def costs_more(runs: Trials, functions: Sequence[int]) -> Claim:
    level = 0.05 / (len(INNER) * len(functions))  # Bonferroni's, since any one case is enough
    ratios = {(inner, f): cost_ratio(runs, inner, f) for inner in INNER for f in functions}
    dearer = [
        f"{INNER[inner]} on F{f}: {ratio:.2f} times as many"
        for (inner, f), ratio in ratios.items()
        if ratio.low > 1 and is_slower(runs, inner, f, level)
    ]
    return Claim(
        "The bandit can cost more evaluations on unimodal problems.",
        "chapter 8 names this as a possible weakness; no figure",
        "\n".join(dearer) or "in no case clearly more",
        "for at least one solver on one of F1-F5, the bandit spends more evaluations per run that "
        "reaches 1e-8: the interval of the ratio lies above 1, and a rank-sum test agrees at 5% "
        "divided by the number of cases.",
        bool(dearer),
    )


def costs(runs: Trials, functions: Sequence[int]) -> Table:
    return Table(
        "The cost on the unimodal problems",
        "Evaluations per run that reaches 1e-8, with the bandit over without, and no restarts. "
        "The ratio is 0 where only the bandit gets there, and a dash where neither does.",
        ["Problem", *INNER.values()],
        [[f"F{f}", *(f"{cost_ratio(runs, i, f):.2f}" for i in INNER)] for f in functions],
    )


SAME_FIGURES = Claim(
    "The errors on each problem are the thesis's.",
    "none",
    "the table below",
    "the draft's chapter 7 has the settings, but no results.",
    None,
)


def progress(protocols: dict[str, Trials], functions: Sequence[int], budget: int) -> Plot:
    figure, axes = panels(1, 3, sharey=True)
    steps = np.geomspace(1, budget, 200)

    def reached(runs: Trials, label: str) -> Array:
        times = np.sort([t.runtimes() for f in functions for t in runs.curves(label, f)], None)
        return times.searchsorted(steps, "right") / len(times)

    for ax, (inner, name) in zip(axes, INNER.items(), strict=True):
        labels = {"alone": inner, "bandit": with_bandit(inner)}
        for colour, (text, label) in zip(COLOURS, labels.items(), strict=False):
            for dashes, (protocol, runs) in zip(("-", ":"), protocols.items(), strict=True):
                line = reached(runs, label)
                ax.plot(steps, line, dashes, color=colour, label=f"{text}, {protocol}")
        ax.set(title=name, xlabel="evaluations", xscale="log", xlim=(10, budget), ylim=(0, 1))
    axes[0].set_ylabel("share of targets reached")
    legend(figure)
    return Plot(
        "The multimodal problems", "Over all runs on those of F6-F25 that were run.", figure
    )


def outcomes(runs: Trials, protocol: str, size: Size) -> Table:
    def cell(trials: list[Curve]) -> str:
        error = np.median([trial.final_error for trial in trials])
        return f"{sum(map(solved, trials))}" + f" ({number(error)})" * bool(error > TARGET)

    titles = suite_named("cec2005").info.functions
    labels = [label for inner in INNER for label in (inner, with_bandit(inner))]
    return Table(
        f"Runs that reach 1e-8, {protocol}",
        f"Of {size.runs:,}. In brackets, the median final error, where it is above 1e-8.",
        ["Problem", *(text for name in INNER.values() for text in (name, "+ bandit"))],
        [
            [f"F{f} {titles[f]}", *(cell(runs.curves(label, f)) for label in labels)]
            for f in size.functions
        ],
    )


def convergence(runs: Trials, size: Size) -> Plot:
    columns = min(5, len(size.functions))
    rows = -(-len(size.functions) // columns)
    figure, axes = panels(rows, columns, height=1.5 + 0.8 / rows, sharex=True, sharey=True)
    steps = np.unique(np.geomspace(10, size.budget, 80).round())
    for ax, f in zip(axes, size.functions, strict=True):
        for colour, (inner, name) in zip(COLOURS, INNER.items(), strict=False):
            lines = (inner, name, ":"), (with_bandit(inner), f"{name} + bandit", "-")
            for label, text, dashes in lines:
                errors = np.median([t.errors_at(steps) for t in runs.curves(label, f)], axis=0)
                ax.plot(steps, errors.clip(TARGET), dashes, color=colour, label=text, lw=1.3)
        ax.set(title=f"F{f}", xscale="log", yscale="log", ylim=(TARGET / 5, 1e5))
    legend(figure)
    caption = "The median error against evaluations, down to 1e-8, without restarts."
    return Plot("Convergence", caption, figure)


def clusterings() -> Plot:
    figure, axes = panels(2, 3)
    rng = np.random.default_rng(SEED)
    for row, f in ((axes[:3], 1), (axes[3:], 19)):
        problem = Problem(suite_named("cec2005").open(f, DIMENSION, 1, seed=SEED), 10**5)
        domain = Box.of(problem)
        x, y = np.meshgrid(*np.linspace(domain.lower, domain.upper, 60).T)
        heights = problem(np.column_stack([x.flat, y.flat])).argsort().argsort().reshape(x.shape)
        sample = domain.sample(100 * DIMENSION, rng)
        points = sample[problem(sample).argsort()[: len(sample) // 2]]
        trees = hills(points)
        found = {
            "k-means": k_means(points, len(trees), rng),
            "hills": trees,
            "hills after MDL": merged(points, trees, len(trees)),
        }
        for ax, (name, clusters) in zip(row, found.items(), strict=True):
            ax.contourf(x, y, heights, 12, cmap="Greys", alpha=0.35)
            for k, cluster in enumerate(clusters):
                ax.plot(*points[cluster].T, "os^D"[k // len(COLOURS) % 4], markersize=4)
            ax.set(title=f"F{f}, {name}: {len(clusters)}", xticks=[], yticks=[])
    caption = (
        "The better half of one sample of 200 points, by cluster. Lighter ground is lower. "
        "k-means is given the count of hills before merging."
    )
    return Plot("Finding hills (Figures 3.1-3.4)", caption, figure)


NOTES = [
    "The thesis is a draft without results, so its aim and its stated weakness stand in for "
    "claims. The protocol is that of its author's implementation: 2-D, 25 runs of 10,000·D "
    "evaluations, and a target of 1e-8.",
    "The targets are COCO's 51 errors from 100 down to 1e-8. The measure is ours.",
    "The thesis does not say whether a solver that has converged starts again, so we compare both "
    "ways. With restarts, the bandit and the solver alone both start afresh until the budget is "
    "spent. The figures without restarts are of the same runs, up to their first restart. Alone, "
    "a solver has the population of an arm (30, 40 or 50), and converges by an arm's rule.",
    "The bandit has its defaults. They turn a region to its population's principal axes, leave a "
    "margin around it, and ration the fitting of matrices and the reclustering. These are our "
    "choices, made on bbob and not on these problems.",
]

STUDY = Study(
    title="Do subspace projection and a bandit help a solver on multimodal problems?",
    paper=THESIS,
    conduct=conduct,
    full=Size(25),
    quick=Size(3, 2000, (1, 3, 9, 11, 15)),
    tiny=Size(2, 320, (1, 9)),
)
