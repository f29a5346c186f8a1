"""The ranking as a notebook shows it."""

from html import escape

from ..comparison.caveats import caveats
from ..comparison.lineup import Lineup
from ..comparison.scores import Score, main_comparisons
from ..words import paragraph
from .families import short_names
from .ranking import lines_of


def as_html(lineup: Lineup, about: str) -> str:
    comparisons, short = main_comparisons(lineup), short_names(lineup)
    headings = [f"{c.dimension}-D" if c.dimension else "All problems" for c in comparisons]
    rows = ["".join(f"<th>{heading}</th>" for heading in ("Solver", *headings))]
    for line in lines_of(lineup, comparisons):
        if any(score and score.rank for score in line.scores):
            name = f'<th class="tex2jax_ignore mathjax_ignore">{escape(short.of(line.solver))}</th>'
            rows.append(name + "".join(map(_cell, line.scores)))
    table = "".join(f"<tr>{row}</tr>" for row in rows)
    meaning = "Scores, with the share of targets reached."
    said = paragraph(f"{about}.", meaning, short.key(lineup.labels), *map(str, caveats(lineup)))
    return f"<table>{table}</table><p>{escape(said)}</p>"


def _cell(score: Score | None) -> str:
    if not score:
        return "<td>–</td>"
    mark = "†" if score.ran_less else ""
    text = f"{score.area:.3f}{mark} ({score.share:.1%})"
    return f"<td><b>{text}</b></td>" if score.rank == 1 else f"<td>{text}</td>"
