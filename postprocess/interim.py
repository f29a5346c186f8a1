"""The report on a folder that another command holds, such as a run that is under way.

It is built elsewhere, from a copy of the store. Only the finished pages come into the folder, under
a name that no other report has.
"""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import datetime
from html import escape
from pathlib import Path
from tempfile import TemporaryDirectory

from ..driver.errors import Halted
from ..driver.files import write_atomically
from ..driver.store import results as stored
from ..driver.store.database import Store
from ..driver.store.folder import opened
from ..driver.store.sharing.snapshot import copy_committed
from .options import Options
from .results import Results, lineup_of, with_report

FOLDER = "interim-report"
NOTICE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>Nothing to compare yet</title>
<body style="font: 1rem/1.5 system-ui, sans-serif; max-width: 40rem; margin: auto; padding: 1rem">
<h1>Nothing to compare yet</h1>
<p>{}</p>
"""


@contextmanager
def open_copy(output: Path) -> Iterator[Store]:
    """What is committed, in a temporary output folder."""
    with TemporaryDirectory(prefix="bbob-arena-") as scratch:
        copy_committed(output, Path(scratch, "copy"))
        with opened(Path(scratch, "copy"), thorough=True) as store:
            yield store


def select_comparable(results: stored.Results) -> stored.Results:
    """The trials on the problems where none is missing."""
    waiting = {id[:3] for _, id in results.missing}
    trials = [trial for trial in results.trials if trial.id[:3] not in waiting]
    now = f"{datetime.now().astimezone():%Y-%m-%d %H:%M %Z}"
    stage = stored.Stage(now, len(results.trials), len(results.trials) + len(results.missing))
    return replace(results, trials=trials, missing=[], stage=stage)


def fit_options(options: Options, results: stored.Results) -> Options:
    """The solver of --against may have no trial to show yet."""
    waiting = {label.name for label in results.solvers} - {t.solver for t in results.trials}
    return replace(options, against=None) if options.against in waiting else options


def write_notice(folder: Path, text: str) -> Path:
    """The whole report, until there is a problem that all solvers have finished."""
    write_atomically(folder / "index.html", NOTICE.format(escape(text)))
    return folder / "index.html"


def publish(reported: Results, whole: stored.Results, output: Path) -> Results:
    """Put the report into the output folder. Of two at once, one stays, and whole."""
    assert reported.report
    try:
        with TemporaryDirectory(prefix=f".{FOLDER}-", dir=output) as draft:
            new = Path(draft, "new")
            shutil.copytree(reported.report.parent, new, copy_function=shutil.copyfile)
            with suppress(FileNotFoundError):
                (output / FOLDER).rename(Path(draft, "old"))
            try:
                new.rename(output / FOLDER)
            except OSError:
                if not (output / FOLDER).is_dir():
                    raise
    except OSError as error:
        raise Halted(f"cannot write the report to {str(output)!r}: {error}.") from None
    page = output / FOLDER / reported.report.name
    return with_report(replace(whole, output=output), page, lineup_of(reported))
