"""What the commands print when they are done."""

from typing import TYPE_CHECKING

from ..driver.notices import shortfalls
from ..driver.store.results import Results
from ..postprocess.render.terminal import show
from ..postprocess.results import Results as Reported
from ..postprocess.results import lineup_of

if TYPE_CHECKING:  # commands without a report start sooner without this
    from ..postprocess.leaderboard import Board


def show_summary(results: Results) -> None:
    if isinstance(results, Reported) and results.report:
        from ..postprocess.leaderboard import stored_board
        from ..postprocess.views import errors, problems, ranking, verdict

        lineup = lineup_of(results)
        if lineup.cells:  # a collection's problems come first, since they may fill the screen
            for view in problems, verdict, ranking, errors:
                show(view.printed(lineup))
            print()
        show_headlines(stored_board(results.report), lineup.against)
    show_shortfalls(results)
    print(f"Report: {results.report}" if results.report else f"Data: {results.output}")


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
