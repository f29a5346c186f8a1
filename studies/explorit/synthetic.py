"""The first row of Table 1: 2-D functions from a Gaussian process."""

from math import ceil

import numpy as np

from ...postprocess.read.curve import Curve
from ...solvers.explorit import BUDGET
from ...suites import gp
from ...suites.objective import Array
from ..common.findings import Claim, Findings, Plot, Table, under_readings
from ..common.intervals import Interval, bootstrap, mean
from ..common.lab import Lab, Runs
from ..common.plots import legend, panels
from .size import Size

EVALUATIONS, SPREAD = 48, 15  # Table 1, synthetic
ERROR, ERROR_SPREAD = 2.12e-6, 1.41e-6
RIVAL = (87, 1.29e-4)  # evaluations and error of the paper's benchmark
PEERS = ["random-search", "nelder-mead", "slsqp"]
NEAR = 10 * ERROR  # an error below this counts as the published one

READINGS = ("C", "B", "A")  # the default first; these are their labels too
FITTED = "B-fitted"
SPECS = {name: f"explorit,reading={name}" for name in READINGS}
SPECS[FITTED] = "explorit,reading=B,energy_tolerance=0.01"
NAMES = {name: f"reading {name}" for name in READINGS} | {FITTED: "reading B with e_tol = 0.01"}


def conduct(lab: Lab, size: Size) -> Findings:
    def on_gp(part: str, solvers: list[str], budget: int, runs: int) -> Runs:
        draws = range(1, size.draws + 1)
        return lab.run(part, solvers, suite="gp", instances=draws, repetitions=runs, budget=budget)

    specs = {label: f"{spec},restarts=false,label={label}" for label, spec in SPECS.items()}
    own = on_gp("synthetic", list(specs.values()), BUDGET, size.runs)
    peers = on_gp("peers", PEERS, EVALUATIONS, ceil(size.runs / 10))
    synthetic = dict.fromkeys(SPECS, own) | dict.fromkeys(PEERS, peers)
    return Findings(
        [
            under_readings({NAMES[label]: as_few(own, label) for label in SPECS}),
            under_readings({NAMES[label]: as_accurate(own, label) for label in READINGS}),
            under_readings({NAMES[label]: both_at_once(own, label) for label in READINGS}),
        ],
        [table_1(synthetic), trade_off(synthetic), landscapes()],
        NOTES,
    )


def evaluations(trials: list[Curve]) -> Array:
    return np.array([trial.evaluations for trial in trials], dtype=float)


def errors(trials: list[Curve]) -> Array:
    return np.array([trial.final_error for trial in trials])


def by_draw(trials: list[Curve], values: Array) -> Array:
    """A column for each draw, with its runs: the draws are what is independent."""
    return values.reshape(len({trial.instance for trial in trials}), -1).T


def mean_evaluations(trials: list[Curve]) -> Interval:
    return mean(by_draw(trials, evaluations(trials)).mean(axis=0))


def mean_error(trials: list[Curve]) -> Interval:
    return bootstrap(lambda x: x.mean(axis=(0, -1)), by_draw(trials, errors(trials)))


def median_error(trials: list[Curve], within: int = BUDGET) -> Interval:
    reached = np.array([trial.errors_at(within) for trial in trials])
    return bootstrap(lambda x: np.median(x, axis=(0, -1)), by_draw(trials, reached))


def title(function: int) -> str:
    return f"ℓ = {gp.LENGTH_SCALES[function]:g}"


def as_few(runs: Runs, label: str) -> Claim:
    ours = {f: mean_evaluations(runs.curves(label, f)) for f in gp.LENGTH_SCALES}
    low, high = EVALUATIONS - SPREAD, EVALUATIONS + SPREAD
    return Claim(
        "On 2-D functions from a Gaussian process, Explorit ends after about 48 evaluations.",
        f"{EVALUATIONS} ± {SPREAD}",
        "\n".join(f"{title(f)}: {interval:,.0f}" for f, interval in ours.items()),
        f"for some length scale, the interval of the mean lies within {low} to {high}. A match is "
        "no evidence: e_tol is illegible, and we chose it and the reading by this figure.",
        any(low <= interval.low and interval.high <= high for interval in ours.values()),
        fitted=True,
    )


def as_accurate(runs: Runs, label: str) -> Claim:
    trials = {f: runs.curves(label, f) for f in gp.LENGTH_SCALES}
    medians = {f: median_error(trials[f]) for f in trials}
    return Claim(
        "It ends within about 2e-6 of the minimum.",
        f"mean {ERROR:.2e} ± {ERROR_SPREAD:.2e}\nbenchmark: {RIVAL[1]:.2e}",
        "\n".join(
            f"{title(f)}: median {medians[f]:.2g}, mean {errors(trials[f]).mean():.2g}"
            for f in trials
        ),
        "for some length scale, the interval of the median error lies below ten times the "
        "published mean. This is lenient: one run in a wrong basin decides a mean, and how often "
        "that happens depends on functions that the paper does not specify.",
        any(interval.high < NEAR for interval in medians.values()),
    )


def both_at_once(runs: Runs, label: str) -> Claim:
    most = EVALUATIONS + SPREAD
    ours = {f: median_error(runs.curves(label, f), most) for f in gp.LENGTH_SCALES}
    return Claim(
        "It has that accuracy within that count of evaluations.",
        f"{ERROR:.2e} after {EVALUATIONS} ± {SPREAD}",
        "\n".join(f"{title(f)}: median {interval:.2g}" for f, interval in ours.items()),
        f"for some length scale, the interval of the median error after {most} evaluations lies "
        "below ten times the published mean.",
        any(interval.high < NEAR for interval in ours.values()),
    )


def table_1(synthetic: dict[str, Runs]) -> Table:
    rows = []
    for f in gp.LENGTH_SCALES:
        for label, runs in synthetic.items():
            trials = runs.curves(label, f)
            spent, final = evaluations(trials), errors(trials)
            count, near = f"{spent.mean():.0f} ± {spent.std():.0f}", np.mean(final < NEAR)
            accuracy = f"{mean_error(trials):.2g}", f"{np.median(final):.2g}", f"{near:.1%}"
            rows.append([title(f), NAMES.get(label, label), len(trials), count, *accuracy])
    return Table(
        "The synthetic row (Table 1)",
        f"Explorit ends by itself, or at an error of 1e-8. The three other solvers get "
        f"{EVALUATIONS} evaluations. ± is a standard deviation over all runs.",
        ["Functions", "Solver", "Runs", "Evaluations", "Mean error", "Median", "Within 2.1e-5"],
        rows,
    )


def trade_off(synthetic: dict[str, Runs]) -> Plot:
    figure, axes = panels(1, len(gp.LENGTH_SCALES), height=3.8, sharey=True)
    for ax, f in zip(axes, gp.LENGTH_SCALES, strict=True):
        for label, runs in synthetic.items():
            trials = runs.curves(label, f)
            steps = np.unique(np.geomspace(1, evaluations(trials).max(), 100).round())
            curve = np.median([trial.errors_at(steps) for trial in trials], axis=0)
            ax.plot(steps, np.maximum(curve, 1e-8), label=NAMES.get(label, label))
        ax.errorbar(EVALUATIONS, ERROR, ERROR_SPREAD, SPREAD, "kD", label="published")
        ax.plot(*RIVAL, "ks", fillstyle="none", label="its benchmark")
        ax.set(title=title(f), xscale="log", yscale="log", xlabel="evaluations")
    axes[0].set_ylabel("error")
    legend(figure)
    caption = "The median over all runs of the best error so far, beside the published means."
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


NOTES = [
    "The paper gives neither the kernel of its Gaussian processes nor their scale, and an error "
    "depends on both. We draw from a squared-exponential kernel of variance 1 on the unit square, "
    "with three length scales ℓ, and let a claim hold if it does for any of them.",
    "Algorithm 1 is damaged in the text that we have, and leaves much open. In readings A and B, "
    "the valuable and the potential cells stay where they are while their moves are made. B comes "
    "near the published count, and A is far more accurate but takes far longer. We searched 2,592 "
    "such readings on other draws, and none has both. Reading C, the default, is a coordinate "
    "search from one cell, in which the paper's two sets are one and its quantile does nothing. "
    "It is the default for its results on bbob, and not for its match with the paper. The "
    "authors' own program may differ from all of them.",
]
