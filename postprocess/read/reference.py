"""best 2009: for each function, dimension and target, the best ERT of the BBOB-2009 workshop.

With two objectives, best 2016 takes its place.
"""

from collections.abc import Container
from importlib.metadata import distribution
from pathlib import Path
from tempfile import TemporaryDirectory

from ...suites.logs.formats import YARDSTICKS
from . import logs
from .archives import unpack
from .curve import Cell, Curve


def best(suite: str, cells: Container[Cell]) -> dict[Cell, list[Curve]]:
    """One artificial trial for each function and dimension, whose runtimes are those ERTs.

    cocopp ships these data for some suites. Importing it would go online.
    """
    folder = Path(str(distribution("cocopp").locate_file("cocopp/refalgs")))
    paths = (folder / f"{label.replace(' ', '')}-{suite}.tar.gz" for label in YARDSTICKS)
    if not (path := next(filter(Path.is_file, paths), None)):
        return {}
    with TemporaryDirectory(prefix="bbob-arena-") as scratch:
        unpack(path, Path(scratch), path.name)
        return logs.curves([file for file in logs.data_files(Path(scratch)) if file.cell in cells])
