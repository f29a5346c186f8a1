"""Wilcoxon's signed-rank test over the functions: the report's solver against each rival."""

from collections.abc import Iterator, Sequence

from ...driver.account.caveats import RANKS
from ..comparison.lineup import Lineup
from ..comparison.memo import once
from ..comparison.pairs import FEWEST_DIFFERENCES, SignedRank, signed_ranks
from ..render.latex.markup import dagger, sentence
from ..render.latex.tabular import Block, Headed, Row, Tabular
from ..render.table import Column, Table, table_of
from ..words import counted, probability
from .families import short_names
from .view import Context, TableFile, View
from .wording import function_noun, note_of, scope_name, trial_noun

HEADINGS = "Rival", "Won/tied/lost", "R⁺", "R⁻", "p", "Holm's p", "Rival is"


@once
def tests(lineup: Lineup) -> dict[int | None, list[SignedRank]]:
    """By the dimension of each scope that has any."""
    found = {s.dimension: signed_ranks(lineup, s, lineup.against) for s in lineup.scopes}
    return {dimension: rows for dimension, rows in found.items() if rows}


def limits(lineup: Lineup, rows: Sequence[SignedRank]) -> Iterator[str]:
    """What a reader of these tests must know."""
    noun = function_noun(lineup)
    if lineup.overall:
        yield "Errors are in units of each problem's scale, on which their ranks depend."
    if any(row.powerless for row in rows):
        yield (
            f"n/a: the two differ on fewer than {FEWEST_DIFFERENCES} {noun}s, which is too few to "
            "show anything."
        )
    if any(row.infinite for row in rows):
        cause = f"an infinite mean, as after a failed {trial_noun(lineup)},"
        if lineup.overall:
            cause = "a smaller share of feasible runs"
        yield f"A {noun} that is lost by {cause} counts as the largest difference."


def _meaning(lineup: Lineup) -> str:
    name, noun = short_names(lineup).of(lineup.against), function_noun(lineup)
    return (
        f"R⁺ sums the ranks of the {noun}s on which {name} has the smaller mean error, and R⁻ "
        "those on which the rival has. Ties are left out. A rival is better or worse at 5% after "
        "Holm's correction over these rivals; ≈ if no difference is shown."
    )


def _words(row: SignedRank) -> list[str]:
    result = {row.rival: "better", row.solver: "worse"}.get(row.better, "≈")
    return [
        f"{row.wins}/{row.ties}/{row.losses}",
        *(f"{ranks:.1f}".removesuffix(".0") for ranks in (row.r_plus, row.r_minus)),
        *map(probability, (row.p, row.p_holm)),
        "n/a" if row.powerless else result,
    ]


def page(lineup: Lineup) -> Context | None:
    def table(rows: list[SignedRank]) -> Table:
        lines = [dict(zip(HEADINGS, [row.rival, *_words(row)], strict=True)) for row in rows]
        return Table(list(map(Column, HEADINGS)), lines)

    parts = [
        (d, scope_name(lineup, d), table(rows), list(limits(lineup, rows)))
        for d, rows in tests(lineup).items()
    ]
    return {"parts": parts, "meaning": _meaning(lineup)} if parts else None


def tables(lineup: Lineup) -> Iterator[TableFile]:
    rows = [row for own in tests(lineup).values() for row in own]
    yield "signed_rank.csv", table_of(SignedRank, rows)
    if rows:
        yield "signed_rank.tex", _in_latex(lineup, rows)


def _in_latex(lineup: Lineup, rows: list[SignedRank]) -> Tabular:
    blocks: list[Block] = []
    ran_less = {scope.dimension: lineup.ran_less(scope) for scope in lineup.scopes}
    for d, own in tests(lineup).items():
        lines: list[Row] = [[dagger(r.rival, ran_less[d]), *map(sentence, _words(r))] for r in own]
        blocks.append(Headed(rf"\textit{{{scope_name(lineup, d)}}}", lines))
    notes = map(sentence, [_meaning(lineup), *limits(lineup, rows)])
    rivals = counted(len({row.rival for row in rows}), "rival")
    return Tabular(
        caption=f"Wilcoxon's signed-rank test on the {function_noun(lineup)}s' mean errors: "
        f"{sentence(short_names(lineup).of(lineup.against))} against {rivals}.",
        head=["Rival", "W/T/L", "$R^+$", "$R^-$", "$p$", "Holm's $p$", "Rival is"],
        blocks=blocks,
        note=note_of(lineup, notes, RANKS, ran_less=[s for own in ran_less.values() for s in own]),
    )


VIEW = View(place=112, page=page, tables=tables)
