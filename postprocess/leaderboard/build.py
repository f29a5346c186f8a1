"""A report's leaderboard, from the cache alone. It is computed only when its inputs change."""

from contextlib import suppress
from hashlib import sha256
from pathlib import Path

from ...driver.files import pasteable
from ..comparison.lineup import Lineup
from ..comparison.memo import load, save
from ..words import ranges
from .archive import Archive
from .cache import cache_file, cached
from .field import field_of
from .model import Board
from .ranking import contest
from .wording import limits

STORED = ".leaderboard"


def board_of(lineup: Lineup, archive: Archive) -> Board:
    fields = [field for d in lineup.budgets if (field := field_of(lineup, archive, d))]
    if not fields:
        return Board([], [], "No archived data set has this experiment's functions and dimensions.")
    contests = [contest(lineup, field) for field in fields]
    warning = ""
    if not archive.complete:
        warning = f"The leaderboard is partial, so its ranks are too good. {archive.gaps[-1]}"
    return Board(contests, list(limits(lineup, archive, fields, contests)), warning, archive.origin)


def current_board(lineup: Lineup, folder: Path, stamp: str) -> Board:
    """The board of the report in `folder`. `stamp` stands for the experiment's data."""
    if not lineup.suite.tables or not lineup.budgets:
        (folder / STORED).unlink(missing_ok=True)
        return Board([], [])
    file = cache_file(lineup.suite.tables)
    tables = b""
    with suppress(OSError):
        tables = file.read_bytes()
    stamp += repr((lineup.budgets, sha256(tables).hexdigest()))
    stored_stamp, board = _stored(folder)
    if stamp == stored_stamp and board.contests:
        return board
    command = f"bbob-arena leaderboard {pasteable(str(folder.parent))}"
    if not lineup.comparable:
        needed = ranges(lineup.suite.comparable)
        board = Board(
            [],
            [],
            f"There is no leaderboard: COCO's tables rest on instances {needed}, and this "
            "experiment has none of them.",
        )
    elif archive := cached(lineup.suite.tables):
        board = board_of(lineup, archive)
    elif tables:
        board = Board(
            [], [], f"COCO's tables in {file} are damaged. To fetch them again: {command}"
        )
    else:
        board = Board([], [], f"To rank among the algorithms in COCO's archive: {command}")
    save(folder / STORED, (stamp, board))
    return board


def stored_board(page: Path) -> Board:
    """The leaderboard of a page that has just been built."""
    return _stored(page.parent)[1]


def _stored(folder: Path) -> tuple[str, Board]:
    return load(folder / STORED, tuple[str, Board]) or ("", Board([], []))
