"""How the solver of `--against` did, in the few sentences that open the page and end a command."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ...driver.store.results import Results
from ..data.lineup import ALL, Lineup
from ..stats.errors import BETTER, SIMILAR, WORSE
from ..stats.model import Overall, Standing, Summary
from ..stats.ranking import overview
from ..words import in_dimensions, ordinal, percent, series
from .verdict import CLEAR_LEAD, failures, lead, overall_verdict, scope, verdict, with_quoted

MOST_NAMED = 4  # in a sentence, which counts any more
SIDES = {1: "ahead of", 0: "level with", -1: "behind"}


class Banner(NamedTuple):
    headline: str
    own: str  # more on the same solver
    field: str  # who leads, and how sure that is
    yardsticks: str = ""  # the same solver against random search and best 2009


class Lead(NamedTuple):
    """The solver of `--against` against one rival, on a group of functions."""

    dimension: int
    budget: int
    group: str
    rival: str
    margin: float  # its score less the rival's
    clear: bool  # the intervals are apart, even had the loser's failed trials been perfect


class Tally(NamedTuple):
    """The problems on which its final values are better than a rival's, and the others."""

    rival: str
    ahead: list[str]
    behind: list[str]
    level: list[str]


def leads(results: Results, lineup: Lineup, ranking: Sequence[Standing]) -> Iterator[Lead]:
    failed = {title: failures(results, members) for title, members in lineup.groups.items()}
    own = {(r.dimension, r.budget, r.group): r for r in ranking if r.solver == lineup.against}
    for rival in ranking:
        row = own.get(where := (rival.dimension, rival.budget, rival.group))
        if row and rival.rank and rival is not row:
            loser, winner = sorted([row, rival], key=lambda each: each.area)
            lost = failed[row.group].get((row.dimension, loser.solver), 0) / row.functions
            low, high = winner.area_low, loser.area_high
            clear = low is not None and high is not None and low > high + lost
            yield Lead(*where, rival.solver, round(row.area - rival.area, 9), clear)


def tallies(summary: Summary) -> list[Tally]:
    """On a collection, for each rival that was tested. A mark is the rival's, so "+" is behind."""
    marked: dict[str, dict[str, list[str]]] = {}
    for row in summary.problems:
        if row.mark:
            marks = marked.setdefault(row.solver, {WORSE: [], BETTER: [], SIMILAR: []})
            marks[row.mark].append(row.problem)
    return [Tally(rival, *marks.values()) for rival, marks in marked.items()]


def suite_banner(
    results: Results, lineup: Lineup, summary: Summary, ranking: list[Standing]
) -> Banner:
    """`ranking` has one budget in each dimension."""
    banner = _among_solvers(results, lineup, summary, ranking)
    return banner._replace(yardsticks=_against_yardsticks(results, lineup, ranking))


def _against_yardsticks(results: Results, lineup: Lineup, ranking: list[Standing]) -> str:
    label, reference = lineup.against, lineup.suite.log_format.reference
    rows = overview(ranking)
    own = rows.pop(label, {})
    baselines = [solver.name for solver in results.solvers if solver.baseline]
    names = dict.fromkeys(baselines, "random search") | {reference: reference}
    names = {other: name for other, name in names.items() if own.keys() & rows.get(other, ())}
    found = leads(results, lineup, ranking)
    clear = {(row.rival, row.dimension) for row in found if row.group == ALL and row.clear}
    clauses = []
    for other, name in names.items():
        sides: dict[str, list[int]] = {}
        for d in sorted(own.keys() & rows[other].keys()):
            if not (own[d].area or rows[other][d].area):
                continue  # neither reached a target
            side = f"{SIDES[_sign(own[d].area - rows[other][d].area)]} {name}"
            if (other, d) in clear:
                side = f"clearly {side}"
            elif other != reference:  # which has no interval
                side += " (which may be chance)"
            sides.setdefault(side, []).append(d)
        for side, dimensions in sides.items():
            where = "" if len(dimensions) == len(own) else f" in {in_dimensions(dimensions)}"
            clauses.append(side + where)
    if not clauses:
        return ""
    said = f"By the score, {label} is {'; '.join(clauses) if clauses[2:] else series(clauses)}"
    if any(row.area for row in rows.get(reference, {}).values()):
        said += f" (the best result on each target in COCO's {reference[-4:]} workshop)"
    shared = sorted(set(own).intersection(*(rows[other] for other in names)))
    reached = []
    for d in dict.fromkeys(shared[:1] + shared[-1:]):
        shares = (f"{percent(rows[other][d].share)} for {name}" for other, name in names.items())
        what = f"{percent(own[d].share)} of the targets"
        reached.append(f"In {d}-D it reached {what}, against {series(shares)}.")
    return _joined(f"{said}.", *reached)


def _among_solvers(
    results: Results, lineup: Lineup, summary: Summary, ranking: list[Standing]
) -> Banner:
    label, mean_ranks = lineup.against, [] if lineup.quoted else summary.mean_ranks
    headline, detail = verdict(ranking, failures(results), mean_ranks)
    detail = _joined(detail, with_quoted(lineup, summary))
    fields: dict[int, list[Standing]] = {}
    for row in ranking:
        if row.group == ALL and row.rank:
            fields.setdefault(row.dimension, []).append(row)
    fields = {d: rows for d, rows in fields.items() if rows[1:] and any(r.share for r in rows)}
    ranked = {d: rows for d, rows in fields.items() if any(r.solver == label for r in rows)}
    if not ranked:
        return Banner(headline, f"{label} has no rank by score." * bool(fields), detail)
    found = [row for row in leads(results, lineup, ranking) if row.dimension in ranked]
    sides: dict[str, set[int]] = {}
    for pair in (pair for pair in found if pair.group == ALL):
        sides.setdefault(pair.rival, set()).add(pair.clear * _sign(pair.margin))
    where = " in every dimension" * (len(ranked) > 1)
    if any(len(rows) <= len(sides) for rows in ranked.values()):  # a rival lacks a dimension
        where = " in each of these dimensions that they share"
    elif ranked.keys() != {row.dimension for row in ranking}:
        where = f" in {in_dimensions(ranked)}"
    own = _joined(_rivals(sides, where, several=len(ranked) > 1), _kinds(found))
    if ranked == fields and all(_place(label, rows) == "1st" for rows in ranked.values()):
        return Banner(headline, own, detail)
    return Banner(f"{label} ranks {_places(label, ranked)}", own, f"{headline}. {detail}")


def collection_banner(lineup: Lineup, summary: Summary) -> Banner:
    label, rows = lineup.against, summary.overall
    headline, detail = overall_verdict(lineup, summary)
    detail = _joined(detail, with_quoted(lineup, summary))
    refuted = any(facts.refuted for facts in summary.optima)
    if refuted or not rows[1:] or not any(row.share for row in rows):
        return Banner(headline, "", detail)
    if not (subject := next((row for row in rows if row.solver == label), None)):
        return Banner(headline, f"{label} has no rank by score.", detail)
    sides = {}
    for rival in (row for row in rows if row is not subject):
        loser, winner = sorted([subject, rival], key=lambda row: row.area)
        clear = lead(lineup, winner, [loser]) == CLEAR_LEAD
        sides[rival.solver] = {clear * _sign(subject.area - rival.area)}
    if (place := _place(label, rows)) == "1st":
        return Banner(headline, _rivals(sides), detail)
    where = f"{place} of {len(rows)} {scope(summary)}"
    return Banner(f"{label} ranks {where}", _rivals(sides), f"{headline}. {detail}")


def _place(label: str, field: Sequence[Standing | Overall]) -> str:
    """Such as "2nd" or "joint 1st". A score of 0 is last, however many share it."""
    own = next(row for row in field if row.solver == label)
    assert own.rank
    joint = sum(row.rank == own.rank for row in field) > 1
    return "joint " * joint + (ordinal(own.rank) if own.area or not joint else "last")


def _places(label: str, fields: dict[int, list[Standing]]) -> str:
    """Such as "2nd of 5 in 2-D and 5-D, and 4th of 5 in 10-D"."""
    where: dict[tuple[str, int], list[int]] = {}
    for d, field in fields.items():
        where.setdefault((_place(label, field), len(field)), []).append(d)
    sizes = {size for _, size in where}
    if len(where) == 1 and len(fields) > 2:
        return "{} of {} in {} dimensions".format(*next(iter(where)), len(fields))
    if len(where) > 2 and len(sizes) == 1:
        rank = {d: r.rank or 0 for d, field in fields.items() for r in field if r.solver == label}
        ends = sorted(rank, key=lambda d: (rank[d], "joint" in _place(label, fields[d])))
        best, worst = (_place(label, fields[d]) for d in (ends[0], ends[-1]))
        return f"between {best} and {worst} of {sizes.pop()} in {len(fields)} dimensions"
    parts = [f"{place} of {size} in {in_dimensions(ds)}" for (place, size), ds in where.items()]
    return ", and ".join(parts)


def _rivals(sides: dict[str, set[int]], where: str = "", several: bool = False) -> str:
    """`sides` has 1 where the solver is clearly ahead of a rival, −1 where behind, and else 0.

    Its sets come from `several` dimensions, or from one, and `where` says which.
    """
    if len(sides) < 2:  # the verdict on the lead says it all
        return ""
    ahead, behind = ([rival for rival in sides if sides[rival] == {side}] for side in (1, -1))
    rest = [rival for rival in sides if rival not in ahead + behind]
    parts = [f"{w} {_named(who)}" for w, who in (("ahead of", ahead), ("behind", behind)) if who]
    unclear = "the order may be chance" + ", or vary with the dimension" * several
    return _joined(
        f"It is clearly {', and '.join(parts)}{where}." * bool(parts),
        f"Against {_named(rest)}, {unclear}." * bool(rest),
    )


def _kinds(found: Iterable[Lead]) -> str:
    """Where it outscores the most rivals, and the fewest, with all dimensions taken together.

    Ties do not count, or the last solver would rank best where none reaches a target.
    """
    balance: dict[str, list[int]] = {}
    for row in (row for row in found if row.group != ALL and row.margin):
        balance.setdefault(row.group, []).append(_sign(row.margin))
    means = {group: sum(signs) / len(signs) for group, signs in balance.items()}
    if len(set(means.values())) < 2:
        return ""
    best, worst = (
        series(f"“{group}”" for group in means if means[group] == end(means.values()))
        for end in (max, min)
    )
    return f"By kind of function, it ranks best on {best}, and worst on {worst}."


def _named(labels: list[str]) -> str:
    return f"{len(labels)} solvers" if labels[MOST_NAMED:] else series(labels)


def _sign(value: float) -> int:
    return (value > 0) - (value < 0)


def _joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))
