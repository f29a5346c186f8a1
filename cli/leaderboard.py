"""`bbob-arena leaderboard`."""

from argparse import SUPPRESS, ArgumentParser, Namespace

from .. import api
from ..driver.files import path_of
from ..postprocess.leaderboard import stored_board
from ..postprocess.leaderboard.model import Contest
from ..postprocess.leaderboard.wording import MARKS, MEASURE, headline, marks, shortlist
from ..postprocess.render.terminal import console, grid
from ..postprocess.words import percent

BEST_SHOWN = 3


def configure(parser: ArgumentParser) -> None:
    parser.argument_default = SUPPRESS
    parser.add_argument("output", metavar="DIR", help="the output folder of a run")
    parser.add_argument(
        "--tables",
        metavar="PATH",
        help="a folder or packed copy of COCO's tables (default: download them once)",
    )
    parser.add_argument(
        "--rank-budget",
        metavar="BUDGET",
        help="rank at 5000 or 100D evaluations (default: as in the report)",
    )
    parser.add_argument("--refresh", action="store_true", help="download the tables again")
    parser.add_argument(
        "--compare", metavar="DATA", action="append", help="as for report; ranked too; repeatable"
    )
    parser.add_argument(
        "--only",
        metavar="LABEL",
        nargs="+",
        action="extend",
        help="rank these solvers, or compared rivals, alone",
    )
    parser.add_argument("--quiet", action="store_true", help="show no progress or notes")


def execute(args: Namespace) -> int:
    api.leaderboard(**vars(args))
    page = path_of(args.output) / "report" / "index.html"
    board = stored_board(page)
    for contest in board.contests:
        _show(contest)
    if board.contests:
        print(f"\n{MARKS}")
    for limit in board.limits:
        print(limit)
    if board.warning:
        print(f"\n{board.warning}")
    print(f"\nReport: {page}")
    return 0


def _show(contest: Contest) -> None:
    table = grid(f"{contest.dimension}-D", "rank", MEASURE, "rank", "share", "year")
    for place in shortlist(contest, BEST_SHOWN):
        by_area = str(place.position or "-"), f"{place.area:.3f}"
        by_share = str(place.share_position or "-"), percent(place.share)
        name = f"{place.title} {marks(place)}"
        table.add_row(name, *by_area, *by_share, place.year, style="bold" if place.is_users else "")
    print()
    console.print(table)
    for place in contest.places:
        if place.is_users:
            print("{}. {}".format(*headline(place)))
