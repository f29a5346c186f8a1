"""The COSO paper's experiment: COSO against plain PSO on five functions (Table 2, Figure 1)."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..postprocess.read.curve import Curve
from ..postprocess.render.styles import COLOURS
from ..postprocess.stats.measures import runtimes
from ..solvers.common.swarm import BUDGET, PAPER
from ..suites.classic import CENTRED, TABLE
from ..suites.logs.logger import PRECISION
from ..suites.objective import Array
from .common.findings import Claim, Findings, Plot, Table, under_readings
from .common.intervals import Interval, bootstrap, difference, mean, share, superiority
from .common.lab import Lab
from .common.plots import legend, panels
from .common.study import Scale, Study

CONVERGED = 1e-6
POPULATIONS = {1: 20, 2: 20, 3: 20, 4: 40, 5: 40}  # by function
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
OTHER_SETTINGS = [(5, 25), (2, 4), (10, 20), (20, 40)]
LEEWAY = 1.25
# The values of the solvers' option `restart` under which every claim is tested.
READINGS = {"axis": "restart=axis, the default", "position": "restart=position, the literal rule"}

Trials = dict[str, dict[int, list[Curve]]]  # by solver and function
Tuning = dict[tuple[int, int], list[Curve]]  # by m0 and ρ


@dataclass(frozen=True)
class Size(Scale):
    budget: int = BUDGET
    side_budget: int = 500_000  # on Rosenbrock, for what the paper gives no budget for

    @property
    def shifted_budgets(self) -> dict[int, int]:
        """By function. Rosenbrock takes far longer than the others."""
        return {f: self.side_budget // (1 if f == ROSENBROCK else 5) for f in TABLE}

    def __str__(self) -> str:
        return (
            f"{self.runs:,} runs of up to {self.budget:,} evaluations "
            f"({self.side_budget:,} at most for Figure 1 and with a shifted optimum)"
        )


def conduct(lab: Lab, size: Size) -> Findings:
    centred = compare(lab, "centred", size.runs, dict.fromkeys(TABLE, size.budget))
    shifted = compare(lab, "shifted", size.runs, size.shifted_budgets)
    tuning = tune(lab, size, centred)

    def with_each_rule(test: Callable[[str], Claim]) -> Claim:
        return under_readings({name: test(rule) for rule, name in READINGS.items()})

    return Findings(
        [
            with_each_rule(lambda rule: same_averages("COSO", centred[rule], size.budget)),
            with_each_rule(lambda rule: same_averages("PSO", centred[rule], size.budget)),
            with_each_rule(lambda rule: faster(centred[rule])),
            with_each_rule(lambda rule: more_often(centred[rule])),
            with_each_rule(lambda rule: well_chosen(tuning[rule], size.side_budget)),
            with_each_rule(
                lambda rule: survives(centred[rule], shifted[rule], size.shifted_budgets)
            ),
        ],
        [
            table_2(centred, size.budget),
            *(convergence(rule, centred[rule], shifted[rule], size) for rule in READINGS),
            figure_1(tuning, size.side_budget),
            shift_table(centred, shifted, size.shifted_budgets),
            other_restarts(lab, size),
        ],
        NOTES,
    )


def problems(optimum: str, runs: int) -> dict[str, Any]:
    if optimum == "centred":
        return {"suite": "classic", "instances": [CENTRED], "repetitions": runs}
    return {"suite": "classic", "instances": range(CENTRED + 1, CENTRED + 1 + runs)}


def compare(lab: Lab, optimum: str, runs: int, budgets: dict[int, int]) -> dict[str, Trials]:
    """COSO and PSO on every function, by restart rule."""
    alike = defaultdict(list)
    for function, budget in budgets.items():
        alike[POPULATIONS[function], budget].append(function)

    found: dict[str, Trials] = {rule: {name: {} for name in TABLE_2} for rule in READINGS}
    labels = {(rule, name): f"{name}-{rule}" for rule in READINGS for name in TABLE_2}
    for (n, budget), functions in alike.items():
        specs = [
            f"{name.lower()},population={n},restart={rule},label={label}"
            for (rule, name), label in labels.items()
        ]
        part = "-".join([optimum, *(TABLE[f].name.lower() for f in functions)])
        done = lab.run(part, specs, functions=functions, budget=budget, **problems(optimum, runs))
        for (rule, name), label in labels.items():
            found[rule][name] |= {f: done.curves(label, f) for f in functions}
    return found


def tune(lab: Lab, size: Size, centred: dict[str, Trials]) -> dict[str, Tuning]:
    """Figure 1's runs, by restart rule. Those of the chosen setting are Table 2's."""
    specs = {
        (rule, (m0, rho)): f"coso,restart={rule},initial_money={m0},threshold={rho}"
        for rule in READINGS
        for m0, rho in OTHER_SETTINGS
    }
    runs = lab.run(
        "settings",
        list(specs.values()),
        functions=[ROSENBROCK],
        budget=size.side_budget,
        **problems("centred", size.runs),
    )
    tuning = {rule: {CHOSEN: centred[rule]["COSO"][ROSENBROCK]} for rule in READINGS}
    for (rule, setting), spec in specs.items():
        tuning[rule][setting] = runs.curves(spec)
    return tuning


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


def same_averages(name: str, centred: Trials, budget: int) -> Claim:
    trials = centred[name]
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


def lead(trials: Trials, function: int, budget: float = inf) -> Interval:
    """The chance that a run of COSO converges before a run of PSO."""
    coso, pso = (times(trials[name][function], budget) for name in ("COSO", "PSO"))
    return superiority(coso, pso)


def faster(centred: Trials) -> Claim:
    leads = {f: lead(centred, f) for f in TABLE}
    return Claim(
        "COSO generally converges faster than PSO.",
        "ahead on all five functions (Table 2)",
        by_function({f: f"COSO is first in {chance:.0%}" for f, chance in leads.items()}),
        "on three functions or more, the interval of the chance that a run of COSO converges "
        "before a run of PSO lies above 50%. Two runs that fail count half each.",
        sum(chance.low > 0.5 for chance in leads.values()) >= 3,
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

    chosen = times(tuning[CHOSEN], budget)
    ratios = {
        setting: bootstrap(lambda x, y: ert(x) / ert(y), chosen, times(trials, budget))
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


def within(budgets: dict[int, int]) -> str:
    return f"within {budgets[SPHERE]:,} evaluations ({budgets[ROSENBROCK]:,} on Rosenbrock)"


def survives(centred: Trials, shifted: Trials, budgets: dict[int, int]) -> Claim:
    before = {f: lead(centred, f, budgets[f]) for f in TABLE}
    after = {f: lead(shifted, f, budgets[f]) for f in TABLE}
    ahead = [f for f in TABLE if before[f].low > 0.5]

    def outcome(f: int) -> str:
        if any(converged(trials[f]) for trials in shifted.values()):
            return f"{after[f]:.0%}"
        return "no run of either converges"

    return Claim(
        "Where COSO leads, the lead survives a shifted optimum.",
        "not in the paper",
        by_function({f: f"{before[f]:.0%} → {outcome(f)}" for f in ahead or TABLE}),
        "wherever the interval of COSO's chance to converge first lies above 50% on the paper's "
        f"function, it does so on the shifted ones, both {within(budgets)}. If COSO has no such "
        "lead, there is nothing to test.",
        all(after[f].low > 0.5 for f in ahead) if ahead else None,
    )


def errors_at(trials: list[Curve], steps: Array) -> Array:
    return np.maximum([trial.errors_at(steps) for trial in trials], PRECISION)


def mean_curve_time(trials: list[Curve]) -> float:
    """When the error, averaged over the runs, reaches 1e-6: the other reading of "Avg"."""
    steps = np.unique(np.concatenate([trial.steps for trial in trials]))
    return float(steps[errors_at(trials, steps).mean(0) <= CONVERGED].min(initial=inf))


def table_2(centred: dict[str, Trials], budget: int) -> Table:
    rows = [
        [
            TABLE[f].name,
            f"{name}, {rule}",
            count(TABLE_2[name][f][0], BUDGET),
            average(centred[rule][name][f], budget),
            count(mean_curve_time(centred[rule][name][f]), budget),
            count(TABLE_2[name][f][1], BUDGET),
            count(times(centred[rule][name][f]).min(), budget),
        ]
        for f in TABLE
        for name in TABLE_2
        for rule in READINGS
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


def convergence(rule: str, centred: Trials, shifted: Trials, size: Size) -> Plot:
    figure, axes = panels(2, len(TABLE), height=2.5, sharex=True, sharey=True)
    for f, top, bottom in zip(TABLE, axes[: len(TABLE)], axes[len(TABLE) :], strict=True):
        for name, colour in zip(TABLE_2, COLOURS, strict=False):
            draw(top, centred[name][f], size.budget, name, colour)
            draw(bottom, shifted[name][f], size.shifted_budgets[f], name, colour)
            top.plot(TABLE_2[name][f][0], CONVERGED, "D", color=colour, label=f"{name}, published")
        top.set_title(TABLE[f].name)
        bottom.set_xlabel("evaluations")
    axes[0].set_ylabel("error, centred")
    axes[len(TABLE)].set_ylabel("error, shifted")
    legend(figure)
    caption = "The mean of the best error so far. A band spans the best run and the worst."
    return Plot(f"Convergence with {READINGS[rule]}", caption, figure)


def figure_1(tuning: dict[str, Tuning], budget: int) -> Plot:
    figure, axes = panels(len(tuning), 2, height=3, sharex=True, sharey=True)
    steps = np.linspace(20, budget, 200)
    for rule, left, right in zip(tuning, axes[::2], axes[1::2], strict=True):
        for setting, trials in tuning[rule].items():
            errors = errors_at(trials, steps)
            left.plot(steps / 1000, errors.mean(0), label=title(setting))
            right.plot(steps / 1000, np.median(errors, 0))
        left.set(title=f"Mean error, restart={rule}", yscale="log")
        right.set(title=f"Median error, restart={rule}")
    for ax in axes[-2:]:
        ax.set_xlabel("thousands of evaluations")
    legend(figure)
    caption = "COSO on Rosenbrock. A single run that is trapped holds the mean up."
    return Plot("Settings of m0 and ρ (Figure 1)", caption, figure)


def typical(trials: list[Curve], budget: int) -> str:
    return f"{count(np.median(times(trials, budget)), budget)} ({converged(trials, budget)})"


def shift_table(
    centred: dict[str, Trials], shifted: dict[str, Trials], budgets: dict[int, int]
) -> Table:
    placed = {"centred": centred, "shifted": shifted}
    columns = [(name, where) for name in TABLE_2 for where in placed]
    rows = [
        [
            f"{TABLE[f].name}, {rule}",
            *(typical(placed[where][rule][name][f], budgets[f]) for name, where in columns),
        ]
        for f in TABLE
        for rule in READINGS
    ]
    return Table(
        "The optimum moved",
        f"Median evaluations to 1e-6, and the runs that get there {within(budgets)}.",
        ["Function and restart rule", *map(", ".join, columns)],
        rows,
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
        "The whole position and velocity are redrawn (particle), or only the stray coordinates of "
        "the position (coordinate). Median evaluations to 1e-6, and the runs that get there "
        f"within {budget:,}.",
        ["Solver", *columns],
        list(zip(specs, *columns.values(), strict=True)),
    )


NOTES = [
    "Both solvers take the paper's parameters and populations: 20 on Sphere, Rosenbrock and "
    "Ackley, and 40 on Rastrigin and Griewank.",
    "The paper restarts the position of a particle that leaves the domain, and does not say what "
    "becomes of its velocity. The literal rule (restart=position) redraws the whole position and "
    "keeps the velocity. That throws the particle out again, the more so the nearer the optimum "
    "is to a bound. Our default (restart=axis) redraws position and velocity, but only on the "
    "axes along which the particle has left. Every claim is tested under both.",
    "The text that we have lacks Figure 1, so the settings beside m0 = 5, ρ = 10 are ours. One "
    "breaks the paper's advice that ρ < 3·m0; the others vary m0.",
    "Each shifted run has its own optimum, uniform in the middle 80% of the same domain.",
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
