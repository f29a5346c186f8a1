"""The page: one file that holds its data, its styles and its script."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from math import isfinite
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined
from numpy.typing import ArrayLike

from ...driver.account.caveats import Caveat, Topic
from ...driver.files import write_atomically
from .. import words
from .plot import Plot
from .styles import ON_DARK

FILTERS = (
    *("counted", "percent", "power", "probability", "ranges"),
    *("scientific", "series", "short", "significant"),
)


class Section(NamedTuple):
    """A part of the page: the template NAME.html, with NAME.js and NAME.css if there are any."""

    name: str
    view: Mapping[str, Any]  # for the template. Its "data" are for the script.


def environment_for(templates: str) -> Environment:
    """With our own templates, and those of this package."""
    environment = Environment(
        loader=ChoiceLoader([PackageLoader(__package__), PackageLoader(templates)]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update({name: getattr(words, name) for name in FILTERS})
    environment.filters.update(paint=paint, plotted=_plotted)
    environment.tests.update(on_quoted=_is_on_quoted)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return environment


def write_html(
    file: Path, templates: str, sections: Sequence[Section], data: Mapping[str, Any], **shared: Any
) -> None:
    """`templates` is the package with those of the sections. `shared` is for all templates."""
    environment = environment_for(templates)
    for section in sections:
        data = {**data, **section.view.get("data", {})}
    page = environment.get_template("page.html")
    text = page.render(sections=sections, data=data, on_dark=ON_DARK, **shared)
    write_atomically(file, text.encode(errors="replace"))


def paint(colour: str) -> str:
    """In CSS, so that it follows the reader's dark mode."""
    return f"var(--c{colour[1:]}, {colour})" if colour in ON_DARK else colour


def for_lookup(rows: Sequence[NamedTuple]) -> list[Sequence[object]]:
    """Rows for the script's `lookup`: the columns' names, followed by the rows."""
    return [rows[0]._fields, *rows] if rows else [[]]


def _is_on_quoted(note: Caveat | str) -> bool:
    return isinstance(note, Caveat) and note.topic is Topic.QUOTED


def _plotted(plot: Plot) -> dict[str, Any]:
    """For the script's `drawPlot`."""
    series = [
        {"solver": own.solver, "stroke": own.stroke, "x": _numbers(own.x), "y": _numbers(own.y)}
        for own in plot.series
    ]
    return {"title": plot.title, "x": asdict(plot.x), "y": asdict(plot.y), "series": series}


def _numbers(values: ArrayLike) -> list[float | None]:
    return [value if isfinite(value) else None for value in np.asarray(values, float).tolist()]
