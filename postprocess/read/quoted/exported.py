"""The runs in our own trials.csv and solutions.csv."""

from ....driver.trial import FAULTS
from .cells import FileRow, Unclear
from .headings import SUMMARY, Facets, Glossary
from .layouts import function_in, require_suite
from .sheet import Block, Entry, Header, Sheet

TRIAL = "solver", "function", "dimension", "instance", "repetition", "status"


def blocks_of(sheet: Sheet, glossary: Glossary) -> list[Block]:
    """There are none in any other table."""
    rows, suite = sheet.rows, glossary.suite
    for start, header in enumerate(rows):  # noqa: B007
        if len(header.cells) <= len(TRIAL):
            continue
        names = [cell.lower().replace(" ", "_") for cell in header.cells]
        if {*TRIAL, "best_f", "best_delta_f"} <= set(names) or {*TRIAL, "feasible"} <= set(names):
            break
    else:
        return []
    # On a collection, an error is measured from the best value that its own experiment found.
    measure = "values" if suite.collection else "errors"
    wanted = ("best_f", "value") if suite.collection else ("best_delta_f",)
    if not (result := next((name for name in wanted if name in names), "")):
        raise Unclear(f"it has no errors, which {suite.name} needs. Pass the trials.csv beside it.")
    keys = {column: name for column, name in enumerate(names) if name in (*TRIAL, "budget")}
    column = names.index(result)
    body = range(start + 1, len(rows))
    block = Block(Header(keys, {column: Facets()}, dict(enumerate(header.cells))), body)
    needed = max(map(names.index, (*TRIAL, result)))
    for index in body:
        row = rows[index]
        if row.cells == header.cells or not any(row.cells[1:]) or _is_total(row, names):
            continue
        if len(row.cells) <= needed or any(row.cells[len(names) :]):
            raise Unclear("its cells do not match the header's. Copy the file again.", row.line)
        cell = dict(zip(names, row.cells, strict=False))
        require_suite(cell.get("suite", suite.name), suite, row.line)
        if missing := [name for name in (*TRIAL, result) if not cell[name]]:
            raise Unclear(f"the {missing[0]} is missing. Copy the file again.", row.line)
        if cell["instance"].isdecimal() and not suite.compares(int(cell["instance"])):
            sheet.reasons[index] = f"instance {cell['instance']}"
            continue
        function = function_in((cell["function"],), glossary, row.line)
        worst = "-inf" if suite.sign(function.written) < 0 else "inf"
        facets = Facets(
            solver=cell["solver"],
            dimension=cell["dimension"],
            run=f"{cell['repetition']} of instance {cell['instance']}",
            measure=measure,
            budget=cell.get("budget", ""),
        )
        text = worst if cell["status"].lower() in FAULTS else cell[result]
        block.entries.append(Entry(sheet, index, column, text, function, facets))
    return [block]


def _is_total(row: FileRow, names: list[str]) -> bool:
    return bool(SUMMARY.fullmatch(row.cells[0])) and not row.at(names.index("status"))
