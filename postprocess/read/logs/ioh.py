"""IOHexperimenter's data, on COCO's functions.

A .dat file has a line of column titles above each trial, and by default a line for each
improvement. Today's index is a .json file. The older one is an .info file much like COCO's, except
that it gives a trial's best evaluation where COCO gives its length.

Neither need name its suite, and IOHexperimenter has several whose functions share their numbers,
some even their names. So a file counts as a suite's only if its values are that suite's.
"""

import json
import re
from dataclasses import replace
from math import isclose
from pathlib import Path
from typing import Any

import numpy as np

from ....suites.coco.foreign import IN_IOH, has_instance_0, on_instance_0
from ....suites.logs.formats import BBOB
from ....suites.objective import Array, Log
from ....suites.registry import suite_named
from ..limits import MOST_JSON_BYTES
from .coco import optimum_in
from .files import DataFile, LoggedTrial, Notes, damaged, rows_of, text_of, too_few, whole_lines
from .index import UNFINISHED

LOGGER = "IOHexperimenter"
BOUND = 5  # the domain of the suites that it shares with COCO is [-5, 5] in every coordinate

# A raw value is f - fopt, and a transformed one f. The best so far serves better than the latest.
_RAW = "raw_y_best", "best-so-far f(x)", "raw_y", "current f(x)"
_TRANSFORMED = {"best-so-far f(x)": "best af(x)+b", "current f(x)": "current af(x)+b"}
_TITLES = re.compile(r"""^[ \t]*("?(?:function evaluation|evaluations)\b.*)""", re.MULTILINE)


class NoSuite(Exception):
    """Data that count as no suite's. The text is a clause that says why."""


def listed(info: Path) -> list[DataFile]:
    """The data files of a .json index."""
    # IOHexperimenter writes numbers as C++ spells them, and a user's text without escapes.
    text = text_of(info, MOST_JSON_BYTES)
    text = re.sub(r"(?<=[\s\[:,])-?(nan|inf)(?=[\s\],}])", "NaN", text)
    text = re.sub(r'\\\\|\\(?!["u])', "/", text)
    try:
        index = json.loads(text, strict=False)
        return [_scenario(index, s, info) for s in index["scenarios"] if s["runs"]]
    except json.JSONDecodeError as error:
        raise damaged(info, f"line {error.lineno} is no JSON") from None
    except RecursionError:
        raise damaged(info, "its brackets are nested too deeply") from None
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
        raise damaged(info, "it does not list its runs as IOHexperimenter does") from None


def _scenario(index: dict[str, Any], scenario: dict[str, Any], info: Path) -> DataFile:
    runs = scenario["runs"]
    header = {
        "logger": LOGGER,
        "algId": str(index["algorithm"]["name"]),
        "funcName": str(index["function_name"]),
        "maximization": "T" if index["maximization"] else "F",
        "best": json.dumps([[int(run["best"]["evals"]), float(run["best"]["y"])] for run in runs]),
        "points": json.dumps([list(map(float, run["best"]["x"])) for run in runs]),
    }
    items = [f"{int(run['instance'])}:{int(run['evals'])}|{run['best']['y']}" for run in runs]
    path = info.parent / scenario["path"]
    cell = int(index["function_id"]), int(scenario["dimension"])
    return DataFile(info, header, *cell, path, items)


def marked(file: DataFile) -> DataFile:
    """The file, under IOHexperimenter's name if the .info file that lists it is one of its own."""
    if "maximization" in file.header or file.info.name.startswith("IOHprofiler"):
        return replace(file, header=file.header | {"logger": LOGGER})
    return file


def placed(file: DataFile, wanted: str | None) -> DataFile:
    """The file, with the suite whose values it holds; of two that agree, with the wanted one.

    If it fits none, `NoSuite` says why it does not fit the wanted one.
    """
    if file.header.get("maximization", "F").upper().startswith("T"):
        raise NoSuite("the function is maximised, and COCO's are minimised")
    if wanted and wanted not in IN_IOH:
        raise NoSuite(
            f"IOHexperimenter has the functions of {' and '.join(IN_IOH)}, not of {wanted}"
        )
    faults = []
    for name in sorted(IN_IOH, key=lambda name: name != wanted):
        try:
            return replace(
                file, header=file.header | {"suite": name, "values": _values(file, name)}
            )
        except NoSuite as fault:
            faults.append(fault)
    raise faults[0]


def _values(file: DataFile, suite: str) -> str:
    """Whether the file's values are "raw" or "transformed" ones of the suite.

    They are "assumed" to be raw if the index names the suite, and nothing can check it.
    """
    info = suite_named(suite).info
    if file.function not in info.functions:
        raise NoSuite(f"{suite} has no function {file.function}")
    if not info.has(*file.cell):
        raise NoSuite(f"{suite} has no dimension {file.dimension}")
    first = 0 if has_instance_0(suite) else 1
    for instance in file.instances:
        if not first <= instance <= info.last_instance:
            raise NoSuite(f"instance {instance} cannot be checked, as COCO's {suite} lacks it")
    return _by_points(file, suite) if "points" in file.header else _by_columns(file, suite)


def _other_values(suite: str) -> NoSuite:
    return NoSuite(f"the values are not COCO's values on {suite}")


def _by_points(file: DataFile, suite: str) -> str:
    """Evaluate the trials' best points: one within the domain, and all those outside it.

    There the raw values of some functions lack COCO's penalty, and are "unpenalised".
    """
    points, best = (json.loads(file.header[key]) for key in ("points", "best"))
    kinds, inside = set(), False
    for instance, point, (_, value) in zip(
        file.instances, map(np.array, points), best, strict=True
    ):
        usable = point.shape == (file.dimension,) and np.isfinite([*point, value]).all()
        if not usable or (inside and abs(point).max() <= BOUND):
            continue
        error, optimum = _evaluated(suite, file, instance, point)
        inside |= abs(point).max() <= BOUND
        if _agree(value, error):
            kinds.add("raw")
        elif _agree(value - optimum, error):
            kinds.add("transformed")
        elif abs(point).max() > BOUND and value < error:
            kinds.add("unpenalised")
        else:
            raise _other_values(suite)
    if kinds == {"raw", "unpenalised"}:
        return "unpenalised"
    if not kinds:
        raise NoSuite("no trial has a best point by which to check the values")
    if kinds == {"unpenalised"}:
        raise NoSuite(
            "every best point lies outside the domain, where the values cannot be checked"
        )
    if len(kinds) > 1:
        raise NoSuite("some values have the optimum subtracted, and others do not")
    return kinds.pop()


def _by_columns(file: DataFile, suite: str) -> str:
    """The older format has no points, but its raw and transformed values differ by the optimum."""
    titles, lines = _blocks(file)[0]
    raw = _column(titles, file)
    if (transformed := _TRANSFORMED.get(raw)) in titles:
        columns = 0, titles.index(raw), titles.index(transformed or "")
        _, error, value = rows_of(whole_lines(lines)[0], columns, file.path, 1)[-1]
        optimum = _evaluated(suite, file, file.instances[0])[1]
        if value != error or not optimum:
            if not _agree(value, error + optimum, abs(error) + abs(optimum)):
                raise _other_values(suite)
            return "raw"
    if file.header.get("suite", "").lower() != suite:
        raise NoSuite(f"the index does not name {suite}, and no column or point can confirm it")
    return "assumed"


def _agree(one: float, other: float, scale: float = 1.0) -> bool:
    return isclose(one, other, rel_tol=1e-5, abs_tol=1e-5 * scale)  # some versions keep six digits


def _evaluated(
    suite: str, file: DataFile, instance: int, point: Array | None = None
) -> tuple[float, float]:
    """The error of a point, and the optimum, on an instance of the file's function."""
    if instance == 0:
        return on_instance_0(*file.cell, point)
    objective = suite_named(suite).open(*file.cell, instance, seed=0)
    try:
        objective.one(objective.initial if point is None else point)
    finally:
        log = objective.close()
    assert isinstance(log, Log)
    return BBOB.final_error(log), optimum_in(log.files[".dat"])


def trials(file: DataFile, notes: Notes) -> list[LoggedTrial]:
    blocks, values = _blocks(file), file.header.get("values")
    if len(blocks) < len(file.items):
        raise too_few(file.path, len(blocks), file)
    if len(blocks) > len(file.items):
        notes.warn(UNFINISHED, file.path)
    if values == "assumed":
        notes.add("its values are taken for errors f - fopt, which nothing confirms", file.path)
    if values == "unpenalised":
        notes.warn("errors outside the domain are too low, for lack of COCO's penalty", file.path)
    found = []
    for place, (instance, length, best) in enumerate(
        zip(file.instances, file.lengths, _best_rows(file), strict=True)
    ):
        titles, lines = blocks[place]
        column = titles.index(_column(titles, file))
        lines, cut = whole_lines(lines)
        if cut:
            raise damaged(file.path, f"the last line of trial {place + 1} is cut short")
        rows = rows_of(lines, (0, column), file.path, place + 1)
        if rows[0, 0] > 1 or best[0] not in rows[:, 0]:
            if rows[0, 0] == 1 and rows[-1, 0] < best[0] and place == len(blocks) - 1:
                raise damaged(file.path, "its last trial ends early")
            notes.warn("not every improvement is logged, so runtimes can be too long", file.path)
        # Values have a fixed number of decimals, so 0 stands for anything below half of the last.
        decimals = re.fullmatch(r"-?\d+\.(\d+)", lines.split(maxsplit=column + 1)[column])
        least = 0.5 * 10.0 ** -len(decimals[1]) if decimals else 0.0
        rows, optimum = np.vstack([rows, best]), 0.0
        if values == "transformed":
            optimum = _evaluated(file.suite, file, instance)[1]
            rows[:, 1] -= optimum
        if (rows[:, 1] < -1e-5).any():
            raise damaged(file.path, f"trial {place + 1} has values below the optimum")
        if least > BBOB.targets[-1] and (rows[:-1, 1] < least).any():
            notes.warn(f"runtimes to errors below {least:g} are upper bounds", file.path)
        rows[:-1, 1] = np.maximum(rows[:-1, 1], least)
        improvements = _improvements(rows)
        length = max(length, int(rows[:, 0].max()))
        found.append(LoggedTrial(instance, length, optimum, improvements, improvements))
    return found


def _best_rows(file: DataFile) -> list[list[float]]:
    """Each trial's best evaluation and its value, which the index has to more digits."""
    if "best" in file.header:
        return [[max(step, 1), value] for step, value in json.loads(file.header["best"])]
    try:
        values = [float(item.partition("|")[2] or "inf") for item in file.items]
    except ValueError:
        raise damaged(file.info, "a trial's best value is no number") from None
    return [[max(step, 1), value] for step, value in zip(file.lengths, values, strict=True)]


def _improvements(rows: Array) -> Array:
    rows = rows[np.lexsort((rows[:, 1], rows[:, 0]))]
    best = np.fmin.accumulate(np.append(np.inf, rows[:, 1]))
    better = best[1:] < best[:-1]
    return rows[better] if better.any() else np.array([[1, np.inf]])


def _blocks(file: DataFile) -> list[tuple[list[str], str]]:
    """Each trial's column titles, and its lines."""
    _, *parts = _TITLES.split(text_of(file.path))
    pairs = zip(parts[::2], parts[1::2], strict=True)
    blocks = [(_titles(line, file), lines) for line, lines in pairs if lines.strip()]
    if not blocks:
        raise damaged(file.path, "it holds no trial")
    return blocks


def _titles(line: str, file: DataFile) -> list[str]:
    """The first ones, among which are those of the values. A point's coordinates come last."""
    if line.count('"') % 2:
        raise damaged(file.path, "a line of column titles is unreadable")
    return [title.strip('"') for title in re.findall(r'"[^"]*"|\S+', line[:1000])]


def _column(titles: list[str], file: DataFile) -> str:
    for title in _RAW:
        if title in titles:
            return title
    raise damaged(file.path, "it has no column of raw values")
