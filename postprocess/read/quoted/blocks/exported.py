"""The runs in our own trials.csv and solutions.csv, and the means in our problems.tex."""

import re

from .....driver.trial import FAULTS
from ..cells import FileRow, Unclear
from ..headings import SUMMARY, Facets, Glossary
from ..sheet import Block, Entry, Header, Sheet
from .layouts import function_in, require_suite

TRIAL = "solver", "function", "dimension", "instance", "repetition", "status"
OUTCOME = ["Solver", "Best", "Median", "Mean", "SD", "Worst", "Feasible"]
PROBLEM = re.compile(r"(.+?)(?:, \d+-D)? \((\d+)-D, ([\d,]+) evaluations(?:, [^()]*)?\)")


def blocks_of(sheet: Sheet, glossary: Glossary) -> list[Block]:
    """There are none in any other table."""
    return _of_trials(sheet, glossary) or _of_problems(sheet, glossary)


def _of_problems(sheet: Sheet, glossary: Glossary) -> list[Block]:
    """Each problem has a line of its own, and below it a row for each solver."""
    rows = sheet.rows
    start = next((i + 1 for i, row in enumerate(rows) if row.cells[: len(OUTCOME)] == OUTCOME), 0)
    if not (0 < start < len(rows) and (problem := PROBLEM.fullmatch(rows[start].text))):
        return []
    sheet.stated.add("decimal point")
    columns = {OUTCOME.index(name): Facets(statistic=name.lower()) for name in ("Mean", "SD")}
    block = Block(Header({0: "solver"}, columns, dict(enumerate(OUTCOME))), range(start, len(rows)))
    for index in block.body:
        row = rows[index]
        if not any(row.cells[1:]):
            problem = PROBLEM.fullmatch(row.text)
            continue
        if not problem:
            raise Unclear("the line above its rows names no problem. Copy it again.", row.line)
        name, dimension, budget = problem.groups()
        namesake = None if glossary.titled(name) else re.fullmatch(r"(.+) \((\d+)\)", name)
        function = function_in(namesake.groups()[::-1] if namesake else (name,), glossary, row.line)
        said = Facets(solver=row.cells[0], dimension=dimension, measure="values", budget=budget)
        for column, heading in columns.items():
            facets = said.joined(heading, row.line)
            block.entries.append(Entry(sheet, index, column, row.at(column), function, facets))
    return [block]


def _of_trials(sheet: Sheet, glossary: Glossary) -> list[Block]:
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
