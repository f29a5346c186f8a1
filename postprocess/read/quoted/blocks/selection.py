"""Which of a file's sheets and blocks hold results, and which hold notes, tests or times."""

from .....suites.suite import SuiteInfo
from ...limits import MOST_BLOCKS, MOST_RESULTS
from ..cells import Grid, PastLimit, Unclear, require_at_most
from ..headings import Glossary, key_of
from ..numerals import MISSING, holds_number
from ..sheet import Block, Entry, NoResults, Sheet
from . import exported, layouts, titles


def sheets_of(grids: list[Grid], glossary: Glossary) -> list[Sheet]:
    """One that is no table of results has no blocks. Some sheet has."""
    sheets, refusals = [], []
    results = blocks_read = 0
    for number, grid in enumerate(grids, start=1):
        sheet = Sheet(grid.rows, grid.name, separator=grid.separator)
        if len(grids) > 1:
            sheet.place = f"sheet {grid.name!r}" if grid.name else f"table {number}"
        sheets.append(sheet)
        try:
            sheet.stated, sheet.rows = titles.statements(grid.rows, grid.name)
            blocks = exported.blocks_of(sheet, glossary) or layouts.blocks_of(sheet, glossary)
        except PastLimit:
            raise
        except Unclear as reason:
            if not isinstance(reason, NoResults) and _may_hold_results(sheet, glossary):
                raise sheet.placed(reason) from None
            refusals.append(sheet.placed(reason))
            continue
        texts = [entry.text for block in blocks for entry in block.entries]
        results, blocks_read = results + len(texts), blocks_read + len(blocks)
        require_at_most(MOST_RESULTS, results, "results")
        require_at_most(MOST_BLOCKS, blocks_read, "blocks of rows")
        if len(grids) == 1 or any(holds_number(text) or MISSING.fullmatch(text) for text in texts):
            sheet.blocks = blocks
    if not any(sheet.blocks for sheet in sheets):
        raise refusals[0] if refusals else Unclear("it has no table with rows of numbers.")
    return sheets


def _may_hold_results(sheet: Sheet, glossary: Glossary) -> bool:
    """A fault in such a sheet stops the command, so that a slip cannot cost a whole table."""
    above = [row for row in sheet.rows[:3] if not any(row.cells[1:])]
    if titles.other_subject([*titles.name_as_title(sheet.name), *above]):
        return False
    return any(
        key_of(cell) == "function" or (glossary.names_function(cell) and not cell[0].isdigit())
        for row in sheet.rows
        for cell in row.cells
        if cell and cell.lower() != "name" and any(row.cells[1:])
    )


def entries_of(sheets: list[Sheet], suite: SuiteInfo) -> tuple[list[Entry], str]:
    """Those of the blocks of results, and "mean", or the statistic that stands in for it."""
    by_statistic: dict[str, list[Entry]] = {"mean": []}
    vouched: list[Block] = []  # by a line `errors` or `values`, against their title
    refusal = None
    for sheet in sheets:
        for block in sheet.blocks:
            if not (title := titles.objection_to(block)):
                statistic = titles.order_statistic(block) or "mean"
                by_statistic.setdefault(statistic, []).extend(block.entries)
                continue
            if sheet.stated & {"errors", "values"}:
                vouched.append(block)
            sheet.reasons |= dict.fromkeys(block.body, f"the table {title.text[:60]!r}")
            reason = (
                f"{title.text!r} speaks of deviations, times or ranks, and not of results. If the "
                "numbers are results, add a first line that says `errors` or `values`."
            )
            refusal = refusal or sheet.placed(Unclear(reason, title.line))
    taken = set(map(_subject, by_statistic["mean"])) if vouched else set()
    for block in vouched:
        if taken.isdisjoint(map(_subject, block.entries)):
            by_statistic["mean"] += block.entries
    statistic = next(
        (one for one in ("mean", "median", "best", "worst") if by_statistic.get(one)), ""
    )
    if refusal and not statistic:
        raise refusal
    entries = by_statistic.get(statistic, [])
    for sheet in dict.fromkeys(entry.sheet for entry in entries):
        with sheet.named_in_errors():
            titles.require_year(sheet.titles, suite)
    return entries, statistic


def _subject(entry: Entry) -> tuple[object, ...]:
    return entry.function, entry.facets.solver, entry.facets.dimension
