"""The COSO paper's experiment: COSO against plain PSO on five functions (Table 2, Figure 1)."""

from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..postprocess.logs import Curve
from ..postprocess.measures import runtimes
from ..postprocess.styles import COLOURS
from ..solvers._swarm import BUDGET, PAPER
from ..suites.classic import CENTRED, TABLE
from ..suites.logger import PRECISION
from ..suites.objective import Array
from ._findings import Claim, Findings, Plot, Table
from ._intervals import Interval, bootstrap, difference, mean, share, superiority
from ._lab import Lab
from ._plots import legend, panels
from ._study import Scale, Study

CONVERGED = 1e-6
POPULATIONS = {20: (1, 2, 3), 40: (4, 5)}  # and the functions that take each
SPHERE, ROSENBROCK, ACKLEY, RASTRIGIN = 1, 2, 3, 4
# By function, (average, best run). inf is the paper's ">2000000".
TABLE_2: dict[str, dict[int, tuple[float, float]]] = {
    "COSO": {
        1: (7866, 6069),
        2: (434_687, 354_780),
        3: (22_199, 18_733),
        4: (inf, 10_451),
        5: (800_043, 3368),
    },
    "PSO": {1: (10_020, 6160), 2: (inf, inf), 3: (inf, 19_620), 4: (inf, inf), 5: (inf, 30_345)},
}
CHOSEN = (5, 10)  # m0 and ρ
SETTINGS = [CHOSEN, (5, 25), (2, 4), (10, 20), (20, 40)]
LEEWAY = 1.25

Trials = dict[str, dict[int, list[Curve]]]  # by solver and function
Tuning = dict[tuple[int, int], list[Curve]]  # by m0 and ρ


@dataclass(frozen=True)
class Size(Scale):
    budget: int = BUDGET
    side_budget: int = 500_000  # for what the paper gives no budget for

    def __str__(self) -> str:
        return (
            f"{self.runs:,} runs of up to {self.budget:,} evaluations "
            f"({self.side_budget:,} for Figure 1 and with a shifted optimum)"
        )


def conduct(lab: Lab, size: Size) -> Findings:
    centred = compare(lab, "centred", size.runs, size.budget)
    shifted = compare(lab, "shifted", size.runs, size.side_budget)
    specs = {(m0, rho): f"coso,initial_money={m0},threshold={rho}" for m0, rho in SETTINGS}
    runs = lab.run(
        "settings",
        list(specs.values()),
        functions=[ROSENBROCK],
        budget=size.side_budget,
        **problems("centred", size.runs),
    )
    tuning = {setting: runs.curves(spec) for setting, spec in specs.items()}
    return Findings(
        [
            *(same_averages(name, centred[name], size.budget) for name in TABLE_2),
            faster(centred),
            more_often(centred),
            well_chosen(tuning, size.side_budget),
            survives(centred, shifted, size.side_budget),
        ],
        [
            table_2(centred, size.budget),
            convergence(centred, shifted, size),
            figure_1(tuning, size.side_budget),
            shift_table(centred, shifted, size.side_budget),
            other_restarts(lab, size),
        ],
        NOTES,
    )


def problems(optimum: str, runs: int) -> dict[str, Any]:
    if optimum == "centred":
        return {"suite": "classic", "instances": [CENTRED], "repetitions": runs}
    return {"suite": "classic", "instances": range(CENTRED + 1, CENTRED + 1 + runs)}


def compare(lab: Lab, optimum: str, runs: int, budget: int) -> Trials:
    trials: Trials = {name: {} for name in TABLE_2}
    experiment = problems(optimum, runs)
    for n, functions in POPULATIONS.items():
        specs = [f"{name.lower()},population={n},label={name}" for name in trials]
        done = lab.run(f"{optimum}-{n}", specs, functions=functions, budget=budget, **experiment)
        for name in trials:
            trials[name] |= {function: done.curves(name, function) for function in functions}
    return trials


def times(trials: list[Curve], budget: float = inf) -> Array:
    """Each run's evaluations to converge: inf if it did not within the budget."""
    found = runtimes(trials, CONVERGED)
    return np.where(found <= budget, found, inf)


def converged(trials: list[Curve], budget: float = inf) -> int:
    return int(np.isfinite(times(trials, budget)).sum())


def count(evaluations: float, budget: int) -> str:
    return f"{evaluations:,.0f}" if evaluations <= budget else f">{budget:,}"


def average(trials: list[Curve], budget: int) -> str:
    if converged(trials) == len(trials):
        return f"{mean(times(trials)):,.0f}"
    return f"{count(inf, budget)} ({converged(trials)} of {len(trials)} runs)"


def by_function(lines: dict[int, str]) -> str:
    return "\n".join(f"{TABLE[function].name}: {line}" for function, line in lines.items())


def agrees(trials: list[Curve], published: float, budget: int) -> bool:
    ours = mean(times(trials))
    if max(published, ours.value) > budget:
        return min(published, ours.value) > budget
    return published in ours or 1 / LEEWAY <= ours.value / published <= LEEWAY


def same_averages(name: str, trials: dict[int, list[Curve]], budget: int) -> Claim:
    published = {function: figures[0] for function, figures in TABLE_2[name].items()}
    agreed = {f: agrees(trials[f], published[f], budget) for f in published}
    return Claim(
        f"{name} reaches an error of 1e-6 in the average evaluations of Table 2.",
        by_function({f: count(figure, BUDGET) for f, figure in published.items()}),
        by_function(
            {f: f"{average(trials[f], budget)} {'✓' if agreed[f] else '✗'}" for f in published}
        ),
        f"on every function, the published mean is in our interval or within a factor of {LEEWAY} "
        "of ours, or both are beyond the budget. One run that fails puts a mean beyond it.",
        all(agreed.values()),
    )


def leads(trials: Trials, budget: float = inf) -> dict[int, Interval]:
    """The chance that a run of COSO converges before a run of PSO."""
    return {
        f: superiority(times(trials["COSO"][f], budget), times(trials["PSO"][f], budget))
        for f in TABLE
    }


def faster(centred: Trials) -> Claim:
    lead = leads(centred)
    return Claim(
        "COSO generally converges faster than PSO.",
        "ahead on all five functions (Table 2)",
        by_function({f: f"COSO is first in {chance:.0%}" for f, chance in lead.items()}),
        "on three functions or more, the interval of the chance that a run of COSO converges "
        "before a run of PSO lies above 50%. Two runs that fail count half each.",
        sum(chance.low > 0.5 for chance in lead.values()) >= 3,
    )


def more_often(centred: Trials) -> Claim:
    runs = {name: trials[RASTRIGIN] for name, trials in centred.items()}
    rates = {name: share(converged(trials), len(trials)) for name, trials in runs.items()}
    return Claim(
        "On Rastrigin, COSO converges in more runs than PSO.",
        "COSO in some runs, PSO in none of 100",
        "\n".join(f"{name}: {rate:.0%}" for name, rate in rates.items()),
        "the interval of the difference between the two shares lies above 0.",
        difference(rates["COSO"], rates["PSO"]).low > 0,
    )


def title(setting: tuple[int, int]) -> str:
    return "m0 = {}, ρ = {}".format(*setting)


def well_chosen(tuning: Tuning, budget: int) -> Claim:
    def ert(x: Array) -> Array:
        return np.minimum(x, budget).sum(-1) / np.isfinite(x).sum(-1)

    ratios = {
        setting: bootstrap(lambda x, y: ert(x) / ert(y), times(tuning[CHOSEN]), times(trials))
        for setting, trials in tuning.items()
        if setting != CHOSEN
    }
    return Claim(
        f"{title(CHOSEN)} is the best setting on Rosenbrock.",
        "a plot only (Figure 1)",
        "\n".join(f"against {title(setting)}: {ratio:.2f}" for setting, ratio in ratios.items()),
        "against every other setting, the interval of the ratio of expected running times (all "
        f"evaluations, per run that reaches 1e-6) lies below {LEEWAY}.",
        all(ratio.high < LEEWAY for ratio in ratios.values()),
    )


def survives(centred: Trials, shifted: Trials, budget: int) -> Claim:
    before, after = leads(centred, budget), leads(shifted)
    ahead = [f for f in TABLE if before[f].low > 0.5]

    def outcome(f: int) -> str:
        if any(converged(trials[f]) for trials in shifted.values()):
            return f"{after[f]:.0%}"
        return "no run of either converges"

    rule = (
        "wherever the interval of COSO's chance to converge first lies above 50% on the paper's "
        f"function, it does so on the shifted ones, both within {budget:,} evaluations."
    )
    return Claim(
        "Where COSO leads, the lead survives a shifted optimum.",
        "not in the paper",
        by_function({f: f"{before[f]:.0%} → {outcome(f)}" for f in ahead or TABLE}),
        rule if ahead else f"within {budget:,} evaluations, COSO has no clear lead to lose.",
        all(after[f].low > 0.5 for f in ahead) if ahead else None,
    )


def errors_at(trials: list[Curve], steps: Array) -> Array:
    return np.maximum([trial.errors_at(steps) for trial in trials], PRECISION)


def mean_curve_time(trials: list[Curve]) -> float:
    """When the error, averaged over the runs, reaches 1e-6: the other reading of "Avg"."""
    steps = np.unique(np.concatenate([trial.steps for trial in trials]))
    return float(steps[errors_at(trials, steps).mean(0) <= CONVERGED].min(initial=inf))


def table_2(centred: Trials, budget: int) -> Table:
    rows = [
        [
            TABLE[f].name,
            name,
            count(TABLE_2[name][f][0], BUDGET),
            average(trials[f], budget),
            count(mean_curve_time(trials[f]), budget),
            count(TABLE_2[name][f][1], BUDGET),
            count(times(trials[f]).min(), budget),
        ]
        for f in TABLE
        for name, trials in centred.items()
    ]
    return Table(
        "Evaluations to an error of 1e-6 (Table 2)",
        "The paper's “Avg” may be the mean of the runs' counts, or the count at which their mean "
        "error gets there: here are both. The best run depends on how many there are.",
        ["Function", "Solver", "Published Avg", "Mean", "By mean error", "Published best", "Best"],
        rows,
    )


def draw(ax: Axes, trials: list[Curve], budget: int, label: str, colour: str) -> None:
    """The mean error, over a band from the best run to the worst."""
    steps = np.geomspace(20, budget, 200)
    errors = errors_at(trials, steps)
    ax.fill_between(steps, errors.min(0), errors.max(0), color=colour, alpha=0.15, linewidth=0)
    ax.plot(steps, errors.mean(0), color=colour, label=label)
    ax.set(xscale="log", yscale="log")


def convergence(centred: Trials, shifted: Trials, size: Size) -> Plot:
    figure, axes = panels(2, len(TABLE), height=2.5, sharex=True, sharey=True)
    for f, top, bottom in zip(TABLE, axes[: len(TABLE)], axes[len(TABLE) :], strict=True):
        for name, colour in zip(TABLE_2, COLOURS, strict=False):
            draw(top, centred[name][f], size.budget, name, colour)
            draw(bottom, shifted[name][f], size.side_budget, name, colour)
            top.plot(TABLE_2[name][f][0], CONVERGED, "D", color=colour, label=f"{name}, published")
        top.set_title(TABLE[f].name)
        bottom.set_xlabel("evaluations")
    axes[0].set_ylabel("error, centred")
    axes[len(TABLE)].set_ylabel("error, shifted")
    legend(figure)
    caption = "The mean of the best error so far. A band spans the best run and the worst."
    return Plot("Convergence", caption, figure)


def figure_1(tuning: Tuning, budget: int) -> Plot:
    figure, axes = panels(1, 2, height=3.6, sharey=True)
    steps = np.linspace(20, budget, 200)
    for setting, trials in tuning.items():
        errors = errors_at(trials, steps)
        axes[0].plot(steps / 1000, errors.mean(0), label=title(setting))
        axes[1].plot(steps / 1000, np.median(errors, 0))
    for ax, name in zip(axes, ("Mean", "Median"), strict=True):
        ax.set(title=f"{name} error", yscale="log", xlabel="thousands of evaluations")
    legend(figure)
    caption = "COSO on Rosenbrock. A single run that is trapped holds the mean up."
    return Plot("Settings of m0 and ρ (Figure 1)", caption, figure)


def typical(trials: list[Curve], budget: int) -> str:
    return f"{count(np.median(times(trials, budget)), budget)} ({converged(trials, budget)})"


def shift_table(centred: Trials, shifted: Trials, budget: int) -> Table:
    placed = {"centred": centred, "shifted": shifted}
    columns = {f"{name}, {where}": placed[where][name] for name in TABLE_2 for where in placed}
    return Table(
        "The optimum moved",
        f"Median evaluations to 1e-6, and the runs that get there within {budget:,}.",
        ["Function", *columns],
        [
            [TABLE[f].name, *(typical(trials[f], budget) for trials in columns.values())]
            for f in TABLE
        ],
    )


def other_restarts(lab: Lab, size: Size) -> Table:
    specs = [
        f"{name},restart={way}" for way in ("particle", "coordinate") for name in ("coso", "pso")
    ]
    functions, budget = [SPHERE, ACKLEY], size.side_budget // 10
    columns = {}
    for optimum in "centred", "shifted":
        experiment = problems(optimum, size.runs)
        runs = lab.run(
            f"restarts-{optimum}", specs, functions=functions, budget=budget, **experiment
        )
        for f in functions:
            columns[f"{TABLE[f].name}, {optimum}"] = [
                typical(runs.curves(s, f), budget) for s in specs
            ]
    return Table(
        "Other readings of the restart",
        "A stray gets a new velocity too (particle), or only its stray coordinates are redrawn "
        f"(coordinate). Median evaluations to 1e-6, and the runs that get there within {budget:,}.",
        ["Solver", *columns],
        list(zip(specs, *columns.values(), strict=True)),
    )


NOTES = [
    "Both solvers run with their defaults, and with the paper's populations: 20 on Sphere, "
    "Rosenbrock and Ackley, and 40 on Rastrigin and Griewank.",
    "The paper does not say what becomes of a particle's velocity when it is restarted, and the "
    "counts depend on that. We keep it, the reading nearest to Table 2 as a whole. A new velocity "
    "(restart=particle) matches COSO's figures on Sphere, but makes PSO three times as fast as "
    "published, and faster than COSO. The readings were compared on other seeds.",
    "The text that we have lacks Figure 1, so the settings beside m0 = 5, ρ = 10 are ours. One "
    "breaks the paper's advice that ρ < 3·m0; the others vary m0.",
    "Each shifted run has its own optimum, uniform in the middle 80% of the same domain. A "
    "restarted particle keeps a velocity that throws it out again, and the more so the nearer the "
    "optimum is to a bound. So that verdict rests on our reading: see the table of the others.",
    "A run ends early within 1e-8 of the optimum, as every trial does. Its count to 1e-6 is exact.",
]

STUDY = Study(
    title="Do money and a journal make a particle swarm faster?",
    paper=PAPER,
    conduct=conduct,
    full=Size(100),
    quick=Size(4, 40_000, 20_000),
    tiny=Size(2, 400, 300),
)
