"""`Results` as a user gets them: the stored trials, with the report's tables."""

import warnings
from collections.abc import Collection
from dataclasses import dataclass, fields, replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..driver.account.caveats import Topic
from ..driver.store import results as stored
from ..suites.errors import InputError
from .words import ranges

if TYPE_CHECKING:  # a run without a report does not wait for these imports
    from matplotlib.axes import Axes

    from .comparison.finals import FinalError, Friedman
    from .comparison.lineup import Lineup
    from .comparison.pairs import Duel, RankSum
    from .comparison.values import Outcome
    from .render.plot import Plot
    from .views.ert import Ert
    from .views.ranking import Overall, Standing


@dataclass(frozen=True, repr=False)
class Results(stored.Results):
    """An experiment's trials, and what they come to.

    If the call that gave them built a report, the tables are that report's, with its options and
    its compared data. Otherwise they are computed from the store when they are first asked for.
    """

    def ranking(self) -> "list[Standing]":
        """The rows of ranking.csv: each solver's score, by dimension and group of functions."""
        return self._rows("ranking", "ranking.csv")

    def ert(self) -> "list[Ert]":
        """The rows of ert.csv: expected running times, by function, solver and target."""
        return self._rows("ert", "ert.csv")

    def wins(self) -> "list[Duel]":
        """The rows of wins.csv: which of two solvers is the better, on each function."""
        return self._rows("wins", "wins.csv")

    def significance(self) -> "list[RankSum]":
        """The rows of significance.csv: COCO's test between two solvers, for each target."""
        return self._rows("ert", "significance.csv")

    def errors(self) -> "list[FinalError]":
        """The rows of errors.csv: each solver's errors at the budget, by function."""
        return self._rows("errors", "errors.csv")

    def friedman(self) -> "list[Friedman]":
        """The rows of friedman.csv: a test for each dimension, or one for a whole collection."""
        return self._rows("errors", "friedman.csv")

    def problems(self) -> "list[Outcome]":
        """The rows of problems.csv: best, median, mean and so on, for a suite of `Function`s."""
        return self._rows("problems", "problems.csv")

    def overall(self) -> "list[Overall]":
        """The rows of overall.csv: the ranking on all problems of a suite of `Function`s."""
        return self._rows("ranking", "overall.csv")

    def plot_ecdf(self, dimension: int, ax: "Axes | None" = None) -> "Axes":
        """Draw the share of targets reached against evaluations, on `ax` or on a new figure."""
        from .views.ecdf import ecdf_plot

        _require("dimension", dimension, self._lineup.budgets)
        return self._draw(ecdf_plot(self._lineup, self._lineup.grounds[dimension]), ax)

    def plot_convergence(self, function: int, dimension: int, ax: "Axes | None" = None) -> "Axes":
        """Draw the median error on one function against evaluations."""
        from .views.convergence import convergence_plot
        from .views.progress import value_plot

        lineup = self._lineup
        _require("dimension", dimension, lineup.budgets)
        functions = [f for f, _ in lineup.cells_in(dimension)]
        _require("function", function, functions, f" in {dimension}-D")
        plot = value_plot if lineup.overall else convergence_plot
        return self._draw(plot(lineup, (function, dimension)), ax)

    def plot_scaling(
        self, function: int, ax: "Axes | None" = None, *, target: float | None = None
    ) -> "Axes":
        """Draw the expected running time to `target` on one function against the dimension."""
        from .views.scaling import scaling_plot

        _require("function", function, self._lineup.functions)
        targets = self.suite.log_format.table_targets.tolist()
        if target is not None and target not in targets:
            known = ", ".join(f"{target:g}" for target in targets)
            raise InputError(f"there is no ERT for the target {target!r}. The targets are {known}.")
        return self._draw(scaling_plot(self._lineup, function, target), ax)

    @cached_property
    def _lineup(self) -> "Lineup":
        from .comparison.caveats import caveats
        from .comparison.lineup import line_up

        lineup = line_up(self)
        for caveat in caveats(lineup):
            if caveat.topic is Topic.RANKING:
                warnings.warn(str(caveat), stacklevel=5)
        return lineup

    def _rows(self, view: str, file: str) -> list[Any]:
        """Those of one of a view's tables, or none if this suite has no such table."""
        from .render.table import Table
        from .views import all_views

        for name, table in all_views()[view].tables(self._lineup):
            if name == file and isinstance(table, Table):
                return list(table.rows)
        return []

    def _draw(self, plot: "Plot", ax: "Axes | None") -> "Axes":
        from .render.figures.plots import with_legend
        from .render.plot import renamed
        from .views.families import short_names

        name = short_names(self._lineup).of
        return with_legend(renamed(plot, name), list(map(name, self._lineup.labels)), ax)

    def _repr_html_(self) -> str:
        """For a notebook: the ranking on all functions."""
        from .views.notebook import as_html

        return as_html(self._lineup, repr(self).strip("<>"))


def _require(noun: str, value: object, known: Collection[int], where: str = "") -> None:
    if value not in list(known):
        raise InputError(
            f"the results have no {noun} {value!r}{where}. They have {ranges(known) or 'none'}."
        )


def lineup_of(results: Results) -> "Lineup":
    """All that the report knows, for the terminal."""
    return results._lineup


def with_tables(results: stored.Results) -> Results:
    return Results(**{field.name: getattr(results, field.name) for field in fields(results)})


def with_report(results: stored.Results, page: Path, lineup: "Lineup") -> Results:
    reported = with_tables(replace(results, report=page))
    vars(reported)["_lineup"] = lineup  # where `cached_property` looks first
    return reported


def load(output: str | PathLike[str]) -> Results:
    """Read an output folder, also while a run writes to it."""
    results = stored.load(output)
    page = results.output / "report" / "index.html"
    return with_tables(replace(results, report=page if page.is_file() else None))
