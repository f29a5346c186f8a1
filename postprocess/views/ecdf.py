"""Runtime distributions: the share of targets reached against evaluations."""

from collections.abc import Iterator
from math import ceil, log10
from typing import NamedTuple

import numpy as np

from ...suites.logs.formats import YARDSTICKS
from ..comparison.lineup import ALL, Lineup, ProblemSet
from ..comparison.memo import kept
from ..comparison.values import any_feasible
from ..render.html import for_lookup
from ..render.plot import Axis, Plot, Series, evaluations_axis
from ..render.table import table_of
from ..stats import measures
from ..words import counted
from .view import Context, Drawing, TableFile, View
from .wording import function_name, function_noun, in_name


class Ecdf(NamedTuple):
    """The share of targets reached, along the `grid` of a set of problems."""

    dimension: int | None
    group: str
    solver: str
    budget: int | None  # the solver's own, in one dimension
    shares: list[float]
    restarted: list[float]  # with simulated restarts, which a collection does without


class Reach(NamedTuple):
    """A row of reach.csv: a point of the ECDF over all of a collection's problems."""

    solver: str
    evaluations: int
    share: float  # of the targets


def grid(lineup: Lineup, problems: ProblemSet) -> list[float]:
    """In one dimension it goes beyond the budgets, where restarts would still reach targets."""
    if (d := problems.dimension) is None:
        last = max(lineup.budgets[d] for _, d in problems.cells)
        steps = {n for ground in lineup.grounds.values() for n in grid(lineup, ground)}
        return sorted(n for n in steps if n <= last)
    marks = [*lineup.own_budgets(d).values(), *(b[d] for b in lineup.rank_budgets.values())]
    return measures.log_grid(10 ** ceil(log10(max(marks)) + 1.5), 25, marks)


@kept
def ecdfs(lineup: Lineup) -> list[Ecdf]:
    return [row for scope in lineup.scopes for row in _ecdfs_on(lineup, scope)]


def _ecdfs_on(lineup: Lineup, whole: ProblemSet) -> Iterator[Ecdf]:
    targets, steps = lineup.suite.log_format.targets, np.array(grid(lineup, whole))
    budgets = lineup.own_budgets(whole.dimension) if whole.dimension else {}
    for label, curves in lineup.entrants(whole).items():
        plain, restarted = {}, {}
        for cell in whole.cells:
            times, weights = (
                measures.runtimes(curves[cell], targets),
                measures.weights(curves[cell]),
            )
            plain[cell], restarted[cell] = measures.ecdf(times, weights, steps), np.empty(0)
            if not lineup.overall:
                samples = measures.restarted(curves[cell], targets, stream=cell[0])
                restarted[cell] = measures.ecdf(*samples, steps)
        for problems in lineup.subsets(whole):
            yield Ecdf(
                dimension=whole.dimension,
                group=problems.group,
                solver=label,
                budget=budgets.get(label),
                shares=np.mean([plain[c] for c in problems.cells], axis=0).round(4).tolist(),
                restarted=np.mean([restarted[c] for c in problems.cells], axis=0).round(4).tolist(),
            )


def ecdf_plot(lineup: Lineup, problems: ProblemSet, yardstick: bool = True) -> Plot:
    """Each curve ends at its solver's budget. There are no simulated restarts.

    The yardstick is best 2009, without which the ordinate ends near the best solver.
    """
    d, steps = problems.dimension, np.array(grid(lineup, problems))
    rows = ecdfs(lineup) if problems in lineup.scopes else list(_ecdfs_on(lineup, problems))
    rows = [row for row in rows if (row.dimension, row.group) == (d, ALL)]
    rows = [row for row in rows if yardstick or row.solver not in YARDSTICKS]
    last = max(row.budget or 0 for row in rows) or steps[-1]
    series = []
    for row in rows:
        within = steps <= (row.budget or last)
        series.append(Series(row.solver, steps[within] / (d or 1), np.array(row.shares)[within]))
    shares = np.concatenate([own.y for own in series])
    top = min(1.02, shares.max() + np.ptp(shares) / 20 if np.ptp(shares) else shares.max() + 0.055)
    return Plot(
        title=_title(lineup, problems),
        x=evaluations_axis(last, d),
        y=Axis(
            f"Share of {len(lineup.suite.log_format.targets)} targets reached",
            limits=(0, top) if d else (-0.02, 1.02),
        ),
        series=series,
    )


def _title(lineup: Lineup, problems: ProblemSet) -> str:
    which = counted(len(problems.cells), function_noun(lineup))
    if not problems.dimension:
        return f"{lineup.suite.name}, {which}"
    if len(problems.cells) == 1:
        (f,) = problems.functions
        which = function_name(lineup, f) if lineup.overall else f"f{f}"
    return f"{lineup.suite.name}, {which}, {problems.dimension}-D"


def page(lineup: Lineup) -> Context | None:
    if lineup.overall and not any_feasible(lineup):
        return None
    grids = [grid(lineup, scope) for scope in lineup.scopes]
    return {"data": {"grids": grids, "ecdfs": for_lookup(ecdfs(lineup))}}


def tables(lineup: Lineup) -> Iterator[TableFile]:
    if lineup.overall:
        steps = grid(lineup, lineup.overall)
        rows = [
            Reach(solver=row.solver, evaluations=int(n), share=share)
            for row in ecdfs(lineup)
            if row.group == ALL
            for n, share in zip(steps, row.shares, strict=True)
        ]
        yield "reach.csv", table_of(Reach, rows)


def figures(lineup: Lineup) -> Iterator[Drawing]:
    for scope in lineup.scopes:
        d = scope.dimension
        yield Drawing(f"ecdf{in_name(d)}", ecdf_plot(lineup, scope), dimension=d)
        if any(row.dimension == d and row.solver in YARDSTICKS for row in ecdfs(lineup)):
            plot = ecdf_plot(lineup, scope, yardstick=False)
            yield Drawing(f"ecdf-solvers{in_name(d)}", plot, dimension=d)


VIEW = View(place=40, page=page, tables=tables, figures=figures, kinds=("ecdf",))
