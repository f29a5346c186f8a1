"""The options of a report, and those with which a report was last built."""

import json
import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from ..driver.files import write_atomically
from ..suites.errors import unknown
from .read.renaming import parse_request

REMEMBERED = ".options.json"


@dataclass(frozen=True)
class Options:
    """Each is the command line's option of that name."""

    rank_budget: str | None = None  # in plain form, such as "100D"
    against: str | None = None
    summary_only: bool = False
    figures: tuple[str, ...] = ()  # the kinds to draw
    pdf: bool = False
    jobs: int = 1
    only: tuple[str, ...] | None = None
    compare: tuple[str, ...] = ()


def choose_figures(wanted: bool | str | Iterable[str]) -> tuple[str, ...]:
    """The kinds to draw: all of them, none, or those that are named."""
    if not isinstance(wanted, Iterable) and not wanted:
        return ()
    from .views import figure_kinds  # a run without figures starts sooner without the views

    if not isinstance(wanted, Iterable):
        return figure_kinds()
    kinds = tuple(wanted.replace(",", " ").split() if isinstance(wanted, str) else map(str, wanted))
    for kind in kinds:
        if kind not in figure_kinds():
            raise unknown("kind of figure", kind, figure_kinds())
    return kinds


def remember(options: Options, folder: Path) -> None:
    """Keep those that decide the report's numbers. Its figures and pages show the others."""
    requests = map(parse_request, options.compare)
    compare = [str(request._replace(data=anchor(request.data))) for request in requests]
    chosen = options.rank_budget, options.against, options.only, compare
    write_atomically(folder / REMEMBERED, json.dumps(chosen))


def recall(folder: Path) -> Options:
    try:
        rank_budget, against, only, compare = json.loads((folder / REMEMBERED).read_bytes())
        return Options(rank_budget, against, only=only and tuple(only), compare=tuple(compare))
    except (OSError, ValueError, TypeError):
        return Options()


def anchor(name: str) -> str:
    """The DATA of --compare, so that they mean the same in every working folder."""
    path = os.path.expanduser(name)  # noqa: PTH111 (never raises)
    return os.path.abspath(path) if os.path.exists(path) else name  # noqa: PTH100, PTH110
