"""What the commands print when they are done."""

import sys
from statistics import fmean
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.table import Table

from ..driver.notices import shortfalls
from ..driver.store.results import Results
from ..postprocess.results import Results as Reported
from ..postprocess.results import numbers
from ..postprocess.words import percent

if TYPE_CHECKING:  # commands without a report start sooner without these
    from ..postprocess.data.lineup import Lineup
    from ..postprocess.leaderboard import Board
    from ..postprocess.stats.model import Standing, Summary

# Users' text is never markup, and nothing is wrapped for a pipe or a log file.
console = Console(
    markup=False, emoji=False, highlight=False, width=None if sys.stdout.isatty() else 200
)
# Where the encoding has no "─", as in a pipe on Windows, rich would put bars between the columns.
HYPHENS = box.Box(str(box.SIMPLE_HEAD).replace("─", "-"), ascii=True)


def table(*headings: str, numbers_from: int = 1) -> Table:
    """A plain table, whose columns are right-aligned from `numbers_from` on."""
    rule = HYPHENS if console.options.ascii_only else box.SIMPLE_HEAD
    grid = Table(box=rule, show_edge=False, pad_edge=False)
    for place, heading in enumerate(headings):
        grid.add_column(
            heading, justify="left" if place < numbers_from else "right", overflow="fold"
        )
    return grid


def show_summary(results: Results) -> None:
    if isinstance(results, Reported) and results.report:
        from ..postprocess.leaderboard import stored_board

        if results.suite.collection:
            show_collection(*numbers(results))
        else:
            show_ranking(results)
            show_headlines(stored_board(results.report), numbers(results)[0].against)
    show_shortfalls(results)
    print(f"Report: {results.report}" if results.report else f"Data: {results.output}")


def show_ranking(results: Reported) -> None:
    """The top of the page: its headline and its ranking."""
    from ..postprocess.page.banner import suite_banner
    from ..postprocess.page.verdict import by_errors
    from ..postprocess.stats.ranking import overview

    ranking = results.ranking()
    dimensions = sorted({row.dimension for row in ranking})
    grid = table("solver", *(f"{d}-D" for d in dimensions))
    grid.collapse_padding = True  # so that six dimensions fit in 80 columns
    for label, standings in overview(ranking).items():
        cells = {d: _standing(row) for d, row in standings.items()}
        grid.add_row(label, *(cells.get(d, "-") for d in dimensions))
    if dimensions:
        lineup, summary = numbers(results)
        _show_banner(*suite_banner(results, lineup, summary, ranking))
        print("The score (area under the runtime ECDF), and the share of targets reached:")
        console.print(grid)
        if any(row.ran_less for row in ranking):
            print("* Its own budget is smaller than the ranking's.")
        for sentence in by_errors(summary):
            print(sentence)
        show_mean_ranks(lineup, summary)
        print()


def _show_banner(headline: str, own: str, field: str, yardsticks: str) -> None:
    lines = (
        [f"{headline}. {own}", yardsticks, field] if own else [f"{headline}. {field}", yardsticks]
    )
    print("", *filter(None, lines), "", sep="\n")


def show_mean_ranks(lineup: "Lineup", summary: "Summary") -> None:
    """If some rivals have no score, this is where they can be seen."""
    ranks: dict[str, dict[int | None, float]] = {}
    for row in summary.mean_ranks:
        ranks.setdefault(row.solver, {})[row.dimension] = row.mean_rank
    if not any(rival.label in ranks for rival in lineup.quoted):
        return
    dimensions = [test.dimension for test in summary.friedman]
    grid = table("solver", *(f"{d}-D" for d in dimensions))
    for label, own in sorted(ranks.items(), key=lambda item: fmean(item[1].values())):
        grid.add_row(label, *(f"{own[d]:.2f}" if d in own else "-" for d in dimensions))
    print("\nFriedman's mean rank by the mean final error, where 1 is the best:")
    console.print(grid)


def _standing(row: "Standing") -> str:
    return f"{'*' * row.ran_less}{row.area:.3f} {percent(row.share):>3}"


def show_collection(lineup: "Lineup", summary: "Summary") -> None:
    """The top of a collection's page: its problems in short, its ranking and its headline."""
    from ..postprocess.page.banner import collection_banner
    from ..postprocess.page.problems import problem_tables, unscored

    if not summary.overall:
        return
    measures = "best", "median", *["mean"] * bool(summary.printed), "worst"
    grid = table("problem", "solver", *measures, "feasible", numbers_from=2)
    for problem in problem_tables(summary, lineup.suite.log_format.final_target):
        name = problem.facts.problem + " (maximised)" * problem.facts.maximized
        for row in problem.outcomes:
            values = (problem.entry(row, measure) for measure in measures)
            first = row is problem.outcomes[0]
            feasible = "–" if row.feasible is None else percent(row.feasible)
            grid.add_row(name * first, row.solver, *values, feasible)
    print("\nThe values of the feasible runs, in each problem's own unit:")
    console.print(grid)

    grid = table("solver", "score", "95% interval", "targets", "mean rank")
    for standing in summary.overall:
        low, high, rank = standing.area_low, standing.area_high, standing.mean_rank
        interval = "-" if low is None else f"{low:.3f}-{high:.3f}"
        scores = f"{standing.area:.3f}", interval, percent(standing.share)
        grid.add_row(standing.solver, *scores, f"{rank:.2f}" if rank else "-")
    for rival in unscored(summary):
        grid.add_row(rival.solver, "-", "-", "-", f"{rival.mean_rank:.2f}")
    if summary.designs:
        print(
            "\nThe score (area under the runtime ECDF) on all problems, and Friedman's mean rank:"
        )
        console.print(grid)
    _show_banner(*collection_banner(lineup, summary))


def show_headlines(board: "Board", against: str) -> None:
    """The leaderboard in a line for each dimension, or the command that makes one."""
    from ..postprocess.leaderboard.wording import featured, headline

    if board.contests:
        print("Among the algorithms in COCO's archive:")
    for contest in board.contests:
        print("  {}. {}".format(*headline(featured(contest, against))))
    if board.warning:
        print(board.warning)


def show_shortfalls(results: Results) -> None:
    for line in shortfalls(results):
        print(line)
    if any(trial.failed or trial.empty for trial in results.trials):
        print("Failed and empty trials count as unsuccessful. Running again retries failed ones.")
