"""An .info file. An entry has three lines: a header, a comment, and a data file with its trials.

    funcId = 1, DIM = 2, Precision = 1.000e-08, algId = 'NAME'
    % a comment
    data_f1/bbobexp_f1_DIM2.dat, 1:3000|5.9e-03, 2:3000|5.1e-03

The last line can go on with further data files, and can hold fields of the header.
"""

import re
from collections.abc import Iterator
from pathlib import Path

from ..limits import MOST_INFO_BYTES
from .files import DataFile, Notes, damaged, text_of

_FIELD = re.compile(
    r"""\b(\w++)\s*+=\s*+(?:'(.{0,500}?)'|"(.{0,500}?)"|((?:\s*+[^,;\s])*+))\s*+(?=[,;]|$)"""
)
_HEADER = re.compile(r"\b(funcId|indicator)\s*=")
_DATA = re.compile(r"\.\w?dat\s*([,;\t]|$)|\d:\d+\|")
_SEPARATOR = re.compile(r"[,;\t]\s+|[,;]$|[,;\t](?=\d+\s*(?:[:,;]|$))|(?<=\d)[,;](?=[A-Za-z])")
_TRIAL = re.compile(r"\d{1,18}(:\d{1,18}(\.\d*)?([eE]\+?0?\d)?\|\S+)?")
_CUT_TRIAL = re.compile(r"(?<=\d):\d*\|?\Z")
_SYNONYMS = {"function": "funcId", "dim": "DIM", "algorithm": "algId"}

UNFINISHED = "the experiment was cut off, and what it had not finished is left out"


def listed(info: Path, notes: Notes) -> list[DataFile]:
    """The data files of an index. It may break off anywhere, as that of a killed experiment."""
    text = _CUT_TRIAL.sub("", text_of(info, MOST_INFO_BYTES))
    files: list[DataFile] = []
    header: dict[str, str] = {}
    waiting = False  # whether a header still lacks its trials
    for line in map(str.strip, text.split("\n")):
        if line.startswith(("%", "#")):
            continue
        if _HEADER.search(line) or ("function =" in line and not _DATA.search(line)):
            if waiting:
                notes.warn(UNFINISHED, info)
            header, waiting = _fields(line), True
        elif _DATA.search(line):
            entry = list(_entry(line, header, info))
            files += entry
            waiting = not entry[-1].items
            if "indicator" not in header:  # only a bi-objective header serves several lines
                header = {}
    last = text.rpartition("\n")[2].strip()
    if waiting or (files and last[:1].isalpha() and not _DATA.search(last)):  # part of a header
        notes.warn(UNFINISHED, info)
    elif not files:
        notes.add("an index that lists no trials is passed over", info)
    return files


def _fields(line: str) -> dict[str, str]:
    return {_SYNONYMS.get(key, key): "".join(value) for key, *value in _FIELD.findall(line)}


def _entry(line: str, header: dict[str, str], info: Path) -> Iterator[DataFile]:
    groups: list[tuple[list[str], list[str]]] = []  # names of files, and the trials after them
    for part in filter(None, map(str.strip, _SEPARATOR.split(line))):
        item = "".join(map(str.strip, re.split("([:|])", part)))
        if part.endswith("dat"):
            if not groups or groups[-1][1]:
                groups.append(([], []))
            groups[-1][0].append(part.replace("\\", "/"))
        elif "=" in part:
            header = header | _fields(part)
        elif groups and _TRIAL.fullmatch(item):
            groups[-1][1].append(item)
        else:
            raise damaged(info, f"cannot read {part[:60]!r} as a data file or a trial")
    numbers = header.get("funcId", ""), header.get("DIM", "")
    if not groups or not all(re.fullmatch(r"0*[1-9][0-9]{0,8}", n) for n in numbers):
        raise damaged(info, f"no function and dimension are stated for {line[:60]!r}")
    folder = info.parent / header.get("folder", "").replace("\\", "/")
    for names, items in groups:
        *earlier, path = ((folder / name).with_suffix(".dat") for name in names)
        yield DataFile(info, header, int(numbers[0]), int(numbers[1]), path, items, tuple(earlier))
