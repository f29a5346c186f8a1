"""The ranking by the official rule of CEC 2017 or 2022, with what keeps it from being official."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...driver.account.caveats import Topic, for_readers
from ...suites.objective import Array
from ..comparison.caveats import caveats
from ..comparison.finals import final_samples
from ..comparison.lineup import Lineup, common_ground
from ..comparison.memo import once
from ..read.contents import name_problems
from ..read.curve import Cell, loosened
from ..read.solver import Mean, Runs
from ..render.latex.markup import fit_caveats, sentence, symbols
from ..render.latex.tabular import Name, Row, Tabular
from ..render.table import Column, Table, table_of
from ..stats.competition import points, trials_beaten, weighted_sums
from ..stats.friedman import tied_ranks
from ..stats.samples import bounds, describe, merge_ties
from ..words import counted_between, in_dimensions, paragraph, ranges, scientific, series
from .view import Context, TableFile, View

RULES = {
    2017: "SE sums the mean errors over the functions, and SR their ranks. Both weigh 10-D, 30-D, "
    "50-D and 100-D by 0.1, 0.2, 0.3 and 0.4. The score is 50 times the least SE over the "
    "solver's, plus the same of SR.",
    2022: "On each problem all runs are ranked together: solved ones by their evaluations, ahead "
    "of the others by their error. A solver earns 1 each time that one of its runs beats another "
    "solver's, and a half for a tie.",
}
FEW_DIGITS = 6  # significant ones, up to which a file's errors count as rounded


class Standing(NamedTuple):
    """A row of competition.csv."""

    solver: str
    score: float
    rank: int  # equal scores share the better one
    score_among_compared: float | None  # without the experiment's own solvers, and so for others
    rank_among_compared: int | None
    se: float | None  # in 2017, as is the next
    sr: float | None
    problems: int


class Field(NamedTuple):
    """Who is ranked, and on which problems."""

    labels: list[str]
    cells: list[Cell]


def _usable(lineup: Lineup, label: str) -> list[Cell]:
    """The problems on which a solver has what the rule needs. That of 2022 needs runs."""
    known = ((cell, own[label]) for cell, own in final_samples(lineup).items() if label in own)
    means_do = lineup.suite.competition == 2017
    return [cell for cell, sample in known if means_do or not isinstance(sample, Mean)]


@once
def field(lineup: Lineup) -> Field:
    """Of the compared solvers, only the most complete one may narrow the problems."""
    usable = {label: _usable(lineup, label) for label in lineup.labels}
    own = [s.label for s in lineup.solvers if not s.origin and not s.baseline]
    others = [label for label in lineup.labels if label not in (*own, lineup.baseline)]
    others.sort(key=lambda label: -len(usable[label]))
    in_turn = dict.fromkeys([*own, *others, *lineup.labels])
    candidates = ((label, usable[label]) for label in in_turn)
    return Field(*common_ground(candidates, lambda label: label in own + others[:1]))


def _by_means(lineup: Lineup, labels: list[str], cells: list[Cell]) -> tuple[Array, Array]:
    """2017's SE and SR. A printed mean ties with any that its digits cannot tell it from."""
    means, ranks = [], []
    for cell in cells:
        samples = [final_samples(lineup)[cell][label] for label in labels]
        known = [own if isinstance(own, Mean) else Mean(describe(own).mean) for own in samples]
        spans = [bounds(own.mean, own.rounding, lineup.size(cell)) for own in known]
        means.append([own.mean for own in known])
        ranks.append(tied_ranks(*np.array(spans).T))
    dimensions = [d for _, d in cells]
    return weighted_sums(np.array(means), dimensions), weighted_sums(np.array(ranks), dimensions)


def _runs(lineup: Lineup, label: str, cell: Cell) -> tuple[Array, Array]:
    """Each run's error at the budget, which is 0 if it is solved, and the evaluations for that."""
    solver, budget = lineup.by_label[label], lineup.budgets[cell[1]]
    final = loosened(lineup.final_target)
    if isinstance(result := solver.quoted.get(cell), Runs):
        checkpoints = result.checkpoints or (budget,)
        errors, spent = result.values[checkpoints.index(budget)], result.lengths
        if spent is None:
            spent = np.array(checkpoints, float)[(result.values <= final).argmax(axis=0)]
    else:
        errors = np.array([trial.errors_at(budget) for trial in solver.curves[cell]])
        spent = np.array([trial.runtimes(lineup.final_target) for trial in solver.curves[cell]])
    return np.where(errors <= final, 0, errors), np.minimum(spent, budget)


def _scores(lineup: Lineup, labels: list[str], cells: list[Cell]) -> dict[str, float]:
    total = np.zeros(len(labels))
    if lineup.suite.competition == 2017:
        total += sum(map(points, _by_means(lineup, labels, cells)))
    else:
        for cell in cells:
            errors, spent = zip(*(_runs(lineup, label, cell) for label in labels), strict=True)
            total += trials_beaten(merge_ties(errors, lineup.size(cell)), spent)
    return dict(zip(labels, total.tolist(), strict=True))


def _rank(label: str, scores: dict[str, float]) -> int:
    return 1 + sum(other > bounds(scores[label])[1] for other in scores.values())


@once
def standings(lineup: Lineup) -> list[Standing]:
    """The best first. There are none on other suites, or with fewer than two solvers to rank."""
    if lineup.suite.competition not in RULES or len(field(lineup).labels) < 2:
        return []
    labels, cells = field(lineup)
    scores = _scores(lineup, labels, cells)
    compared = [label for label in labels if lineup.by_label[label].origin]
    apart = _scores(lineup, compared, cells) if compared[1:] else {}
    sums: Sequence[Sequence[float | None]] = [(None, None)] * len(labels)
    if lineup.suite.competition == 2017:
        sums = np.transpose(_by_means(lineup, labels, cells)).tolist()
    rows = [
        Standing(
            solver=label,
            score=scores[label],
            rank=_rank(label, scores),
            score_among_compared=apart.get(label),
            rank_among_compared=_rank(label, apart) if label in apart else None,
            se=se,
            sr=sr,
            problems=len(cells),
        )
        for label, (se, sr) in zip(labels, sums, strict=True)
    ]
    return sorted(rows, key=lambda row: row.rank)


@once
def doubts(lineup: Lineup) -> list[str]:
    """What is missing or doubtful, as sentences."""
    found = _on_problems, _on_solvers, _on_budgets, _on_runs, _on_digits, _on_lengths
    return [said for find in found for said in find(lineup)]


def _on_problems(lineup: Lineup) -> Iterator[str]:
    suite, cells = lineup.suite, field(lineup).cells
    dimensions = sorted({d for _, d in cells})
    if absent := [d for d in suite.dimensions if d not in dimensions]:
        yield f"The competition also has {in_dimensions(absent)}, which this ranking lacks."
    gaps: dict[str, list[int]] = {}
    for d in dimensions:
        if lacking := [f for f in suite.functions if (f, d) not in cells]:
            gaps.setdefault(ranges(lacking, "f"), []).append(d)
    for functions, where in gaps.items():
        yield f"In {in_dimensions(where)} it lacks {functions}."


def _on_solvers(lineup: Lineup) -> Iterator[str]:
    labels, cells = field(lineup)
    reasons: dict[str, list[str]] = {}
    for label in (label for label in lineup.labels if label not in labels):
        lacking = [cell for cell in cells if cell not in _usable(lineup, label)]
        if any(label in final_samples(lineup)[cell] for cell in lacking):
            reason = "with means only, where the rule needs each run"
        elif any(cell in lineup.by_label[label].quoted for cell in lacking):
            reason = "with no results after this number of evaluations"
        else:
            reason = f"with no results on {name_problems(lacking)}"
        reasons.setdefault(reason, []).append(label)
    for reason, left_out in reasons.items():
        yield f"Left out, {reason}: {series(left_out)}."


def _on_budgets(lineup: Lineup) -> Iterator[str]:
    dimensions = sorted({d for _, d in field(lineup).cells})
    protocol, budgets = lineup.suite.protocol, lineup.budgets
    if other := [d for d in dimensions if budgets[d] != protocol[d]]:
        each = series(f"{budgets[d]:,} evaluations in {d}-D (not {protocol[d]:,})" for d in other)
        yield f"The budget is not the competition's: errors are those after {each}."

    def limit(label: str, cell: Cell) -> int:
        solver, d = lineup.by_label[label], cell[1]
        known = solver.checkpoints(cell) if cell in solver.quoted else ()
        return known[-1] if known else solver.budgets.get(d, budgets[d])

    def unstated(label: str, cell: Cell) -> bool:
        solver = lineup.by_label[label]
        return cell in solver.quoted and not solver.checkpoints(cell)

    if who := _who(lineup, lambda label, cell: limit(label, cell) < budgets[cell[1]]):
        yield f"The runs of {who} had a smaller budget."
    if who := _who(lineup, lambda label, cell: limit(label, cell) > budgets[cell[1]]):
        yield f"The runs of {who} had a larger budget, and may have paced themselves by it."
    if who := _who(lineup, unstated):
        yield f"The budget of {who} is not stated."


def _on_runs(lineup: Lineup) -> Iterator[str]:
    (labels, cells), asked = field(lineup), len(lineup.suite.instances)
    by_2022 = lineup.suite.competition == 2022
    counts: dict[str, set[int]] = {}
    for cell in cells:
        for label in labels:
            if not isinstance(sample := final_samples(lineup)[cell][label], Mean):
                counts.setdefault(label, set()).add(len(sample))
    odd: dict[str, list[str]] = {}
    for label, own in counts.items():
        if own != {asked}:
            odd.setdefault(counted_between(own, "run"), []).append(label)
    if odd:
        each = "; ".join(f"{runs} of {series(who)}" for runs, who in odd.items())
        yield f"The competition has {asked} runs on each problem, and this has {each}."
    if by_2022 and len(set().union(*counts.values())) > 1:
        yield "A score grows with the number of runs, so the rule favours those that have more."

    def has_no_result(label: str, cell: Cell) -> bool:
        sample = final_samples(lineup)[cell][label]
        return bool(np.isinf(sample.mean if isinstance(sample, Mean) else sample).any())

    if who := _who(lineup, has_no_result):
        cost = "rank last" if by_2022 else "make SE infinite, which earns no points"
        yield f"Runs of {who} failed or gave no value. They {cost}."


def _on_digits(lineup: Lineup) -> Iterator[str]:
    def is_mean(label: str, cell: Cell) -> bool:
        return isinstance(final_samples(lineup)[cell][label], Mean)

    if who := _who(lineup, is_mean):
        yield f"Of {who} only printed means are known, which tie with any within their rounding."
    rounded = []
    for rival in (rival for rival in lineup.quoted if rival.label in field(lineup).labels):
        results = (rival.quoted[cell] for cell in field(lineup).cells)
        errors = [e for own in results if isinstance(own, Runs) for e in own.values[-1].tolist()]
        unsolved = [error for error in errors if error > loosened(lineup.final_target)]
        if unsolved and all(float(f"{error:.{FEW_DIGITS}g}") == error for error in unsolved):
            rounded.append(rival.label)
    if rounded:
        yield (
            f"The errors of {series(rounded)} have at most {FEW_DIGITS} digits, so rounding "
            "decides between runs that end in one local optimum."
        )


def _on_lengths(lineup: Lineup) -> Iterator[str]:
    """In 2022, on the evaluations of quoted runs that are solved."""
    if lineup.suite.competition != 2022:
        return
    for rival in (rival for rival in lineup.quoted if rival.label in field(lineup).labels):
        stated: list[tuple[float, Runs]] = []
        unstated = False
        for cell in field(lineup).cells:
            solved, result = _runs(lineup, rival.label, cell)[0] == 0, rival.quoted[cell]
            if isinstance(result, Runs) and result.lengths is not None:
                stated += [(length, result) for length in result.lengths[solved].tolist()]
            else:
                unstated |= bool(solved.any())
        if unstated:
            yield (
                f"The evaluations of the solved runs of {rival.label} are not given. Each counts "
                "as solved at the first budget that shows it, which is to its cost."
            )
        if stated and all(length >= runs.checkpoints[-1] for length, runs in stated):
            yield (
                f"The files of {rival.label} give every solved run the whole budget. That is "
                "taken as written, to its cost."
            )
        elif stated and all(length <= len(runs.checkpoints) + 1 for length, runs in stated):
            yield (
                f"The files of {rival.label} seem to give a checkpoint's number in place of a "
                "solved run's evaluations. That is taken as written, in its favour."
            )


def _who(lineup: Lineup, holds: Callable[[str, Cell], bool]) -> str:
    """The ranked solvers of which this holds on some problem."""
    labels, cells = field(lineup)
    found = [label for label in labels if any(holds(label, cell) for cell in cells)]
    return series(found) if found else ""


def _table(lineup: Lineup) -> Table:
    rows = standings(lineup)
    score = "{:,.1f}".format if lineup.suite.competition == 2022 else "{:.2f}".format
    columns = [Column("solver", "Solver"), Column("rank", "Rank"), Column("score", "Score", score)]
    if lineup.suite.competition == 2017:
        columns += [Column("se", "SE", scientific), Column("sr", "SR", "{:.2f}".format)]
    if any(row.rank_among_compared for row in rows):
        columns.append(Column("rank_among_compared", "Rank*"))
        columns.append(Column("score_among_compared", "Score*", score))
    return Table(columns, rows)


def _explanation(lineup: Lineup) -> str:
    starred = any(row.rank_among_compared for row in standings(lineup))
    apart = "*Among the compared solvers alone, without those of this experiment."
    return paragraph(RULES[lineup.suite.competition], apart if starred else "")


def page(lineup: Lineup) -> Context | None:
    if lineup.suite.competition not in RULES or len(lineup.labels) < 2:
        return None
    table = _table(lineup) if standings(lineup) else None
    return {"table": table, "rule": _explanation(lineup), "doubts": doubts(lineup)}


def tables(lineup: Lineup) -> Iterator[TableFile]:
    if not standings(lineup):
        return
    yield "competition.csv", table_of(Standing, standings(lineup))
    table = _table(lineup)
    rows: list[Row] = [
        [Name(label), *map(symbols, numbers)] for label, *numbers in map(table.words, table.rows)
    ]
    stage = [c.sentence for c in for_readers(caveats(lineup)) if c.topic is Topic.STAGE]
    latex = Tabular(
        caption=f"The ranking by the rule of the CEC {lineup.suite.competition} competition.",
        head=[column.title for column in table.columns],
        blocks=[rows],
        note=paragraph(sentence(_explanation(lineup)), fit_caveats([*stage, *doubts(lineup)])),
    )
    yield "competition.tex", latex


VIEW = View(place=112, page=page, tables=tables)
