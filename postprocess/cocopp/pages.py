"""cocopp's pages: the data laid out for it, its process, and its output moved into the report."""

import json
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryDirectory

from ...driver.parallel.worker import OWN_GROUP, kill
from ...suites.logs.formats import Entry
from ..comparison.lineup import Lineup
from ..render.styles import REFERENCE, styles
from ..views.files import cocopp_names
from .links import mend

ENVIRONMENT = {
    "MPLBACKEND": "Agg",
    "OMP_NUM_THREADS": "1",  # a process with threads must not fork
    "OPENBLAS_NUM_THREADS": "1",
    "PYTHONHASHSEED": "0",
    "SOURCE_DATE_EPOCH": "0",  # no date in the figures
}
COMMANDS = "cocopp_commands.tex"
PROGRESS = 10.0  # seconds between two lines on how far cocopp is
STEPS = 50  # in which we wait for them, since Ctrl-C does not end a wait on Windows

Say = Callable[[str], None]


class CocoppFailed(Exception):
    """cocopp made no pages. The message says why."""


@contextmanager
def drawing(
    lineup: Lineup, folder: Path, log: Path, *, pdf: bool, jobs: int
) -> Iterator[Callable[[Say], None]]:
    """Start cocopp, and give the call that waits for it and puts its pages in `folder`.

    That call may raise `CocoppFailed`. Leaving the block ends cocopp and all that it started.
    """
    # On Windows, a process that was killed may hold its folder for a moment longer.
    temporary = TemporaryDirectory(prefix="bbob-arena-", ignore_cleanup_errors=True)
    with temporary as name, log.open("wb") as chatter:
        scratch = Path(name)
        job = {
            "folders": _lay_out(lineup, scratch),
            "styles": [asdict(look) for look in styles(s.label for s in lineup.solvers).values()],
            "reference": REFERENCE.colour,
            "noisy": bool(lineup.suite.noise),
            "pdf": pdf,
            "jobs": jobs,
        }
        (scratch / "job.json").write_text(json.dumps(job), encoding="utf-8")
        process = subprocess.Popen(
            [sys.executable, "-PBu", "-Xutf8", "-m", f"{__package__}.process"],
            cwd=scratch,
            env=os.environ | ENVIRONMENT,
            stdin=subprocess.DEVNULL,
            stdout=chatter,
            stderr=chatter,
            **OWN_GROUP,
        )

        def finish(say: Say) -> None:
            if status := _wait(process, scratch / "out", say):
                raise CocoppFailed(_reason(log, status))
            _collect(scratch / "out", folder)

        try:
            yield finish
        finally:
            if process.returncode != 0:
                kill(process)
                process.wait()


def _wait(process: subprocess.Popen[bytes], output: Path, say: Say) -> int:
    """The exit status. A figure's file is empty until it is drawn."""
    while True:
        for _ in range(STEPS):
            with suppress(subprocess.TimeoutExpired):
                return process.wait(PROGRESS / STEPS)
        drawn = sum(figure.stat().st_size > 0 for figure in output.rglob("*.svg"))
        say(
            f"cocopp has drawn {drawn:,} of its figures."
            if drawn
            else "cocopp is reading the data."
        )


def _reason(log: Path, status: int) -> str:
    """The error of the first traceback: any later one is its consequence."""
    text = log.read_text(encoding="utf-8", errors="replace")
    found = re.search(r"Traceback \(most recent call last\):\n(?:[ \t].*\n)+(.+)", text)
    return found[1][:300] if found else f"it ended with status {status}"


def _lay_out(lineup: Lineup, scratch: Path) -> list[str]:
    """A folder for each solver, with the functions that all have, under .info files of our own.

    cocopp scores a missing function as a failure, and acts on whatever a header says.
    """
    folders = []
    for solver, name in zip(lineup.solvers, cocopp_names(lineup), strict=True):
        folder, entries = scratch / "data" / name, []
        folder.mkdir(parents=True)
        ranked = {c for g in lineup.grounds.values() if solver.label in g.solvers for c in g.cells}
        for number, file in enumerate(solver.logs()):
            if file.cell in ranked and solver.instances(file.cell).intersection(file.instances):
                for path in file.paths:
                    shutil.copyfile(path, folder / f"{number}{path.suffix}")
                entries.append(Entry(*file.cell, f"{number}.dat", file.items))
        if entries:
            index = lineup.suite.log_format.index(lineup.suite.name, entries)
            (folder / "trials.info").write_text(index, encoding="utf-8")
            folders.append(str(folder.relative_to(scratch)))
    return folders


def _collect(output: Path, folder: Path) -> None:
    """Move the pages out of their time-stamped folder. Their "Home" link then leads to our page."""
    stamped = [path for path in output.iterdir() if path.is_dir()]
    if len(stamped) != 1:
        raise CocoppFailed("its output is not where it was expected")
    commands = output / COMMANDS
    if commands.exists():  # COCO's LaTeX templates read it from the folder above the figures
        text = commands.read_text(encoding="utf-8").replace(stamped[0].name, folder.name)
        for place in stamped[0], folder.parent:
            (place / COMMANDS).write_text(text, encoding="utf-8")
    mend(stamped[0])
    shutil.move(stamped[0], folder, shutil.copyfile)
