"""The EAMD paper's experiment: all of bbob at its budgets, against its rivals' archived results."""

from dataclasses import dataclass
from itertools import chain, count, islice

import numpy as np

from ..postprocess.read.curve import Curve
from ..postprocess.render.styles import BASELINE, COLOURS, REFERENCE
from ..postprocess.stats import measures
from ..solvers import eamd
from ..suites.coco.single import FUNCTIONS, SUITES
from ..suites.objective import Array
from ._eamd_rivals import BEST, CREDIT, SOLVED, TARGETS, UNTABULATED, horizons
from .common.findings import Claim, Findings, Plot, Table, under_readings
from .common.intervals import Interval, bootstrap, difference
from .common.lab import Lab, Runs
from .common.plots import legend, panels
from .common.study import Scale, Study

BBOB = SUITES["bbob"].info
SHORTEST_RIVAL = 50_000  # times D: the budget of the GAs and the hill climber
LEVEL = 0.05  # a share of the targets by which EAMD may trail, and still count as level
DEFAULT = f"group_size={eamd.GROUP_SIZE},shrink={eamd.SHRINK}"
QUICKER = "group_size=20,shrink=0.5"  # a reading whose schedule fits the rivals' budget in 40-D
FAMILIES = {  # of rivals, by the start of their names
    "GA and cellular GAs": (("GA", "CGA"), COLOURS[2]),
    "hill climber": (("HILL",), COLOURS[4]),
    "NSGA-II variants": (("U-", "P-"), COLOURS[3]),
    "PRCGA": (("PRCGA",), COLOURS[1]),
    "random search": (("RANDOM",), BASELINE.colour),
    BEST: ((BEST,), REFERENCE.colour),
}


@dataclass(frozen=True)
class Size(Scale):
    dimensions: tuple[int, ...] = BBOB.dimensions

    def __str__(self) -> str:
        listed = ", ".join(map(str, self.dimensions))
        return f"{self.runs:,} instances of 24 functions at the paper's budgets, for D = {listed}"


@dataclass(frozen=True)
class Pairs:
    """EAMD in one dimension, with a row for each (function, target) and a column for each run."""

    dimension: int
    spent: Array  # evaluations, up to the target or the end of the run
    reached: Array  # 1 or 0

    @classmethod
    def of(cls, trials: dict[int, list[Curve]], dimension: int) -> "Pairs":
        spent, reached = [], []
        for function, runs in trials.items():
            targets = [t for t in TARGETS if t not in UNTABULATED.get((function, dimension), ())]
            times = measures.runtimes(runs, targets).T
            spent.append(np.minimum(times, [run.evaluations for run in runs]))
            reached.append(np.isfinite(times).astype(float))
        return cls(dimension, np.concatenate(spent), np.concatenate(reached))

    def ours(self, horizon: float) -> Interval:
        """The share of pairs whose ERT is within the horizon."""

        def solved(spent: Array, reached: Array) -> Array:
            return np.mean(spent.sum(-1) / reached.sum(-1) <= horizon, axis=0)

        return bootstrap(solved, self.spent, self.reached, paired=True)

    def theirs(self, horizon: float) -> dict[str, float]:
        """That share for each rival, and for best 2009."""
        column = horizons(self.dimension).index(horizon)
        return {name: n[column] / len(self.spent) for name, n in SOLVED[self.dimension].items()}

    def strongest_rival(self, horizon: float) -> tuple[str, float]:
        rivals = {name: share for name, share in self.theirs(horizon).items() if name != BEST}
        return max(rivals.items(), key=lambda rival: rival[1])

    def lead(self, horizon: float, share: float) -> Interval:
        """Ours less a quoted share. That has no interval, so it is given one as wide as ours."""
        ours = self.ours(horizon)
        half = (ours.high - ours.low) / 2
        return difference(ours, Interval(share, share - half, share + half))


def conduct(lab: Lab, size: Size) -> Findings:
    instances = list(islice(chain(BBOB.instances, count(max(BBOB.instances) + 1)), size.runs))
    experiment = {"instances": instances, "engine": "fast"}
    runs = lab.run("bbob", ["eamd"], dimensions=size.dimensions, budget="paper", **experiment)
    results = [Pairs.of(by_function(runs, d), d) for d in size.dimensions]

    claims = []
    for pairs in results:
        d = pairs.dimension
        claims.append(ahead(pairs))
        if d == 40:
            spec = f"eamd,{QUICKER},pace=paper,label=eamd"
            more = lab.run(
                "quicker", [spec], dimensions=[d], budget=SHORTEST_RIVAL * d, **experiment
            )
            quickly = Pairs.of(by_function(more, d), d)
            for default, quicker in zip(level(pairs), level(quickly), strict=True):
                claims.append(under_readings({DEFAULT: default, QUICKER: quicker}))
        elif SHORTEST_RIVAL * d < eamd.paper_budget(d):
            claims += level(pairs)
    return Findings(
        [*claims, *unarchived(size), behind_best(results)],
        [distributions(results), standings(results), unlimited(results), scaling(runs, size)],
        NOTES,
    )


def by_function(runs: Runs, dimension: int) -> dict[int, list[Curve]]:
    return {function: runs.curves("eamd", function, dimension) for function in FUNCTIONS}


def against_strongest(pairs: Pairs, horizon: int) -> tuple[str, str, Interval]:
    """The strongest rival's figure and ours, in words, and our lead."""
    name, share = pairs.strongest_rival(horizon)
    lead = pairs.lead(horizon, share)
    ours = f"{pairs.ours(horizon).value:.1%}, lead {lead:+.1%}"
    return f"{name}: {share:.1%} within {horizon:,}", ours, lead


def ahead(pairs: Pairs) -> Claim:
    published, ours, lead = against_strongest(pairs, eamd.paper_budget(pairs.dimension))
    return Claim(
        f"In {pairs.dimension}-D, EAMD is ahead of its {len(SOLVED[pairs.dimension]) - 1} rivals.",
        published,
        ours,
        "in the share of targets solved within EAMD's budget, the interval of its lead over the "
        "strongest rival lies above 0.",
        lead.low > 0,
    )


def level(pairs: Pairs) -> tuple[Claim, Claim]:
    """One interval, judged by our first rule and by our second."""
    published, ours, lead = against_strongest(pairs, SHORTEST_RIVAL * pairs.dimension)
    first = Claim(
        f"In {pairs.dimension}-D, it is at least level with them within their smaller budget.",
        published,
        ours,
        "in the share of targets solved within the shortest rival's budget, the interval of its "
        f"lead over the strongest rival lies above −{LEVEL:.0%}. The paper makes no such test. "
        "This is the rule that we set first.",
        lead.low > -LEVEL,
    )
    second = Claim(
        f"In {pairs.dimension}-D, it is not clearly behind them within their smaller budget.",
        published,
        ours,
        "the same interval reaches 0. This second rule is lenient where the interval is wide, as "
        "with few runs, and we chose it after seeing the result.",
        lead.high >= 0,
    )
    return first, second


def unarchived(size: Size) -> list[Claim]:
    everyone = SOLVED[2]
    return [
        Claim(
            f"In {d}-D, it is ahead of {names} too.", "–", "–", "they have no archived runs.", None
        )
        for d in size.dimensions
        if (names := ", ".join(name for name in everyone if name not in SOLVED[d]))
    ]


def behind_best(results: list[Pairs]) -> Claim:
    published, ours, leads = [], [], []
    for pairs in results:
        budget = eamd.paper_budget(pairs.dimension)
        best = pairs.theirs(budget)[BEST]
        leads.append(pairs.lead(budget, best))
        published.append(f"{pairs.dimension}-D: {best:.1%}")
        ours.append(f"{pairs.ours(budget).value:.1%}, lead {leads[-1]:+.1%}")
    return Claim(
        "In every dimension, EAMD is behind best 2009.",
        "\n".join(published),
        "\n".join(ours),
        "in the share of targets solved within EAMD's budget, the interval of its lead lies below "
        "0 in every dimension.",
        all(lead.high < 0 for lead in leads),
    )


def distributions(results: list[Pairs]) -> Plot:
    columns = min(len(results), 3)
    figure, axes = panels(len(results) // columns, columns, sharex=True, sharey=True)
    for ax, pairs in zip(axes, results, strict=True):
        d, marks = pairs.dimension, np.unique(horizons(pairs.dimension)[:-1])
        for family, (starts, colour) in FAMILIES.items():
            for name in filter(lambda name: name.startswith(starts), SOLVED[d]):
                shares = [100 * pairs.theirs(mark)[name] for mark in marks]
                ax.plot(marks / d, shares, ".-", color=colour, linewidth=1, label=family)
        with np.errstate(divide="ignore"):
            ert = np.sort(pairs.spent.sum(1) / pairs.reached.sum(1))
        grid = np.geomspace(100 * d, marks[-1], 200)
        solved = 100 * ert.searchsorted(grid, "right") / len(ert)
        ax.plot(grid / d, solved, color=COLOURS[0], linewidth=2.6, label="EAMD (our runs)")
        ax.axvline(eamd.paper_budget(d) / d, color=BASELINE.colour, linestyle=":", linewidth=1)
        ax.set(title=f"{d}-D", xscale="log", ylim=(0, 102))
    for ax in axes[::columns]:
        ax.set_ylabel("targets solved, %")
    for ax in axes[-columns:]:
        ax.set_xlabel("evaluations / D")
    legend(figure)
    caption = (
        "In place of the paper's runtime distributions. The dots are the rivals' archived "
        "figures, joined by straight lines. The dotted line is EAMD's budget."
    )
    return Plot("Targets solved, by the evaluations allowed", caption, figure)


def standings(results: list[Pairs]) -> Table:
    budgets = [eamd.paper_budget(pairs.dimension) for pairs in results]
    columns = [
        {"EAMD (our runs)": pairs.ours(budget).value, **pairs.theirs(budget)}
        for pairs, budget in zip(results, budgets, strict=True)
    ]
    names = sorted(columns[0], key=lambda name: -columns[0][name])
    return Table(
        "Targets solved within EAMD's budget",
        "A dash marks a dimension with no archived runs.",
        ["Algorithm", *(f"{pairs.dimension}-D" for pairs in results)],
        [[name, *(f"{c[name]:.1%}" if name in c else "–" for c in columns)] for name in names],
    )


def unlimited(results: list[Pairs]) -> Table:
    rows = []
    for pairs in results:
        ever = horizons(pairs.dimension)[-1]
        name, share = pairs.strongest_rival(ever)
        rows.append([f"{pairs.dimension}-D", f"{pairs.ours(ever).value:.1%}", f"{share:.1%}", name])
    return Table(
        "Targets that any run reached",
        "Each algorithm at its own budget, however large. This favours the rivals that ran longer "
        "than EAMD, so no verdict rests on it.",
        ["Dimension", "EAMD (our runs)", "Strongest rival", "Its name"],
        rows,
    )


def scaling(runs: Runs, size: Size) -> Plot:
    figure, axes = panels(4, 6, height=1.55, sharex=True, sharey=True)
    targets, dimensions = (1e1, 1e-1, 1e-3, 1e-7), np.array(size.dimensions)
    for ax, function in zip(axes, FUNCTIONS, strict=True):
        ert = np.array(
            [measures.ert(runs.curves("eamd", function, d), targets) for d in dimensions]
        )
        ax.set(xscale="log", yscale="log", xlim=(1.6, 50), ylim=(0.3, 1e7))
        for target, row in zip(targets, ert.T, strict=True):
            ax.plot(dimensions, row / dimensions, ".-", linewidth=1.2, label=f"Δf = {target:g}")
        title = f"f{function} {FUNCTIONS[function]}".replace("conditioned", "cond.")
        ax.set_title(title, fontsize=7.5, fontweight="normal")
        ax.set_xticks([2, 5, 10, 20, 40], ["2", "5", "10", "20", "40"])
        ax.minorticks_off()
    figure.supylabel("ERT / D", fontsize="medium")
    legend(figure)
    caption = "Against the dimension. A point is missing where no run reached the target."
    return Plot("EAMD's expected running time on each function", caption, figure)


NOTES = [
    "A target counts as solved within a number of evaluations if its expected running time "
    "(ERT) is no more than that. There are seven targets, from 10 to 1e-7, on each of the 24 "
    "functions. In 40-D the archive's tables lack four of f20, so these are left out for all.",
    "The paper took its rivals' results from COCO's archive. The published figures here are "
    f"counted from the COCO team's tables of them (numbbo/ppdata-archive). {CREDIT}",
    "Budgets differ. Up to 10-D, every rival ran at least as long as EAMD. In 20-D and 40-D "
    "EAMD runs longer than the GAs' 50,000·D, so a second claim tests it within that. An ERT "
    "includes unsuccessful runs at their full length, which counts against whoever ran longer.",
    "Our intervals come from resampling the instances. The rivals ran on the instances of "
    "their years, and their figures are taken to be as uncertain as ours.",
    "The paper gives neither the window's shrink factor nor the size of a group. We use the "
    f"solver's defaults, {eamd.SHRINK} and {eamd.GROUP_SIZE}, which suit the paper's budgets. "
    "In 40-D their window is still wide when the rivals' budget ends, so that claim is also "
    f"tested with {QUICKER}. No run is paced: all have the paper's 30·D individuals.",
]


STUDY = Study(
    title="Is EAMD ahead of its rivals in every dimension?",
    paper=eamd.fmin.paper,
    conduct=conduct,
    full=Size(15),
    quick=Size(3, (2, 3, 5)),
    tiny=Size(1, (2,)),
)
