"""Building an output folder's report, and only those parts of it whose inputs have changed."""

import hashlib
import json
import shutil
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

from ..driver.results import Results
from ..driver.schedule import usable_cores
from .cocopp_pages import CocoppFailed, drawing
from .compare import Contender
from .lineup import Lineup, line_up
from .page import write_page
from .summary import Json, summarise
from .tables import write_tables


def build_report(
    results: Results,
    *,
    compare: Sequence[Contender] = (),
    summary_only: bool = False,
    pdf: bool = False,
    jobs: int | None = None,
    say: Callable[[str], None],
) -> Path:
    """Write report/ from the exported data, and give the path of its index.html.

    `compare` comes from `comparisons`. Notes go to `say`, as does a failure of cocopp, which leaves
    the summary complete.
    """
    own = [
        Contender(e.label, results.output / "data" / e.label, e.budgets) for e in results.solvers
    ]
    lineup = line_up(results.suite, own, compare)
    if lineup.coverage:
        say(f"Coverage: {lineup.coverage}")
    folder = results.output / "report"
    folder.mkdir(exist_ok=True)
    pages, log, stamp = folder / "cocopp", folder / "cocopp.log", _stamp(lineup)
    absence = _why_no_cocopp(lineup, summary_only)

    drawn = _text(pages / ".stamp")
    current = drawn in (f"{stamp} pdf=True", f"{stamp} pdf={pdf and not absence}")
    if not current:
        (folder / "index.html").unlink(missing_ok=True)
        shutil.rmtree(pages, ignore_errors=True)
        log.unlink(missing_ok=True)
    if current or absence:
        return write_page(folder, results, lineup, _summary(lineup, folder, stamp), absence)

    # cocopp loads its data on one core, and meanwhile the summary is made on another.
    with drawing(lineup, pages, log, pdf=pdf, jobs=jobs or usable_cores()) as finish:
        summary = _summary(lineup, folder, stamp)
        page = write_page(folder, results, lineup, summary, "They were not finished.")
        say(f"{page} is ready. cocopp now draws its pages (--summary-only skips them).")
        try:
            finish()
            (pages / ".stamp").write_text(f"{stamp} pdf={pdf}")
        except CocoppFailed as failure:
            absence = f"cocopp failed: {str(failure).rstrip('.')}."
            say(f"{absence} The data and the summary are complete. Its output is in {log}.")
    return write_page(folder, results, lineup, summary, absence)


def _why_no_cocopp(lineup: Lineup, summary_only: bool) -> str:
    if not lineup.suite.cocopp:
        return "cocopp does not know this suite."
    if not lineup.solvers:
        return "There are no trials yet."
    return "They were skipped with --summary-only." if summary_only else ""


def _summary(lineup: Lineup, folder: Path, stamp: str) -> Json:
    """The page's numbers, as stored if they are current; else anew, and the tables with them."""
    stored, tables = folder / ".summary.json", folder / "tables"
    with suppress(ValueError, KeyError):
        summary = json.loads(_text(stored))
        if summary["stamp"] == stamp and all((tables / name).exists() for name in summary["files"]):
            return summary
    stored.unlink(missing_ok=True)
    shutil.rmtree(tables, ignore_errors=True)
    summary = summarise(lineup)
    write_tables(summary, tables)
    for pair in (pair for dimension in summary["dimensions"] for pair in dimension["pairs"]):
        del pair["z"], pair["p"], pair["adjusted"]  # these are many, and only the tables show them
    summary |= {"stamp": stamp, "files": sorted(path.name for path in tables.iterdir())}
    stored.write_text(text := json.dumps(summary), encoding="utf-8")
    return json.loads(text)


def _stamp(lineup: Lineup) -> str:
    """A hash of all that decides the numbers and the figures, this package's code included."""
    solvers = [(solver.label, solver.budgets) for solver in lineup.solvers]
    listed = [[(entry.cell, entry.items) for entry in entries] for entries in lineup.entries]
    digest = hashlib.sha256(repr((lineup.suite, solvers, listed, version("cocopp"))).encode())
    data = [file for entries in lineup.entries for entry in entries for file in entry.files]
    for file in [*sorted(Path(__file__).parent.glob("*.py")), *data]:
        digest.update(file.read_bytes())
    return digest.hexdigest()


def _text(file: Path) -> str:
    return file.read_text(encoding="utf-8") if file.is_file() else ""
