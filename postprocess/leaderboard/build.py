"""A report's leaderboard, from the cache alone. It is computed only when its inputs change."""

import gzip
import json
import zlib
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any

from ...driver.files import pasteable
from ..data.lineup import Lineup
from ..stats.model import Note
from ..words import ranges
from .archive import Archive
from .cache import cache_file, cached
from .field import field_of
from .model import Board, Contest, Part, Place, Profile, Record
from .ranking import contest
from .wording import limits

STORED = ".leaderboard.json.gz"


def board_of(lineup: Lineup, archive: Archive) -> Board:
    fields = [field for d in lineup.grounds if (field := field_of(lineup, archive, d))]
    if not fields:
        return Board([], [], "No archived data set has this experiment's functions and dimensions.")
    contests = [contest(lineup, field) for field in fields]
    warning = ""
    if not archive.complete:
        warning = f"The leaderboard is partial, so its ranks are too good. {archive.gaps[-1]}"
    return Board(contests, list(limits(lineup, archive, fields, contests)), warning, archive.origin)


def current_board(lineup: Lineup, folder: Path, stamp: str) -> Board:
    """The board of the report in `folder`. `stamp` stands for the experiment's data."""
    if not lineup.suite.tables or not lineup.grounds:
        (folder / STORED).unlink(missing_ok=True)
        return Board([], [])
    file = cache_file(lineup.suite.tables)
    tables = b""
    with suppress(OSError):
        tables = file.read_bytes()
    stamp += repr(([g.budget for g in lineup.grounds.values()], sha256(tables).hexdigest()))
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
    (folder / STORED).write_bytes(gzip.compress(json.dumps([stamp, board]).encode(), 3, mtime=0))
    return board


def stored_board(page: Path) -> Board:
    """The leaderboard of a page that has just been built."""
    return _stored(page.parent)[1]


def _stored(folder: Path) -> tuple[str, Board]:
    try:
        stamp, (contests, notes, *rest) = json.loads(
            gzip.decompress((folder / STORED).read_bytes())
        )
        return stamp, Board([_contest(c) for c in contests], [Note(*n) for n in notes], *rest)
    except (OSError, EOFError, zlib.error, ValueError, TypeError):
        return "", Board([], [])


def _contest(values: list[Any]) -> Contest:
    plain = dict(zip(Contest._fields, values, strict=True))
    plain["places"] = [Place(*row) for row in plain["places"]]
    plain["records"] = [Record(*row) for row in plain["records"]]
    plain["profiles"] = [_profile(row) for row in plain["profiles"]]
    return Contest(**plain)


def _profile(values: list[Any]) -> Profile:
    plain = dict(zip(Profile._fields, values, strict=True))
    plain["parts"] = [Part(*row) for row in plain["parts"]]
    plain["broken"] = [(Record(*record), value) for record, value in plain["broken"]]
    plain["alike"] = [tuple(pair) for pair in plain["alike"]]
    return Profile(**plain)
