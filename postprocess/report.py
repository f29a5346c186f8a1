"""Building an output folder's report, and only those parts of it whose inputs have changed."""

import hashlib
import json
import os
import shutil
from collections.abc import Callable, Sequence
from contextlib import nullcontext, suppress
from dataclasses import replace
from importlib.metadata import version
from itertools import chain
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import get_args

from ..driver.account.caveats import Caveat, of_run, on_stage
from ..driver.files import remove_folder, write_atomically
from ..driver.store import results as stored
from ..suites.errors import InputError
from . import interim
from .cocopp.pages import COMMANDS, CocoppFailed, drawing
from .data.experiment import lineup_of
from .data.lineup import Lineup, Rival, line_up
from .data.quoted.model import Runs
from .leaderboard import Board, current_board
from .options import FIGURES, Options, anchored, remember, remembered
from .page.csv import PAIRS, read_pairs, write_csv
from .page.html import write_page
from .page.latex import write_latex
from .page.leaderboard import write_leaderboard
from .results import Results, narrowed, with_report
from .stats.model import Summary
from .stats.quoted.caveats import caveats as quoted_caveats
from .stats.summary import summarise
from .stats.sweeps import sweeps
from .words import ranges


def build_report(
    results: stored.Results,
    others: Sequence[Rival],
    options: Options,
    say: Callable[[str], None],
    ranked: Lineup | None = None,
) -> Results:
    """Write report/ from the exported data and those of `others`, which come from `comparisons`.

    Notes go to `say`, as does a failure of cocopp, which leaves the summary complete. `ranked` is
    the line-up of the leaderboard, if that differs from the report's.
    """
    for caveat in (stage := list(on_stage(results))):
        say(str(caveat))
        if not results.trials:
            nobody = line_up(results.suite, [], [], baseline=None, rank_budget=None)
            page = interim.write_notice(results.output / "report", str(caveat))
            return with_report(results, page, nobody, summarise(nobody, stage))
    lineup = lineup_of(results, results.output, others, options)
    if lineup.coverage:
        say(f"Coverage: {lineup.coverage}")
    folder = results.output / "report"
    folder.mkdir(exist_ok=True)
    remember(options, folder)
    pages, log, stamp = folder / "cocopp", folder / "cocopp.log", _stamp(lineup)
    absence = _why_no_cocopp(lineup, options.summary_only)
    if results.stage:
        absence = "An interim report leaves the cores to the run."

    drawn = _text(pages / ".stamp")
    current = drawn in (f"{stamp} pdf=True", f"{stamp} pdf={options.pdf and not absence}")
    if not current:
        for file in pages / ".stamp", folder / "index.html", folder / COMMANDS, log:
            file.unlink(missing_ok=True)
        remove_folder(pages)
    # cocopp loads its data on one core, and meanwhile the summary is made on another.
    cocopp = drawing(lineup, pages, log, pdf=options.pdf, jobs=options.jobs)
    with nullcontext() if current or absence else cocopp as finish:
        summary = _summary(lineup, of_run(results), folder, stamp)
        board = Board([], [])
        if not results.stage:
            board = _board(ranked or lineup, folder, _stamp(ranked) if ranked else stamp)
        for caveat in quoted_caveats(lineup, summary):
            say(str(caveat))
        for note in (note for note in summary.notes if note.title):
            say(" ".join(note))
        if (finish or options.figures) and not results.stage:
            unfinished = "They were not finished." if finish else absence
            page = write_page(folder, results, lineup, summary, board, unfinished)
            next_up = "cocopp now draws its pages (--summary-only skips them)."
            say(f"{page} is ready. {next_up if finish else 'The figures follow.'}")
        if options.figures:
            from .figures.files import write_figures  # Matplotlib is slow to import

            swept = sweeps(results.solvers, summary)
            write_figures(lineup, summary, swept, folder / "figures", options, say)
        if finish:
            try:
                finish(say)
                (pages / ".stamp").write_text(f"{stamp} pdf={options.pdf}")
            except CocoppFailed as failure:
                absence = f"cocopp failed: {str(failure).rstrip('.')}."
                say(f"{absence} The data and the summary are complete. Its output is in {log}.")
    page = write_page(folder, results, lineup, summary, board, absence)
    shutil.rmtree(results.output / interim.FOLDER, ignore_errors=True)
    return with_report(results, page, lineup, summary)


def as_it_stands(results: stored.Results, compare: Sequence[str]) -> Options:
    """The options that keep all of a report, and add these data if it lacks them."""
    folder = results.output / "report"
    last, labels = remembered(folder), {solver.name for solver in results.solvers}
    for name in last.compare:
        paths = PurePosixPath(name), PureWindowsPath(name)  # it may be another system's
        if any(path.is_absolute() for path in paths) and not Path(name).exists():
            raise InputError(
                f"the report compares with {name}, which is gone. Put it back, or first build the "
                "report without it: bbob-arena report."
            )
    shown = tuple(label for label in last.only or () if label in labels)  # some may be removed
    added = {anchored(name): name for name in compare}
    drawn = _text(folder / "cocopp" / ".stamp")
    return replace(
        last,
        summary_only=not drawn,
        figures=tuple(kind for kind in FIGURES if any(folder.glob(f"figures/{kind}*"))),
        pdf=drawn.endswith("pdf=True"),
        only=shown or None,
        compare=tuple(({name: _nearby(name) for name in last.compare} | added).values()),
    )


def _nearby(name: str) -> str:
    """The page shows this name, so it should tell no more of the user's folders than it must."""
    return name.removeprefix(f"{Path.cwd()}{os.sep}")


def build_with_board(
    results: stored.Results,
    others: Sequence[Rival],
    options: Options,
    say: Callable[[str], None],
    only: Sequence[str] | None,
    rank_budget: str | None,
) -> Results:
    """As `build_report`, with a choice of solvers and a budget for the leaderboard alone.

    The leaderboard ranks every solver unless `only` names some, whichever the report shows.
    """
    shown = narrowed(results, options.only) if options.only else results
    labels = [solver.name for solver in shown.solvers] + [other.label for other in others]
    if options.against not in labels:  # it has been removed or renamed
        options = replace(options, against=None)
    ranked = None
    if only is not None or options.only or rank_budget:
        chosen = results if only is None else narrowed(results, only, others)
        ranked = lineup_of(
            chosen, results.output, others, Options(rank_budget or options.rank_budget)
        )
    return build_report(shown, others, options, say, ranked)


def _why_no_cocopp(lineup: Lineup, summary_only: bool) -> str:
    if not lineup.suite.cocopp:
        return "cocopp does not know this suite."
    if not lineup.comparable:
        return f"cocopp reads only instances {ranges(lineup.suite.comparable)} of this suite."
    if not lineup.solvers:
        return "There are no trials yet."
    return "They were skipped with --summary-only." if summary_only else ""


def _summary(lineup: Lineup, caveats: list[Caveat], folder: Path, stamp: str) -> Summary:
    """The report's numbers, as stored if they are current; else anew, and the tables with them."""
    file, tables = folder / ".summary.json", folder / "tables"
    stamp += repr((lineup.rank_budgets, lineup.against, caveats, _quoted(lineup)))  # not cocopp's
    stamp += repr([solver.provenance for solver in lineup.solvers])
    with suppress(OSError, ValueError, KeyError):
        kept = json.loads(_text(file))
        whole = all((tables / name).exists() for name in kept["files"])
        if whole and kept["stamp"] == stamp + _pairs_stamp(tables):
            pairs = {name: read_pairs(name, tables, lineup.labels) for name in PAIRS}
            return _restored(kept["summary"])._replace(**pairs)
    file.unlink(missing_ok=True)
    for outdated in tables, folder / "figures":
        remove_folder(outdated)
    summary = summarise(lineup, caveats)
    tables.mkdir()
    write_csv(summary, tables)
    write_latex(summary, tables, lineup.suite.log_format, lineup.suite.measure)
    files = sorted(path.name for path in tables.iterdir())
    rest = [() if name in PAIRS else rows for name, rows in summary._asdict().items()]
    kept = {"stamp": stamp + _pairs_stamp(tables), "files": files, "summary": rest}
    write_atomically(file, json.dumps(kept, separators=(",", ":")))
    return summary


def _pairs_stamp(tables: Path) -> str:
    """The largest tables are kept only as CSV, and are read back only if nobody has edited them."""
    contents = ((tables / f"{name}.csv").read_bytes() for name in PAIRS)
    return hashlib.sha256(b"".join(contents)).hexdigest()


def _board(lineup: Lineup, folder: Path, stamp: str) -> Board:
    """The leaderboard and its tables, if the user's cache has COCO's."""
    board = current_board(lineup, folder, stamp)
    write_leaderboard(board, folder / "tables")
    return board


def _restored(tables: list[list[list[object]]]) -> Summary:
    kinds = [get_args(table)[0] for table in Summary.__annotations__.values()]
    return Summary._make(list(map(k._make, rows)) for k, rows in zip(kinds, tables, strict=True))


def _stamp(lineup: Lineup) -> str:
    """A hash of all that decides the numbers and the figures, this package's code included."""
    listed = [(s.label, s.budgets, [(f.cell, f.items) for f in s.files]) for s in lineup.solvers]
    digest = hashlib.sha256(repr((lineup.suite, listed, version("cocopp"))).encode())
    digest.update(repr((lineup.gauges, lineup.solutions, lineup.left_out)).encode())
    for solver in lineup.solvers:
        for curve in chain.from_iterable(solver.recorded.values()):
            digest.update(
                b"%d %b %b" % (curve.evaluations, curve.steps.tobytes(), curve.errors.tobytes())
            )
    data = [path for solver in lineup.solvers for file in solver.files for path in file.paths]
    for path in [*sorted(Path(__file__).parent.rglob("*.py")), *data]:
        digest.update(path.read_bytes())
    return digest.hexdigest()


def _quoted(lineup: Lineup) -> str:
    """A hash of the rivals without runtimes."""
    digest = hashlib.sha256()
    for rival in lineup.quoted:
        digest.update(repr((rival.label, rival.notes)).encode())
        for cell, result in rival.results.items():
            numbers = result.values.tolist() if isinstance(result, Runs) else result
            digest.update(repr((cell, rival.checkpoints(cell), numbers)).encode())
    return digest.hexdigest()


def _text(file: Path) -> str:
    return file.read_text(encoding="utf-8") if file.is_file() else ""
