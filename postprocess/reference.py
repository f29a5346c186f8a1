"""best 2009: for each function, dimension and target, the best ERT of the BBOB-2009 workshop."""

from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from . import logs
from .archives import unpack
from .logs import Cell, Curve

LABEL = "best 2009"


def archive(suite: str) -> Path | None:
    """Where cocopp keeps these data, if it has them for the suite."""
    spec = find_spec("cocopp")
    if suite not in ("bbob", "bbob-noisy") or not spec or not spec.origin:
        return None
    path = Path(spec.origin).with_name("refalgs") / f"best2009-{suite}.tar.gz"
    return path if path.is_file() else None


def best_2009(suite: str) -> dict[Cell, list[Curve]]:
    """One artificial trial for each function and dimension, whose runtimes are those ERTs."""
    path = archive(suite)
    if not path:
        return {}
    with TemporaryDirectory(prefix="bbob-arena-") as scratch:
        unpack(path, Path(scratch), path.name)
        return logs.read(Path(scratch))
