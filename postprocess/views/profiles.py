"""A collection's data profiles (Moré and Wild, 2009) and performance profiles (Dolan and Moré)."""

from collections.abc import Iterator, Sequence
from itertools import count, takewhile
from math import log2, log10
from operator import attrgetter

from ...driver.account.caveats import SCORES
from ..comparison.lineup import Lineup, ProblemSet
from ..comparison.memo import kept
from ..comparison.values import any_feasible
from ..render.latex.markup import dagger, power, share
from ..render.latex.tabular import Headed, Row, Tabular
from ..render.plot import Axis, Plot, Series, Stroke
from ..render.table import table_of
from ..stats import profiles
from ..stats.profiles import TOLERANCES, DataProfile, PerformanceProfile, Race
from ..words import power as plain_power
from .view import Context, Drawing, TableFile, View
from .wording import note_of

RATIOS = 1, 2, 4, 8, 16  # at which a table reads a performance profile
PASSING = (
    r"A run passes once $f(x_0) - f \ge (1 - \tau)(f(x_0) - f_L)$, "
    "where $f_L$ is the best value that any run found. $x_0$ is the initial solution; where "
    "that is infeasible or optimal, a typical value stands in, or else the easiest target."
)
ORDINATE = Axis("Share of runs that pass", limits=(-0.02, 1.02), shares=True)

Corners = Sequence[DataProfile | PerformanceProfile]


@kept
def data_profiles(lineup: Lineup) -> list[DataProfile]:
    return list(profiles.data_profiles(_races(lineup)))


@kept
def performance_profiles(lineup: Lineup) -> list[PerformanceProfile]:
    return list(profiles.performance_profiles(_races(lineup)))


def _races(lineup: Lineup) -> list[Race]:
    assert lineup.overall
    entrants = lineup.entrants(lineup.overall)
    return [
        Race(
            dimension=cell[1],
            budget=lineup.budgets[cell[1]],
            starts=(lineup.gauges[cell].initial, lineup.gauges[cell].typical),
            runs={s: sorted(own[cell], key=attrgetter("instance")) for s, own in entrants.items()},
        )
        for cell in lineup.overall.cells
    ]


def _steps(corners: Corners, tolerance: float) -> dict[str, list[tuple[float, float]]]:
    """By solver, where its step function rises, and to what."""
    steps: dict[str, list[tuple[float, float]]] = {}
    for own_tolerance, label, at, height in corners:
        if own_tolerance == tolerance:
            steps.setdefault(label, []).append((at, height))
    return steps


def _series(steps: dict[str, list[tuple[float, float]]], first: float) -> list[Series]:
    return [
        Series(label, [max(at, first) for at, _ in own], [y for _, y in own], Stroke.STEPS)
        for label, own in steps.items()
    ]


def data_plot(lineup: Lineup, tolerance: float) -> Plot:
    """On a logarithmic axis, since solvers' needs differ by decades."""
    steps = _steps(data_profiles(lineup), tolerance)
    places = [at for own in steps.values() for at, _ in own if at]
    first, end = min(1, *places), max(places)
    limits = first, max(end * (end / first) ** 0.02, 10 * first)
    x = Axis("Evaluations / (dimension + 1)", log=True, limits=limits)
    return Plot(f"Data profile, τ = {plain_power(tolerance)}", x, ORDINATE, _series(steps, first))


def performance_plot(lineup: Lineup, tolerance: float) -> Plot:
    steps = _steps(performance_profiles(lineup), tolerance)
    end = max(own[-1][0] for own in steps.values())
    doublings = int(log2(end))
    x = Axis(
        "Evaluations / those of the fastest solver",
        log=True,
        limits=(end**-0.02, end**1.02),
        ticks={2**k: f"{2**k:,}" for k in range(0, doublings + 1, 1 + doublings // 8)},
    )
    title = f"Performance profile, τ = {plain_power(tolerance)}"
    return Plot(title, x, ORDINATE, _series(steps, 1))


def page(lineup: Lineup) -> Context | None:
    if not any_feasible(lineup):
        return None
    return {"plots": {t: (data_plot(lineup, t), performance_plot(lineup, t)) for t in TOLERANCES}}


def tables(lineup: Lineup) -> Iterator[TableFile]:
    if not (overall := lineup.overall):
        return
    by_budget, by_ratio = data_profiles(lineup), performance_profiles(lineup)
    yield "data_profiles.csv", table_of(DataProfile, by_budget)
    yield "performance_profiles.csv", table_of(PerformanceProfile, by_ratio)

    end = max(row.gradients for row in by_budget)
    budgets = takewhile(lambda mark: mark < end, (10**k for k in count(1)))
    caption = (
        r"Data profiles (Mor\'e and Wild): the share of runs that pass the test within a budget."
    )
    note = "Columns: budgets, in units of $n + 1$ evaluations for $n$ variables."
    marks = {f"{mark:,}": mark for mark in budgets} | {"End": end}
    yield "data-profiles.tex", _in_latex(lineup, overall, by_budget, marks, caption, note)

    caption = (
        r"Performance profiles (Dolan and Mor\'e): the share of runs that pass the test within a "
        "multiple of the fastest solver's evaluations."
    )
    note = "Columns: evaluations, as a multiple of those that the fastest solver needs."
    marks = {str(ratio): ratio for ratio in RATIOS} | {"Any": max(row.ratio for row in by_ratio)}
    yield "performance-profiles.tex", _in_latex(lineup, overall, by_ratio, marks, caption, note)


def _in_latex(
    lineup: Lineup,
    problems: ProblemSet,
    corners: Corners,
    marks: dict[str, float],
    caption: str,
    note: str,
) -> Tabular:
    """For each tolerance, the height of each solver's step function at the marks."""
    ran_less = lineup.ran_less(problems)

    def line(label: str, steps: list[tuple[float, float]]) -> Row:
        heights = (max((y for at, y in steps if at <= mark), default=0) for mark in marks.values())
        return [dagger(label, ran_less), *map(share, heights)]

    blocks = [
        Headed(rf"$\tau =$ {power(t)}", (line(*own) for own in _steps(corners, t).items()))
        for t in TOLERANCES
    ]
    note = note_of(lineup, [note, PASSING], SCORES, ran_less=ran_less)
    return Tabular(caption, ["Solver", *marks], blocks, note=note)


def figures(lineup: Lineup) -> Iterator[Drawing]:
    for tolerance in TOLERANCES if lineup.overall else ():
        name = f"profile-1e{round(log10(tolerance))}"
        yield Drawing(f"data-{name}", data_plot(lineup, tolerance))
        yield Drawing(f"performance-{name}", performance_plot(lineup, tolerance))


VIEW = View(
    place=105,
    page=page,
    tables=tables,
    figures=figures,
    kinds=("data-profile", "performance-profile"),
)
