"""The second row of Table 1: 20 functions in 1000-D, which we take to be those of CEC 2010."""

import numpy as np

from ...suites.objective import Array
from ..common.findings import Claim, Findings, Plot, Table
from ..common.intervals import number, share
from ..common.lab import Lab, Runs
from ..common.plots import legend, panels
from .size import Size

ERROR, ERROR_SPREAD, BENCHMARK = 1.62e9, 1.5e8, 1.15e11  # Table 1, means over all functions
MOST = 0.9  # the functions that "make" a mean are the fewest that have this share of it

EXPLORIT, RIVAL, RANDOM = "explorit", "sep-cmaes", "random-search"
NAMES = {EXPLORIT: "Explorit", RIVAL: "sep-CMA-ES", RANDOM: "random search"}
SPECS = [EXPLORIT, f"bbob_arena.studies._separable:sep_cmaes,label={RIVAL}", RANDOM]

Errors = dict[str, Array]  # by label: the mean error on each function, from F1 on


def run(lab: Lab, size: Size) -> Runs:
    return lab.run(
        "1000-D",
        SPECS,
        suite="cec2010",
        functions=range(1, size.large_functions + 1),
        instances=[1],
        repetitions=size.large_runs,
        budget=size.large_budget,
    )


def conduct(lab: Lab, size: Size) -> Findings:
    runs, functions = run(lab, size), range(1, size.large_functions + 1)
    errors = {label: np.array([mean_error(runs, label, f) for f in functions]) for label in NAMES}
    return Findings(
        [
            as_accurate(errors),
            below_benchmark(errors),
            beats(errors, RIVAL),
            beats(errors, RANDOM),
        ],
        [table(errors), plot(errors)],
        NOTES,
    )


def mean_error(runs: Runs, label: str, function: int) -> float:
    trials = [t for t in runs.trials if (t.solver, t.function) == (label, function)]
    return float(np.mean([trial.best_delta_f for trial in trials]))


def makers(errors: Array) -> str:
    """Which functions make the mean, as in "F4 and F8 make 97% of it"."""
    if not 0 < errors.sum() < np.inf:
        return "no function stands out"
    order = np.argsort(-errors)
    shares = errors[order].cumsum() / errors.sum()
    last = int(shares.searchsorted(MOST))
    *others, final = (f"F{index + 1}" for index in order[: last + 1])
    who = f"{', '.join(others)} and {final} make" if others else f"{final} makes"
    return f"{who} {shares[last]:.0%} of it"


def as_accurate(errors: Errors) -> Claim:
    ours = errors[EXPLORIT]
    return Claim(
        "In 1000-D, its mean error over 20 functions is about 1.62e9.",
        f"{ERROR:.2e} ± {ERROR_SPREAD:.1e}",
        f"{number(ours.mean(), '.2e')}\n{makers(ours)}",
        "the mean over the functions is below ten times the published one. That the functions are "
        "those of CEC 2010 is our inference.",
        bool(ours.mean() < 10 * ERROR),
    )


def below_benchmark(errors: Errors) -> Claim:
    means = {NAMES[label]: found.mean() for label, found in errors.items()}
    return Claim(
        "That mean is below the one of the paper's benchmark.",
        f"benchmark: {BENCHMARK:.2e}",
        "\n".join(f"{name}: {number(mean, '.2e')}" for name, mean in means.items()),
        "Explorit's mean over the functions is below the benchmark's published one. The benchmark "
        "has no name, and is not rerun.",
        bool(errors[EXPLORIT].mean() < BENCHMARK),
    )


def beats(errors: Errors, other: str) -> Claim:
    wins, count = int(sum(errors[EXPLORIT] < errors[other])), len(errors[other])
    return Claim(
        f"In 1000-D, it beats {NAMES[other]} on most functions.",
        "not in the paper",
        f"on {wins} of {count}: {share(wins, count):.0%}",
        "with equal budgets, the interval of the share of functions where its error is the lower "
        "lies above 50%.",
        share(wins, count).low > 0.5,
    )


def table(errors: Errors) -> Table:
    def row(name: str, own: float, *others: float) -> list[str]:
        ratio = number(own / ERROR, ".2g")
        return [name, number(own, ".2e"), ratio, *(number(error, ".2e") for error in others)]

    rows = [row(f"F{f}", *found) for f, found in enumerate(zip(*errors.values(), strict=True), 1)]
    made = " ".join(f"For {NAMES[label]}, {makers(found)}." for label, found in errors.items())
    return Table(
        "The 1000-D row, function by function",
        f"Final errors on cec2010, which we infer to be the paper's suite. The paper gives only "
        f"the mean: {ERROR:.2e}, and {BENCHMARK:.2e} for its benchmark. Few functions decide such "
        f"a mean. {made}",
        ["Function", "Explorit", "÷ the paper's mean", NAMES[RIVAL], "Random search"],
        [*rows, row("Mean", *(found.mean() for found in errors.values()))],
    )


def plot(errors: Errors) -> Plot:
    figure, (ax,) = panels(height=3.8)
    functions = np.arange(1, len(errors[EXPLORIT]) + 1)
    for (label, found), marker in zip(errors.items(), "osx", strict=True):
        ax.plot(functions, np.maximum(found, 1e-8), marker, label=NAMES[label])
    ax.axhline(ERROR, color="k", linewidth=1, label="published mean")
    ax.axhline(BENCHMARK, color="k", linewidth=1, linestyle="--", label="its benchmark's")
    ax.set(xticks=functions, xlabel="function", ylabel="error", yscale="log")
    legend(figure)
    caption = "The errors of that table, beside the published means. A run ends at 1e-8."
    return Plot("Errors in 1000-D", caption, figure)


NOTES = [
    "Our copy of the paper has no references, so its 1000-D problems have no name. Twenty "
    "functions, an optimum of 0 and 3·10⁶ evaluations point to the large-scale suite of CEC 2010. "
    "If the paper used another, our errors say nothing about its figures.",
    "In 1000-D and on the applications, Explorit starts again whenever it starves, until its "
    "budget is spent, and the bare name means reading C. Only C runs in 1000-D. The rules were "
    "set for reading B, and we added A and C after seeing its results.",
    "The rival in 1000-D is CMA-ES with a diagonal covariance matrix (Ros and Hansen, 2008), and "
    "with restarts that double the population. We chose it for its strength at a low cost in "
    "time. To save more, a generation's samples are windows on one row of normal numbers.",
]
