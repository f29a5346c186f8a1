"""Drawing many figures into their files, in this process and in workers beside it."""

import time
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any
from unittest.mock import patch

from fontTools import subset  # type: ignore[import-untyped]
from matplotlib import style
from matplotlib.figure import Figure

from ....driver.files import write_atomically
from ....driver.parallel.worker import Died, Worker
from ..plot import BoxPlot, Picture, Plot, RankDiagram
from .boxes import draw_boxes
from .column import STYLE, draw_in_column, rendered
from .ranks import draw_ranks
from .sweeps import draw_sweep

FORMATS = "pdf", "svg"
WORTH_A_WORKER = 8  # figures, since it takes a second to start
PROGRESS = 5.0  # seconds between two lines on how many are drawn


def draw_figure(picture: Picture, labels: Sequence[str]) -> Figure:
    """`labels` are those of all the report's solvers, which decide each one's look."""
    if isinstance(picture, Plot):
        return draw_in_column(picture, labels)
    if isinstance(picture, BoxPlot):
        return draw_boxes(picture, labels)
    return draw_ranks(picture) if isinstance(picture, RankDiagram) else draw_sweep(picture)


def draw_all(
    pictures: Mapping[str, Picture],
    labels: Sequence[str],
    folder: Path,
    jobs: int,
    say: Callable[[str], None],
) -> None:
    """Each goes into the files of its name. Equal data give equal bytes, whatever the user's style.

    A figure that a worker fails on is left to this process, where its error shows.
    """
    waiting, drawn, said = deque(pictures), list[str](), time.monotonic()
    workers = [Worker() for _ in range(min(jobs, len(pictures) // WORTH_A_WORKER) - 1)]

    def keep(name: str, contents: list[bytes]) -> None:
        for format, content in zip(FORMATS, contents, strict=True):
            write_atomically(folder / f"{name}.{format}", content)
        drawn.append(name)

    def employ(worker: Worker) -> None:
        with suppress(Died):
            for name in _taken_from(waiting):
                keep(name, worker.call(_contents, pictures[name], labels))

    with ThreadPoolExecutor(len(workers) or 1) as threads, ExitStack() as stack:
        employed = [threads.submit(employ, stack.enter_context(worker)) for worker in workers]
        for name in _taken_from(waiting):
            keep(name, _contents(pictures[name], labels))
            if time.monotonic() - said >= PROGRESS:
                say(f"{len(drawn):,} of {len(pictures):,} figures are drawn.")
                said = time.monotonic()
        for future in employed:
            future.result()
    for name in pictures.keys() - set(drawn):
        keep(name, _contents(pictures[name], labels))


def _taken_from(waiting: deque[str]) -> Iterator[str]:
    with suppress(IndexError):
        while True:
            yield waiting.popleft()


def _contents(picture: Picture, labels: Sequence[str]) -> list[bytes]:
    with style.context(["default", STYLE]), _lean_fonts():
        figure = draw_figure(picture, labels)
        return [rendered(figure, format) for format in FORMATS]


@contextmanager
def _lean_fonts() -> Iterator[None]:
    """Leave out of a PDF's fonts the tables for setting text, which it holds ready set.

    Matplotlib has fontTools cut them down anew for each file, and that is much of a figure's time.
    """
    stock = subset.load_font

    def load_font(*arguments: Any, **options: Any) -> Any:
        font = stock(*arguments, **options)
        for table in {"GDEF", "GPOS", "GSUB", "MATH", "kern"}.intersection(font.keys()):
            del font[table]
        return font

    with patch.object(subset, "load_font", load_font):
        yield
