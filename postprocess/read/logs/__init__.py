"""Reading the logs of COCO, in the format of 2009 and in today's, and those of IOHexperimenter.

An index file (.info, or IOHexperimenter's .json) lists data files, and the trials in each. `index`
reads the former, `coco` and `ioh` the latter, and `copies` writes any of them in one plain form.
"""

from pathlib import Path

from ..curve import Cell, Curve
from ..limits import files_below
from . import coco, index, ioh
from .files import DataFile, LoggedTrial, Notes

__all__ = ["DataFile", "Notes", "curves", "data_files", "read", "trials"]


def read(folder: Path) -> dict[Cell, list[Curve]]:
    """The trials of one solver's folder, by (function, dimension), in the order of the logs."""
    return curves(data_files(folder))


def curves(files: list[DataFile]) -> dict[Cell, list[Curve]]:
    found: dict[Cell, list[Curve]] = {}
    for file in files:
        for trial in trials(file, Notes()):
            found.setdefault(file.cell, []).append(trial.curve())
    return dict(sorted(found.items()))


def trials(file: DataFile, notes: Notes) -> list[LoggedTrial]:
    return (ioh if file.header.get("logger") == ioh.LOGGER else coco).trials(file, notes)


def data_files(place: Path, notes: Notes | None = None) -> list[DataFile]:
    """What an index file lists, or all those in a folder and below it.

    An experiment that was taken up again lists a data file twice, and continues it.
    """
    notes = Notes() if notes is None else notes
    found: dict[Path, DataFile] = {}
    seen = set()
    for path in [place] if place.is_file() else files_below(place):
        if is_index(path.name):
            listed = ioh.listed(path) if path.suffix == ".json" else index.listed(path, notes)
            for file in listed:
                if (entry := (file.path, *file.items)) in seen:
                    notes.add("trials that are listed twice count once", path)
                elif file.path in found:
                    found[file.path].items.extend(file.items)
                elif file.items:
                    found[file.path] = ioh.marked(file)
                seen.add(entry)
    return list(found.values())


def is_index(name: str) -> bool:
    if name.startswith("._"):  # macOS adds those to archives
        return False
    return name.endswith(".info") or (name.startswith("IOHprofiler") and name.endswith(".json"))
