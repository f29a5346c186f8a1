"""The ablation table: each variant of a solver with its options, beside the full solver."""

from collections.abc import Iterator
from typing import NamedTuple

from ...driver.account.caveats import RANKS
from ..comparison.finals import MeanRank
from ..comparison.lineup import Lineup
from ..comparison.memo import once
from ..comparison.pairs import SignedRank, signed_ranks
from ..comparison.scores import Score, main_comparisons
from ..render.latex.markup import MARKS, SWITCHES, bold, dagger, interval, sentence, symbols
from ..render.latex.tabular import Block, Headed, Name, Row, Tabular
from ..render.table import Column, Table
from ..stats.significance import BETTER, SIMILAR, WORSE
from ..words import probability, series
from .families import Family, Variant, families, short_names, title_of, typed
from .signed_rank import limits
from .view import Context, TableFile, View
from .wording import function_noun, note_of, scope_name

DEFAULT = "default"  # an option that a label leaves out, where only its code knows the value
UNBROKEN = 12  # the letters of an option's name that a column's head has in one line
TICKS = {True: "✓", False: "✗"}


class Line(NamedTuple):
    """A variant on one set of problems."""

    variant: Variant
    score: Score | None  # None if it is not ranked there, as is the next
    mean_rank: MeanRank | None
    test: SignedRank | None  # of the full solver against it

    @property
    def mark(self) -> str:
        """The variant's, as in the tables of final errors."""
        if not self.test or self.test.powerless:
            return ""
        return {self.test.rival: BETTER, self.test.solver: WORSE}.get(self.test.better, SIMILAR)


class Ablation(NamedTuple):
    family: Family
    full: Variant
    lines: dict[int | None, list[Line]]  # by the dimension of each scope; the full solver first

    @property
    def title(self) -> str:
        return title_of(self.family.variants)


@once
def ablations(lineup: Lineup) -> list[Ablation]:
    """One for each family. Its numbers are those of the whole report."""
    found = []
    comparisons = {comparison.dimension: comparison for comparison in main_comparisons(lineup)}
    for family in families(lineup):
        full = _full(lineup, family)
        ordered = sorted(family.variants, key=lambda variant: variant is not full)
        lines = {}
        for scope in (scope for scope in lineup.scopes if scope.dimension in comparisons):
            comparison = comparisons[scope.dimension]
            tests = {test.rival: test for test in signed_ranks(lineup, scope, full.label)}
            ranks = comparison.mean_ranks
            own = [
                Line(
                    variant=variant,
                    score=comparison.score_of(variant.label),
                    mean_rank=ranks.of(variant.label) if ranks else None,
                    test=tests.get(variant.label),
                )
                for variant in ordered
            ]
            if any(line.score or line.test for line in own):
                lines[scope.dimension] = own
        if lines:
            found.append(Ablation(family, full, lines))
    return found


def _full(lineup: Lineup, family: Family) -> Variant:
    """That of --against, else the one that sets none of the options that differ, else the first."""
    chosen = [v for v in family.variants if lineup.chosen and v.label == lineup.against]
    plain = [v for v in family.variants if not v.given.keys() & set(family.options)]
    return (chosen or plain or family.variants)[0]


def _setting(variant: Variant, option: str, switches: dict[bool, str] | None = None) -> str:
    value = variant.values.get(option, DEFAULT)
    return switches[value] if switches and isinstance(value, bool) else typed(value)


def _meaning(lineup: Lineup, ablation: Ablation) -> Iterator[str]:
    family, full = ablation.family, short_names(lineup).of(ablation.full.label)
    yield (
        f"+, ≈ and − mark a variant that is better than the full solver, {full}, not shown to "
        f"differ from it, or worse: by Wilcoxon's signed-rank test on the "
        f"{function_noun(lineup)}s' mean errors at 5%. Holm's correction and the mean ranks are "
        "over all solvers of the comparison. A larger score and a lower rank are better."
    )
    if any(
        option not in variant.values for variant in family.variants for option in family.options
    ):
        yield "Default: the label leaves the option out, and only the solver's code has its value."


def _doubts(lineup: Lineup, ablation: Ablation, lines: list[Line]) -> Iterator[str]:
    """What else than the options sets a variant apart, and the limits of the tests."""
    name, variants = short_names(lineup).of, ablation.family.variants
    for noun, usual in ablation.full.conditions.items():
        if odd := [name(v.label) for v in variants if v.conditions[noun] != usual]:
            yield (
                f"This is no clean ablation: the full solver and {series(odd)} ran with "
                f"different {noun}."
            )
    yield from limits(lineup, [line.test for line in lines if line.test])


def _tested(line: Line) -> str:
    if not line.test:
        return "–"
    return "n/a" if line.test.powerless else probability(line.test.p_holm)


def page(lineup: Lineup) -> Context | None:
    shown = [
        {
            "title": ablation.title,
            "meaning": list(_meaning(lineup, ablation)),
            "parts": [
                (
                    d,
                    scope_name(lineup, d),
                    _on_page(ablation, own),
                    [*_doubts(lineup, ablation, own)],
                )
                for d, own in ablation.lines.items()
            ],
            "full": ablation.full.label,
        }
        for ablation in ablations(lineup)
    ]
    return {"ablations": shown} if shown else None


def _on_page(ablation: Ablation, lines: list[Line]) -> Table:
    options = ablation.family.options
    rows = [
        {
            "Variant": line.variant.label,
            **{f"option_{o}": _setting(line.variant, o, TICKS) for o in options},
            "Score": line.score and f"{line.score.area:.3f}{'†' * line.score.ran_less}",
            "Mean rank": line.mean_rank and f"{line.mean_rank.mean_rank:.2f}",
            "Holm's p": f"{_tested(line)} {line.mark}".strip(),
        }
        for line in lines
    ]
    return Table([Column(name, name.removeprefix("option_")) for name in rows[0]], rows)


def tables(lineup: Lineup) -> Iterator[TableFile]:
    for number, ablation in enumerate(ablations(lineup), 1):
        name = "ablation" if number == 1 else f"ablation-{number}"
        yield f"{name}.csv", _in_csv(ablation)
        yield f"{name}.tex", _in_latex(lineup, ablation)


def _in_csv(ablation: Ablation) -> Table:
    """`r_plus` is the variant's, and so the full solver's `r_minus`."""
    rows = [
        {
            "dimension": dimension,
            "solver": variant.label,
            "score": score and score.area,
            "score_low": score and score.area_low,
            "score_high": score and score.area_high,
            "mean_rank": rank and rank.mean_rank,
            "against": ablation.full.label,
            "r_plus": test and test.r_minus,
            "r_minus": test and test.r_plus,
            "p": test and test.p,
            "p_holm": test and test.p_holm,
            "mark": line.mark,
            "clean": variant.conditions == ablation.full.conditions,
            **{f"option_{o}": _in_cell(variant, o) for o in ablation.family.options},
        }
        for dimension, lines in ablation.lines.items()
        for line in lines
        for variant, score, rank, test in [line]
    ]
    return Table(list(map(Column, rows[0])), rows)


def _in_cell(variant: Variant, option: str) -> object:
    """A number stays one, so that a negative one is not taken for a formula."""
    value = variant.values.get(option)
    return value if type(value) in (int, float) else _setting(variant, option)


def _in_latex(lineup: Lineup, ablation: Ablation) -> Tabular:
    options = ablation.family.options
    every = [line for lines in ablation.lines.values() for line in lines]

    def setting(variant: Variant, option: str) -> str:
        text = _setting(variant, option, SWITCHES)
        return text if isinstance(variant.values.get(option), bool) else sentence(text)

    def name(number: int, label: str, numbered: bool) -> str:
        """Where room is short, a label that only repeats its options gives way to a number."""
        if not (numbered and label.startswith(f"{ablation.title},")):
            return label
        return str(number) if number else "full"

    def row(line: Line, name: str, best: float, with_interval: bool) -> Row:
        score, area = line.score, "--"
        if score:
            area = bold(f"{score.area:.3f}", 0 < score.area == best)
            area += interval(score.area_low, score.area_high) if with_interval else ""
        return [
            dagger(name, [name] if score and score.ran_less else []),
            *(setting(line.variant, option) for option in options),
            area,
            f"{line.mean_rank.mean_rank:.2f}" if line.mean_rank else "--",
            rf"{symbols(_tested(line))}\,{MARKS[line.mark]}",
        ]

    def blocks(*, with_interval: bool = False, numbered: bool = False) -> Iterator[Block]:
        for d, lines in ablation.lines.items():
            best = max((line.score.area for line in lines if line.score), default=0)
            rows = (
                row(line, name(number, line.variant.label, numbered), best, with_interval)
                for number, line in enumerate(lines)
            )
            yield Headed(rf"\textit{{{scope_name(lineup, d)}}}", rows)

    titles = (Name(o) if len(o) > UNBROKEN else sentence(o) for o in options)
    head: Row = ["Variant", *titles, "Score", "Rank", "Holm's $p$"]
    said = [*_meaning(lineup, ablation), *_doubts(lineup, ablation, every)]
    notes = list(map(sentence, said))
    if any(isinstance(line.variant.values.get(o), bool) for line in every for o in options):
        notes.insert(0, f"{SWITCHES[True]}: on; {SWITCHES[False]}: off.")
    ran_less = [line.variant.label for line in every if line.score and line.score.ran_less]
    return Tabular(
        caption=f"The variants of {sentence(ablation.title)}: their score (area under the runtime "
        r"ECDF, with its 95\% interval where there is room), mean rank, and test against the full "
        "solver.",
        head=head,
        blocks=list(blocks(numbered=True)),
        note=note_of(lineup, [*notes, "Bold: the largest score."], RANKS, ran_less=ran_less),
        wider=[(head, list(blocks(with_interval=wide)), []) for wide in (True, False)],
    )


VIEW = View(place=22, page=page, tables=tables)
