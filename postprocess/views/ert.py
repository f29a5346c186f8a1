"""Expected running times, for each function and target, with COCO's tests between solvers."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain, groupby
from math import inf, log10
from typing import NamedTuple

import numpy as np

from ...driver.account.caveats import ERTS
from ..comparison.caveats import caveats
from ..comparison.coverage import larger_budgets
from ..comparison.lineup import Lineup
from ..comparison.memo import kept
from ..comparison.pairs import RankSum, table_targets, target_tests
from ..render.html import for_lookup
from ..render.latex.markup import bold, power, sentence, symbols
from ..render.latex.tabular import Block, Name, Row, Tabular
from ..render.table import table_of
from ..stats import measures
from ..words import series, short
from .view import Context, TableFile, View
from .wording import note_of

ACROSS = 3, 2  # the functions whose ERTs may stand side by side


class Ert(NamedTuple):
    """A row of ert.csv."""

    dimension: int
    function: int
    solver: str
    target: float
    ert: float
    successes: int
    trials: int
    best_2009: float | None
    ratio: float | None
    beats_all: int  # 1 if it is significantly better than every other solver


@kept
def erts(lineup: Lineup) -> list[Ert]:
    """By dimension, function, solver and target."""
    wins = Counter((t.dimension, t.function, t.target, t.better) for t in target_tests(lineup))
    targets, rows = lineup.suite.log_format.table_targets, []
    for f, d in sorted(lineup.cells, key=lambda cell: cell[::-1]):
        present, best = lineup.trials((f, d)), lineup.reference.get((f, d))
        bases = measures.ert(best, targets).tolist() if best else [inf] * len(targets)
        for label, trials in present.items():
            times = measures.ert(trials, targets).tolist()
            successes = np.isfinite(measures.runtimes(trials, targets)).sum(axis=0).tolist()
            columns = zip(table_targets(lineup, (f, d)), times, successes, bases, strict=True)
            rows += [
                Ert(
                    dimension=d,
                    function=f,
                    solver=label,
                    target=target,
                    ert=ert,
                    successes=hits,
                    trials=len(trials),
                    best_2009=base if base < inf else None,
                    ratio=ert / base if base < inf else None,
                    beats_all=int(0 < wins[d, f, target, label] == len(present) - 1),
                )
                for target, ert, hits, base in columns
            ]
    return rows


class Star(NamedTuple):
    """An ERT that `beats_all`."""

    dimension: int
    function: int
    solver: str
    target: float
    a12: float  # the least against any other solver


@kept
def stars(lineup: Lineup) -> list[Star]:
    least = {
        (e.dimension, e.function, e.solver, e.target): 1.0 for e in erts(lineup) if e.beats_all
    }
    for test in target_tests(lineup):
        if (key := (test.dimension, test.function, test.better, test.target)) in least:
            least[key] = min(least[key], max(test.a12, 1 - test.a12))
    return [Star(*key, round(a12, 2)) for key, a12 in least.items()]


def page(lineup: Lineup) -> Context | None:
    if lineup.overall:
        return None
    return {
        "caveats": [caveat for caveat in caveats(lineup) if caveat.numbers == ERTS],
        "data": {
            "ert": [(*Ert._fields, "words"), *map(_worded, erts(lineup))],
            "stars": for_lookup(stars(lineup)),
            "targets": lineup.suite.log_format.table_targets.tolist(),
        },
    }


def _worded(row: Ert) -> list[object]:
    """The row without infinities, and its numbers as text: a browser would round them otherwise."""
    words = [short(value or inf, ",") for value in (row.ert, row.best_2009, row.ratio or row.ert)]
    return [*(None if value == inf else value for value in row), words]


def tables(lineup: Lineup) -> Iterator[TableFile]:
    yield "ert.csv", table_of(Ert, erts(lineup))
    yield "significance.csv", table_of(RankSum, target_tests(lineup))
    for d, rows in () if lineup.overall else groupby(erts(lineup), lambda row: row.dimension):
        yield f"ert-{d}D.tex", _in_latex(lineup, d, list(rows))


def _in_latex(lineup: Lineup, d: int, rows: list[Ert]) -> Tabular:
    log_format, relative = lineup.suite.log_format, any(row.best_2009 for row in rows)

    def entry(row: Ert) -> str:
        value = symbols(short(row.ratio or row.ert))
        if row.ert < inf and relative and not row.ratio:
            value = rf"\textit{{{value}}}"
        return bold(value, bool(row.beats_all))

    blocks: list[Block] = []
    for f, function in groupby(rows, lambda row: row.function):
        lines = [list(line) for _, line in groupby(function, lambda row: row.solver)]
        bases = [symbols(short(row.best_2009 or inf)) if relative else "" for row in lines[0]]
        block: list[Row] = [[rf"\textbf{{f{f}}}", *bases, ""]]
        for line in lines:
            last = line[-1]
            block.append([Name(last.solver), *map(entry, line), f"{last.successes}/{last.trials}"])
        blocks.append(block)
    notes = [f"Succ.: trials that reached {power(lineup.final_target)}."]
    if relative:
        notes.append(
            f"A function's own row is the ERT of {log_format.reference}, and the others are "
            "multiples of it."
        )
        if any(row.ert < inf and not row.ratio for row in rows):
            notes.append("Italics: the ERT itself.")
    if any(row.beats_all for row in rows):
        notes.append("Bold: significantly better than each of the others.")
    if larger := larger_budgets(lineup, d):
        notes.append(sentence(_on_budgets(larger, lineup.own_budgets(d))))
    targets = [f"1e{round(log10(t))}".replace("-", "--") for t in log_format.table_targets]
    head = [rf"$\Delta {log_format.symbol}$", *targets, "Succ."]
    return Tabular(
        caption=f"Expected running time (ERT) in {d}-D, by target error.",
        head=head,
        blocks=blocks,
        note=note_of(lineup, notes, ERTS, d),
        wider=[_side_by_side(head, blocks, n) for n in ACROSS if n <= len(blocks)],
    )


def _on_budgets(larger: dict[str, int], own: dict[str, int]) -> str:
    labels: dict[int, list[str]] = {}
    for label, budget in larger.items():
        labels.setdefault(budget, []).append(label)
    each = "; ".join(f"{n:,} for {series(labels[n])}" for n in sorted(labels, reverse=True))
    rest = max(n for label, n in own.items() if label not in larger)
    return f"Budgets, in evaluations: {each}; {rest:,} for the rest."


def _side_by_side(head: Row, blocks: list[Block], across: int) -> tuple[Row, list[Block], Block]:
    """Bands of so many functions, which share the column of the solvers' labels.

    The successes come first here, so that a function's name needs no column of its own.
    """

    def ruled(first: object, row: Row) -> Row:
        return [rf"\vline\hfill\,{first}", *row[1:-1]]

    bands: list[Block] = []
    blank = [""] * len(head[1:])
    for start in range(0, len(blocks), across):
        band = blocks[start : start + across]
        solvers = [{row[0]: ruled(row[-1], row) for row in block[1:]} for block in band]
        rows: list[Row] = [["", *chain.from_iterable(ruled(top[0], top) for top, *_ in band)]]
        for label in dict.fromkeys(chain(*solvers)):
            rows.append([label, *chain.from_iterable(own.get(label, blank) for own in solvers)])
        bands.append([[*row, *blank * (across - len(band))] for row in rows])
    return [head[0], *[head[-1], *head[1:-1]] * across], bands, []


VIEW = View(place=120, page=page, tables=tables)
