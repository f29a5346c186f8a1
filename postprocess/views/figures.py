"""report/figures/: the figures of all views, and the caveats for their captions."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from ...driver.account.caveats import facts
from ...driver.files import write_atomically
from ..comparison.caveats import caveats
from ..comparison.lineup import Lineup
from ..render.plot import renamed
from ..words import counted
from . import all_views, figure_kinds
from .families import short_names
from .view import Drawing


def drawings(lineup: Lineup) -> dict[str, Drawing]:
    found = (drawing for view in all_views().values() for drawing in view.figures(lineup))
    return {drawing.name: drawing for drawing in found}


def write_figures(
    lineup: Lineup, folder: Path, kinds: tuple[str, ...], jobs: int, say: Callable[[str], None]
) -> None:
    """Draw those of these kinds that the folder lacks."""
    from ..render.figures.drawing import FORMATS, draw_all  # Matplotlib is slow to import

    folder.mkdir(exist_ok=True)
    figures = drawings(lineup)
    for kind in () if kinds == figure_kinds() else kinds:
        if not any(name.startswith(kind) for name in figures):
            say(f"This experiment has no figure of the kind {kind}.")
    there = {name for name in figures if all((folder / f"{name}.{f}").exists() for f in FORMATS)}
    shown = [figures[name] for name in figures if name in there or name.startswith(kinds)]
    if captions := "".join(_captions(lineup, shown)):
        write_atomically(folder / "captions.txt", captions)
    name = short_names(lineup).of
    if missing := {d.name: renamed(d.picture, name) for d in shown if d.name not in there}:
        say(f"Drawing {counted(len(missing), 'figure')} in {folder.name}/, beside the page.")
        draw_all(missing, list(map(name, lineup.labels)), folder, jobs, say)


def _captions(lineup: Lineup, shown: Iterable[Drawing]) -> Iterator[str]:
    """For each figure that has caveats, a paragraph for its caption."""
    if key := short_names(lineup).key(lineup.labels):
        yield f"All figures: {key}\n\n"
    for drawing in shown:
        if said := facts(caveats(lineup), drawing.numbers, drawing.function, drawing.dimension):
            yield f"{drawing.name}: {' '.join(said)}\n\n"
