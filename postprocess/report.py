"""Building an output folder's report, and only those parts of it whose inputs have changed."""

import hashlib
import os
import shutil
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from importlib.metadata import version
from itertools import chain
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import NamedTuple
from unicodedata import normalize

from msgspec import msgpack

from ..driver.account.caveats import Topic, on_stage
from ..driver.files import remove_folder
from ..driver.store import results as stored
from ..suites.errors import InputError
from . import interim
from .cocopp.pages import COMMANDS, CocoppFailed, drawing
from .comparison import memo
from .comparison.caveats import caveats, run_caveats
from .comparison.choice import all_labels, select_labels
from .comparison.coverage import on_coverage
from .comparison.lineup import Lineup, line_up
from .leaderboard import Board, current_board
from .options import Options, anchor, recall, remember
from .read.initial import missing_extra
from .read.renaming import merge_requests, parse_request
from .read.solver import Runs, SolverData
from .render.files import write_table_file
from .results import Results, with_report
from .views import all_views, figure_kinds
from .views.families import families, short_names
from .views.figures import write_figures
from .views.leaderboard import write_leaderboard
from .views.methods import write_methods
from .views.page import write_page
from .words import ranges

NUMBERS = ".numbers"


class KeptNumbers(NamedTuple):
    """What a build leaves for the next."""

    stamp: str
    files: list[str]  # in tables/
    encoded: dict[str, bytes]  # as a `Memo` has them


def build_report(
    results: stored.Results,
    others: Sequence[SolverData],
    options: Options,
    say: Callable[[str], None],
    ranked: Lineup | None = None,
) -> Results:
    """Write report/ from the store and the data of `others`, which come from `open_rivals`.

    Notes go to `say`, as does a failure of cocopp, which leaves the summary complete. `ranked` is
    the line-up of the leaderboard, if that differs from the report's.
    """
    folder = results.output / "report"
    for caveat in on_stage(results):
        say(str(caveat))
        if not results.trials:
            return with_report(results, interim.write_notice(folder, str(caveat)), line_up(results))
    lineup = line_up(results, others, options.rank_budget, options.against)
    for caveat in on_coverage(lineup):
        say(f"Coverage: {caveat}")
    folder.mkdir(exist_ok=True)
    remember(options, results.output)
    pages, log, stamp = folder / "cocopp", folder / "cocopp.log", _stamp(lineup)
    absence = _why_no_cocopp(lineup, options.summary_only)

    drawn = _text(pages / ".stamp")
    current = drawn in (f"{stamp} pdf=True", f"{stamp} pdf={options.pdf and not absence}")
    if not current:
        for file in pages / ".stamp", folder / "index.html", folder / COMMANDS, log:
            file.unlink(missing_ok=True)
        remove_folder(pages)
    # cocopp loads its data on one core, and meanwhile the summary is made on another.
    cocopp = drawing(lineup, pages, log, pdf=options.pdf, jobs=options.jobs)
    with nullcontext() if current or absence else cocopp as finish:
        numbers = _write_tables(lineup, folder, stamp + _stamp_of_the_rest(lineup))
        board = Board([], [])
        if not results.stage:
            board = current_board(ranked or lineup, folder, _stamp(ranked) if ranked else stamp)
            write_leaderboard(board, folder / "tables", short_names(lineup))
        write_methods(lineup, folder)
        for caveat in caveats(lineup):
            if caveat.topic in (Topic.QUOTED, Topic.RANKING):
                say(str(caveat))
        if (finish or options.figures) and not results.stage:
            page = write_page(
                folder, lineup, board, "They were not finished." if finish else absence
            )
            next_up = "cocopp now draws its pages (--summary-only skips them)."
            say(f"{page} is ready. {next_up if finish else 'The figures follow.'}")
        if options.figures:
            write_figures(lineup, folder / "figures", options.figures, options.jobs, say)
        if finish:
            try:
                finish(say)
                (pages / ".stamp").write_text(f"{stamp} pdf={options.pdf}")
            except CocoppFailed as failure:
                absence = f"cocopp failed: {str(failure).rstrip('.')}."
                say(f"{absence} The data and the summary are complete. Its output is in {log}.")
    page = write_page(folder, lineup, board, absence)
    memo.save(folder / NUMBERS, numbers)
    shutil.rmtree(results.output / interim.FOLDER, ignore_errors=True)
    return with_report(results, page, lineup)


def recall_options(results: stored.Results, compare: Sequence[str]) -> Options:
    """The options that keep all of a report, and add these data if it lacks them."""
    folder = results.output / "report"
    last = recall(results.output)
    earlier, added = list(map(parse_request, last.compare)), list(map(parse_request, compare))
    for name, _ in earlier:
        paths = PurePosixPath(name), PureWindowsPath(name)  # it may be another system's
        if any(path.is_absolute() for path in paths) and not Path(name).exists():
            raise InputError(
                f"the report compares with {name}, which is gone. Put it back, or first build the "
                "report without it: bbob-arena report."
            )
    spelt = {anchor(data): _nearby(data) for data, _ in earlier}
    spelt |= {anchor(data): data for data, _ in added}
    requests = merge_requests(one._replace(data=spelt[anchor(one.data)]) for one in earlier + added)
    drawn = _text(folder / "cocopp" / ".stamp")
    return replace(
        last,
        summary_only=not drawn,
        figures=tuple(kind for kind in figure_kinds() if any(folder.glob(f"figures/{kind}*"))),
        pdf=drawn.endswith("pdf=True"),
        compare=tuple(map(str, requests)),
    )


def _nearby(name: str) -> str:
    """The page shows this name, so it should tell no more of the user's folders than it must."""
    return name.removeprefix(f"{Path.cwd()}{os.sep}")


def build_with_board(
    results: stored.Results,
    others: Sequence[SolverData],
    options: Options,
    say: Callable[[str], None],
    only: Sequence[str] | None,
    rank_budget: str | None,
) -> Results:
    """As `build_report`, with a choice of solvers and a budget for the leaderboard alone.

    The leaderboard ranks every solver unless `only` names some, whichever the report shows.
    """
    known = all_labels(results, others)  # some may have been removed or renamed
    left = tuple(label for label in options.only or () if normalize("NFC", label) in known)
    options = replace(options, only=left or None)
    shown = select_labels(results, others, options.only) if options.only else (results, others)
    if options.against not in all_labels(*shown):
        options = replace(options, against=None)
    ranked = None
    if only is not None or options.only or rank_budget:
        chosen = (results, others) if only is None else select_labels(results, others, only)
        ranked = line_up(*chosen, rank_budget or options.rank_budget)
    return build_report(*shown, options, say, ranked)


def _why_no_cocopp(lineup: Lineup, summary_only: bool) -> str:
    if lineup.results.stage:
        return "An interim report leaves the cores to the run."
    if not lineup.suite.cocopp:
        return "cocopp does not know this suite."
    if not lineup.comparable:
        return f"cocopp reads only instances {ranges(lineup.suite.comparable)} of this suite."
    if not lineup.solvers:
        return "There are no trials yet."
    return "They were skipped with --summary-only." if summary_only else ""


def _write_tables(lineup: Lineup, folder: Path, stamp: str) -> KeptNumbers:
    """Unless they are current, in which case the line-up takes up the last build's numbers."""
    tables, kept = folder / "tables", memo.load(folder / NUMBERS, KeptNumbers)
    if kept and kept.stamp == stamp and all((tables / name).exists() for name in kept.files):
        lineup.memo.encoded.update(kept.encoded)
        return KeptNumbers(stamp, kept.files, lineup.memo.encoded)
    (folder / NUMBERS).unlink(missing_ok=True)
    for outdated in tables, folder / "figures":
        remove_folder(outdated)
    files = []
    for view in all_views().values():
        for name, table in view.tables(lineup):
            write_table_file(table, tables / name, short_names(lineup))
            files.append(name)
    numbers = KeptNumbers(stamp, files, lineup.memo.encoded)
    memo.save(folder / NUMBERS, numbers)  # already, so that an interruption loses no figure
    return numbers


def _stamp(lineup: Lineup) -> str:
    """A hash of what decides cocopp's pages and the leaderboard, this package's code included."""
    facts = lineup.suite, version("cocopp"), lineup.baseline, lineup.gauges, lineup.left_out
    digest = hashlib.sha256(repr((facts, short_names(lineup))).encode())
    for solver in lineup.solvers:
        digest.update(repr((solver.label, solver.budgets, list(solver.curves))).encode())
        for trial in chain.from_iterable(solver.curves.values()):
            known = trial.instance, trial.evaluations, trial.optimum, trial.status, trial.solution
            digest.update(repr(known).encode() + trial.steps.tobytes() + trial.errors.tobytes())
    for path in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()


def _stamp_of_the_rest(lineup: Lineup) -> str:
    """A hash of what else decides the tables and the figures."""
    facts = lineup.rank_budgets, lineup.against, lineup.notes, run_caveats(lineup)
    digest = hashlib.sha256(repr((facts, missing_extra(lineup.suite))).encode())
    digest.update(repr((lineup.chosen, families(lineup))).encode())
    for solver in lineup.solvers + lineup.quoted:
        digest.update(repr((solver.label, solver.notes, solver.outdated)).encode())
        for trial in chain.from_iterable(solver.curves.values()):
            digest.update(msgpack.encode(trial.recordings))
        for cell, result in solver.quoted.items():
            numbers: object = result
            if isinstance(result, Runs):
                numbers = result.values.tolist(), result.lengths is None or result.lengths.tolist()
            digest.update(repr((cell, solver.checkpoints(cell), numbers)).encode())
    return digest.hexdigest()


def _text(file: Path) -> str:
    return file.read_text(encoding="utf-8") if file.is_file() else ""
