"""The Explorit paper's Table 1: its synthetic row, and a stand-in for its 1000-D row."""

from dataclasses import dataclass
from math import ceil

import numpy as np

from ..postprocess.logs import Curve
from ..solvers.explorit import BUDGET, PAPER
from ..suites import gp
from ..suites.objective import Array
from ._findings import Claim, Findings, Plot, Table
from ._intervals import Interval, bootstrap, mean, share
from ._lab import Lab, Runs
from ._plots import legend, panels
from ._study import Scale, Study

EVALUATIONS, SPREAD = 48, 15  # Table 1, synthetic
ERROR, ERROR_SPREAD = 2.12e-6, 1.41e-6
RIVAL = (87, 1.29e-4)  # evaluations and error of the paper's benchmark
PEERS = ["random-search", "nelder-mead", "slsqp"]
READINGS = ["explorit,space_size=product", "explorit,income=remainder"]  # the most accurate
LARGE = 640  # dimensions
LARGE_READINGS = ["explorit", "explorit,join=P1"]


@dataclass(frozen=True)
class Size(Scale):
    draws: int = 30
    large_functions: int = 24
    large_budget: int = BUDGET // 300

    def __str__(self) -> str:
        return (
            f"{self.runs:,} runs on each of {self.draws} functions for each length scale; in "
            f"{LARGE}-D, one run of {self.large_budget:,} evaluations (the paper has 20 of "
            f"{BUDGET:,}) on each of {self.large_functions} functions"
        )


def conduct(lab: Lab, size: Size) -> Findings:
    def on_gp(part: str, solvers: list[str], budget: int, runs: int) -> Runs:
        draws = range(1, size.draws + 1)
        return lab.run(part, solvers, suite="gp", instances=draws, repetitions=runs, budget=budget)

    own = on_gp("synthetic", ["explorit"], BUDGET, size.runs)
    peers = on_gp("peers", PEERS, EVALUATIONS, ceil(size.runs / 10))
    readings = on_gp("readings", READINGS, 1000, ceil(size.runs / 10))
    synthetic = {"explorit": own} | dict.fromkeys(READINGS, readings) | dict.fromkeys(PEERS, peers)
    large = lab.run(
        "large",
        [*LARGE_READINGS, "random-search"],
        suite="bbob-largescale",
        dimensions=[LARGE],
        functions=range(1, size.large_functions + 1),
        instances=[1],
        budget=size.large_budget,
        restarts=True,
    )
    return Findings(
        [as_few(own), as_accurate(own), *UNTESTABLE, stand_in(large)],
        [table_1(synthetic), trade_off(synthetic), landscapes(), large_errors(large)],
        NOTES,
    )


def evaluations(trials: list[Curve]) -> Array:
    return np.array([trial.evaluations for trial in trials], dtype=float)


def errors(trials: list[Curve]) -> Array:
    return np.array([trial.final_error for trial in trials])


def per_draw(trials: list[Curve], values: Array) -> Array:
    """The mean over each draw's runs: the draws are what is independent."""
    return values.reshape(len({trial.instance for trial in trials}), -1).mean(axis=1)


def mean_evaluations(trials: list[Curve]) -> Interval:
    return mean(per_draw(trials, evaluations(trials)))


def mean_error(trials: list[Curve]) -> Interval:
    return bootstrap(lambda x: x.mean(-1), per_draw(trials, errors(trials)))


def title(function: int) -> str:
    return f"ℓ = {gp.LENGTH_SCALES[function]:g}"


def as_few(runs: Runs) -> Claim:
    ours = {f: mean_evaluations(runs.curves("explorit", f)) for f in gp.LENGTH_SCALES}
    low, high = EVALUATIONS - SPREAD, EVALUATIONS + SPREAD
    return Claim(
        "On 2-D functions from a Gaussian process, Explorit ends after about 48 evaluations.",
        f"{EVALUATIONS} ± {SPREAD}",
        "\n".join(f"{title(f)}: {interval:.0f}" for f, interval in ours.items()),
        f"for some length scale, the interval of the mean lies within {low} to {high}. This is "
        "weak evidence, since e_tol was chosen by this figure, on other draws.",
        any(low <= interval.low and interval.high <= high for interval in ours.values()),
    )


def as_accurate(runs: Runs) -> Claim:
    ours = {f: mean_error(runs.curves("explorit", f)) for f in gp.LENGTH_SCALES}
    return Claim(
        "It ends within about 2e-6 of the minimum, closer than the paper's benchmark.",
        f"{ERROR:.2e} ± {ERROR_SPREAD:.2e}\nbenchmark: {RIVAL[1]:.2e}",
        "\n".join(f"{title(f)}: {interval:.2g}" for f, interval in ours.items()),
        "for some length scale, the interval of the mean error lies below ten times the published.",
        any(interval.high < 10 * ERROR for interval in ours.values()),
    )


UNTESTABLE = [
    Claim(
        "In 1000-D, its mean error is far below the benchmark's.",
        "1.62e9 against 1.15e11",
        "not run",
        "the figures belong to 20 problems and a rival that are not here. See the stand-in.",
        None,
    ),
    Claim(
        "It tunes a vehicle powertrain and an image segmentation better than the benchmarks.",
        "386 and 72 evaluations, against 1,020 and 121",
        "not run",
        "they need a simulator and image sets that we cannot ship. With those, wrap each as a "
        "suite of your own, and run it with --suite FILE.py --solver explorit.",
        None,
    ),
]


def error_ratios(large: Runs) -> dict[str, Array]:
    baseline = errors(large.curves("random-search"))
    return {label: errors(large.curves(label)) / baseline for label in LARGE_READINGS}


def stand_in(large: Runs) -> Claim:
    wins = {label: share(int(sum(r < 1)), len(r)) for label, r in error_ratios(large).items()}
    return Claim(
        f"Stand-in for the 1000-D row: on bbob-largescale in {LARGE}-D, it beats random search.",
        "not in the paper",
        "\n".join(f"{label}: {rate:.0%} of functions" for label, rate in wins.items()),
        "with the defaults, the interval of the share of functions where its error is the lower "
        "lies above 50%. The second line is a reading that we find less likely.",
        wins["explorit"].low > 0.5,
    )


def table_1(synthetic: dict[str, Runs]) -> Table:
    rows = []
    for f in gp.LENGTH_SCALES:
        for label, runs in synthetic.items():
            trials = runs.curves(label, f)
            spent, final = evaluations(trials), errors(trials)
            count, near = f"{spent.mean():.0f} ± {spent.std():.0f}", np.mean(final < 10 * ERROR)
            accuracy = f"{mean_error(trials):.2g}", f"{np.median(final):.2g}", f"{near:.1%}"
            rows.append([title(f), label, len(trials), count, *accuracy])
    return Table(
        "The synthetic row (Table 1)",
        f"Below Explorit: its two most accurate readings, cut at 1,000 evaluations, and three "
        f"other solvers with {EVALUATIONS}. ± is a standard deviation over all runs.",
        ["Functions", "Solver", "Runs", "Evaluations", "Mean error", "Median", "Within 2.1e-5"],
        rows,
    )


def trade_off(synthetic: dict[str, Runs]) -> Plot:
    figure, axes = panels(1, len(gp.LENGTH_SCALES), height=3.8, sharey=True)
    for ax, f in zip(axes, gp.LENGTH_SCALES, strict=True):
        for label, runs in synthetic.items():
            trials = runs.curves(label, f)
            steps = np.unique(np.geomspace(1, evaluations(trials).max(), 100).round())
            curve = np.mean([trial.errors_at(steps) for trial in trials], axis=0)
            ax.plot(steps, np.maximum(curve, 1e-8), label=label.removeprefix("explorit,"))
        ax.errorbar(EVALUATIONS, ERROR, ERROR_SPREAD, SPREAD, "kD", label="published")
        ax.plot(*RIVAL, "ks", fillstyle="none", label="its benchmark")
        ax.set(title=title(f), xscale="log", yscale="log", xlabel="evaluations")
    axes[0].set_ylabel("mean error")
    legend(figure)
    caption = "The mean over all runs of the best error so far, beside the published figures."
    return Plot("Error against evaluations", caption, figure)


def landscapes() -> Plot:
    axis = np.linspace(0, 1, 100)
    points = np.stack(np.meshgrid(axis, axis), axis=-1).reshape(-1, 2)
    figure, axes = panels(1, len(gp.LENGTH_SCALES), height=2.9, sharey=True)
    for ax, f in zip(axes, gp.LENGTH_SCALES, strict=True):
        draw, least = gp.drawn(f, 1)
        figure.colorbar(ax.contourf(axis, axis, draw(points).reshape(100, 100) - least, 14))
        ax.set(title=title(f), aspect="equal")
    return Plot("The functions", "The error over the first draw of each length scale.", figure)


def large_errors(large: Runs) -> Plot:
    figure, (ax,) = panels(height=3.2)
    for offset, (label, ratios) in zip((-0.2, 0.2), error_ratios(large).items(), strict=True):
        functions = np.arange(1, len(ratios) + 1)
        ax.bar(functions + offset, ratios - 1, 0.4, bottom=1, label=label)
    ax.set(xticks=functions, xlabel="function", ylabel="error / random search's")
    legend(figure)
    caption = "One run of each on each function, with equal budgets. Below 1, Explorit is better."
    return Plot(f"Stand-in: bbob-largescale in {LARGE}-D", caption, figure)


NOTES = [
    "The paper gives neither the kernel of its Gaussian processes nor their scale, and an error "
    "depends on both. We draw from a squared-exponential kernel of variance 1 on the unit square, "
    "with three length scales ℓ, and let a claim hold if it does for any of them.",
    "Algorithm 1 is damaged in the text that we have, and leaves much open. We compared readings "
    "on draws 101-160, and none comes within a factor of 100 of the published error. So the "
    "verdict is on our readings: the authors' own program may differ from all of them.",
    "Explorit stops by itself. In the stand-in it is started again until the budget is spent. With "
    "the defaults, half of all new cells join P2, and the leaps from those crowd out exploitation. "
    "With join=P1 far fewer join; that reading was picked on a sphere of our own.",
]

STUDY = Study(
    title="Does Explorit find a minimum in 48 evaluations?",
    paper=PAPER,
    conduct=conduct,
    full=Size(20),
    quick=Size(2, 10, 5, 1000),
    tiny=Size(1, 2, 1, 50),
)
