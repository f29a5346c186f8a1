"""The page that links a paper's reports, and gives each one's verdict."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple
from urllib.parse import quote

from ..driver.files import write_atomically
from ..driver.notices import shortfalls
from ..driver.store.experiment.paths import relative
from ..postprocess.results import Results, lineup_of
from ..suites.errors import InputError
from .plan import Output, common_folder

if TYPE_CHECKING:  # a dry run does not wait for the views
    from ..postprocess.views.verdict import Verdict

MARK = b'<meta name="generator" content="bbob-arena run --from">'


class Card(NamedTuple):
    name: str
    link: str  # empty without a report
    results: Results
    verdict: "Verdict | None"
    shortfalls: list[str]


def place(outputs: list[Output]) -> Path:
    """In the folder that holds them all. It replaces no file but an earlier such page."""
    file = common_folder([output.folder for output in outputs]) / "index.html"
    if os.path.lexists(file) and not (file.is_file() and MARK in file.read_bytes()):
        raise InputError(
            f"{str(file)!r} is where the page of the reports goes, and it holds something else. "
            "Move it, or put the outputs into a folder of their own."
        )
    return file


def verdict_of(results: Results) -> "Verdict | None":
    from ..postprocess.views.verdict import verdict

    return verdict(lineup_of(results)) if results.report else None


def write(file: Path, title: str, reports: list[tuple[Path, Results]]) -> None:
    """`reports` has each output folder with its results."""
    from ..postprocess.render.html import environment_for

    cards = []
    for folder, results in reports:
        name = relative(folder, file.parent)
        link = f"{quote(os.fsencode(name))}/report/index.html" if results.report else ""
        cards.append(Card(name, link, results, verdict_of(results), list(shortfalls(results))))
    template = environment_for(str(__package__)).get_template("paper.html")
    text = template.render(title=title, cards=cards)
    write_atomically(file, text.encode(errors="replace"))
