"""`View`: one thing that a report shows, on the page, in tables and in figures."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from ...driver.account.caveats import SCORES
from ..comparison.lineup import Lineup
from ..render.latex import Tabular
from ..render.plot import Picture
from ..render.table import Table

Context = Mapping[str, Any]  # what a template knows as `view`
TableFile = tuple[str, Table | Tabular]  # its name ends in .csv or .tex


class Drawing(NamedTuple):
    """A figure for print. The last three fields decide which caveats its caption gets."""

    name: str  # of its files, which starts with its kind
    picture: Picture
    numbers: str = SCORES
    function: int | None = None
    dimension: int | None = None


@dataclass(frozen=True)
class View:
    """Each function gets the line-up. `page` gives None where the view has nothing to show."""

    place: int  # on the page, where the lowest comes first
    page: Callable[[Lineup], Context | None]
    tables: Callable[[Lineup], Iterable[TableFile]] = lambda _: ()
    figures: Callable[[Lineup], Iterable[Drawing]] = lambda _: ()
    kinds: tuple[str, ...] = ()  # of its figures, as --figures takes them
    needs_trials: bool = True  # to be on the page
