"""The leaderboard as CSV, as LaTeX, and as the page's script takes it."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..leaderboard.model import Board, Contest, Place, Profile
from ..leaderboard.wording import (
    MARKS,
    MEASURE,
    by_share,
    featured,
    headline,
    marks,
    shortlist,
)
from ..render.files import write_table_file
from ..render.latex.markup import DAGGER, bold, sentence, share
from ..render.latex.tabular import Name, Row, Tabular
from ..render.names import AS_LABELLED, ShortNames
from ..render.table import table_of
from ..words import in_dimensions, ordinal, percent
from .view import Context

PLACE = 130
BEST_IN_LATEX = 10
HEADLINE_DIMENSION = 10  # the top of the page has room for one: this, or the nearest


def write_leaderboard(board: Board, folder: Path, short: ShortNames = AS_LABELLED) -> None:
    for stale in folder.glob("leaderboard*"):
        stale.unlink()
    if not board.contests:
        return
    write_table_file(table_of(Place, board.places), folder / "leaderboard.csv")
    write_table_file(_in_latex(board), folder / "leaderboard.tex", short)


def _in_latex(board: Board) -> Tabular:
    """For each dimension, the best data sets, the reference and the user's solvers."""
    blocks = []
    for contest in board.contests:
        scope = rf"\textbf{{{contest.dimension}-D}}, $B$ = {contest.budget}"
        rows = [_row(contest, place) for place in shortlist(contest, BEST_IN_LATEX)]
        blocks.append([[scope, "", f"of {contest.size}", "", "", ""], *rows])
    caption = (
        "Our solvers (bold) and the data sets in COCO's archive, ranked together. "
        f"The {MEASURE} is the "
        r"mean over functions and targets of $\max(0, 1 - \log \mathrm{ERT} / \log B)$, and the "
        r"share is that of the targets with an ERT of at most $B$."
    )
    note = (
        r"In brackets: the ranks of the 95\% bootstrap interval. $^\dagger$\,Smaller budget. "
        r"$^\circ$\,Starts at the origin. Archived ERTs: the COCO team and each data set's authors."
    )
    head: Row = ["Data set", "Year", "Rank", MEASURE, "Rank", "Share"]
    return Tabular(caption, head, blocks, note=" ".join([*_caveats(board, sentence), note]))


def _caveats(board: Board, escaped: Callable[[str], str] = str) -> list[str]:
    """A sentence for each caveat, which says whom and where it concerns unless that is all."""
    users = [place for place in board.places if place.is_users]
    sentences = []
    for caveat in dict.fromkeys(place.caveat for place in users if place.caveat):
        places = [place for place in users if place.caveat == caveat]
        where: dict[str, list[int]] = {}
        for place in places:
            where.setdefault(place.solver, []).append(place.dimension)
        whom = "; ".join(f"{label} in {in_dimensions(found)}" for label, found in where.items())
        sentences.append(f"Ranked {caveat}{'' if places == users else f': {escaped(whom)}'}.")
    return sentences


def _row(contest: Contest, place: Place) -> Row:
    suffix = DAGGER if place.ran_less else ""
    if place.starts_at_origin:
        suffix += r"$^\circ$"
    cells = (
        str(place.position or "--"),
        f"{place.area:.3f}",
        str(place.share_position or "--"),
        share(place.share),
    )
    rank, *rest = (bold(cell, place.is_users) for cell in cells)
    if span := contest.span(place):
        rank = "[{}--{}] {}".format(*span, rank)
    return [Name(place.title, suffix), place.year, rank, *rest]


def page(board: Board, against: str) -> Context | None:
    if not board.contests:
        return None
    ranks: dict[str, dict[int, tuple[str, str]]] = {}
    for contest in board.contests:
        for place in contest.places:
            if place.is_users:
                ranks.setdefault(place.solver, {})[place.dimension] = _rank(place)
    # A name is written once, and the rows of every dimension point to it.
    names = {name: i for i, name in enumerate(dict.fromkeys(map(_name, board.places)))}
    nearest = min(board.contests, key=lambda c: abs(c.dimension - HEADLINE_DIMENSION))
    first = featured(nearest, against)
    contests = [_plotted(contest, names, against) for contest in board.contests]
    return {
        "headline": f"{headline(first)[0]}. {by_share(first).removesuffix('.')}",
        "dimension": nearest.dimension,
        "ranks": ranks,  # by label and dimension: the rank, and its range
        "caveats": _caveats(board),
        "marks": MARKS,
        "data": {"board": {"names": list(names), "contests": contests}},
    }


def _rank(place: Place) -> tuple[str, str]:
    assert place.rank
    rank = "joint last" if place.tied and not place.area else ordinal(place.rank)
    span = "" if place.rank_best == place.rank_worst else f"{place.rank_best}–{place.rank_worst}"
    return f"{rank} of {place.of}", span


def _name(place: Place) -> tuple[str, ...]:
    return place.title, place.source, place.year, place.compare


def _plotted(contest: Contest, names: dict[tuple[str, ...], int], against: str) -> dict[str, Any]:
    rows = [
        [
            names[_name(p)],
            p.rank,
            marks(p),
            p.own_budget,
            areas,
            p.share,
            percent(p.share),
            p.share_rank,
        ]
        for p, areas in zip(contest.places, contest.group_areas, strict=True)
    ]
    return {
        "dimension": contest.dimension,
        "budget": contest.budget,
        "functions": contest.functions,
        "usual": contest.usual_trials,
        "groups": contest.groups,
        "budgets": contest.budgets,
        "places": rows,
        "subject": featured(contest, against).solver,
        "highest": {r.function: r for r in contest.records if r.target is None},
        "hardest": {r.function: r for r in contest.records if r.target},  # targets come falling
        "profiles": [_profile(contest, profile) for profile in contest.profiles],
    }


def _profile(contest: Contest, profile: Profile) -> dict[str, Any]:
    # The page ranks one solver at a time, so the positions among them all are left unsaid.
    place = contest.places[profile.place]
    alone = place._replace(position=place.rank, share_position=place.share_rank)
    return profile._asdict() | {
        "headline": headline(alone),
        "parts": [part._asdict() for part in profile.parts],
    }
