"""What the solvers recorded of themselves: its median and quartiles against evaluations."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import isfinite, isnan
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...driver.account.caveats import FINALS
from ...suites.objective import Array
from ...suites.recording import DIGITS, span_end
from ..comparison.lineup import Lineup
from ..comparison.memo import once
from ..read.curve import Cell, Curve
from ..render.html import for_lookup
from ..render.names import for_cocopp
from ..render.plot import MOST_BANDS, Axis, Plot, Series, evaluations_axis
from ..render.table import table_of
from ..stats.samples import QUARTILES
from .view import Context, Drawing, TableFile, View
from .wording import problem_name

EARLY_DIGITS = DIGITS - 2  # for the first quarter, of which a linear axis shows little
PAGE_POINTS = 24_000  # of all curves together
FEWEST_POINTS, MOST_POINTS = 16, 120  # of one curve on the page
DRAWN = 1e200  # an axis has no room for a larger magnitude, nor a logarithmic one for its inverse


class Course(NamedTuple):
    """One solver's quantity on one problem."""

    evaluations: Array
    quartiles: Array  # three rows: lower, median and upper
    trials: Array  # how many have a value


class Row(NamedTuple):
    solver: str
    function: int
    dimension: int
    name: str
    evaluations: int
    median: float | None
    lower_quartile: float | None
    upper_quartile: float | None
    trials: int


class Line(NamedTuple):
    """A course for the page's script, with fewer points and fewer digits."""

    name: str
    dimension: int
    function: int
    solver: str
    log: bool
    evaluations: list[int]
    quartiles: list[list[float | None]]
    trials: list[int]


Panel = dict[str, Course]  # by solver


@once
def panels(lineup: Lineup) -> dict[tuple[str, Cell], Panel]:
    """By name and problem."""
    found: dict[tuple[str, Cell], Panel] = defaultdict(dict)
    for cell in lineup.cells:
        for label, trials in lineup.trials(cell).items():
            for name in {name for trial in trials for name in trial.recordings}:
                found[name, cell][label] = course_of(name, trials)
    return dict(sorted(found.items()))


def course_of(name: str, trials: Sequence[Curve]) -> Course:
    """In each trial a value holds until the next one, or until the trial ends."""
    trials = [trial for trial in trials if name in trial.recordings]
    at = _checkpoints(sorted({n for trial in trials for n in trial.recordings[name].steps}))
    held = np.empty((len(trials), len(at)))
    for row, trial in zip(held, trials, strict=True):
        steps, values = trial.recordings[name]
        row[:] = np.array([np.nan, *values])[np.searchsorted(steps, at, "right")]
        row[at > max(trial.evaluations, steps[-1])] = np.nan
    counts = np.count_nonzero(~np.isnan(held), axis=0)
    return Course(at, _quartiles(held, counts), counts)


def _checkpoints(steps: list[int]) -> Array:
    """The first count, and the last in each span. There, thinning has lost no trial's value."""
    last = {span_end(n, DIGITS if 4 * n > steps[-1] else EARLY_DIGITS): n for n in steps}
    return np.array(sorted({steps[0], *last.values()}))


def _quartiles(held: Array, counts: Array) -> Array:
    """Of each column, without its NaNs. NumPy's would be NaN beside an infinite value too."""
    ordered, places = np.sort(held, axis=0), np.outer(QUARTILES, np.maximum(counts - 1, 0))
    below, above = (
        np.take_along_axis(ordered, whole(places).astype(int), 0) for whole in (np.floor, np.ceil)
    )
    share = places % 1
    with np.errstate(invalid="ignore"):
        return np.where(below == above, below, (1 - share) * below + share * above)


def is_logarithmic(panel: Panel) -> bool:
    """If none is negative and they span two powers of ten; six, if that would hide a zero."""
    values = np.concatenate([course.quartiles.ravel() for course in panel.values()])
    positive = values[(values > 0) & np.isfinite(values)]
    if not len(positive) or (values < 0).any():
        return False
    return bool(positive.max() / (1e6 if (values == 0).any() else 100) >= positive.min())


def _drawn(course: Course, log: bool) -> Array:
    """Its quartiles, with NaN for those that have no place on the axis."""
    fits = (course.quartiles > (1 / DRAWN if log else -DRAWN)) & (course.quartiles < DRAWN)
    return np.where(fits, course.quartiles, np.nan)


def plot(lineup: Lineup, name: str, cell: Cell) -> Plot:
    panel = panels(lineup)[name, cell]
    log, bands, series = is_logarithmic(panel), len(panel) <= MOST_BANDS, []
    for label, course in panel.items():
        lower, median, upper = _drawn(course, log)
        band = (lower, upper) if bands else None
        series.append(Series(label, np.maximum(course.evaluations, 1), median, band=band))
    return Plot(
        title=f"{name}: {problem_name(lineup, cell)}",
        x=evaluations_axis(max(2, *(course.evaluations[-1] for course in panel.values()))),
        y=Axis("Median and quartiles" if bands else "Median", log=log, in_full=not log),
        series=series,
    )


def _spread(evaluations: Array, most: int) -> NDArray[np.intp]:
    """The places of up to `most` counts: half evenly spaced, and half so on a logarithmic axis."""
    if len(evaluations) <= most:
        return np.arange(len(evaluations))
    first, last = evaluations[0], evaluations[-1]
    wanted = np.linspace(first, last, most // 2), np.geomspace(max(first, 1), last, most // 2)
    return np.unique(evaluations.searchsorted(np.concatenate(wanted).round()))


def _line(name: str, cell: Cell, label: str, course: Course, log: bool, points: int) -> Line:
    places = _spread(course.evaluations, points)
    quartiles = _drawn(course, log)[:, places]
    finite = quartiles[np.isfinite(quartiles)]
    # Three digits of what varies, also where that is a small part of the values.
    span = 0 if log or not len(finite) else np.ptp(finite)
    digits = 3 + (int(np.log10(max(abs(finite).max() / span, 1))) if span else 0)
    rounded = [
        [float(f"{q:.{digits}e}") if isfinite(q) else None for q in line]
        for line in quartiles.tolist()
    ]
    evaluations, trials = course.evaluations[places].tolist(), course.trials[places].tolist()
    return Line(name, cell[1], cell[0], label, log, evaluations, rounded, trials)


def page(lineup: Lineup) -> Context | None:
    if not (found := panels(lineup)):
        return None
    curves = sum(map(len, found.values()))
    points = min(max(PAGE_POINTS // curves, FEWEST_POINTS), MOST_POINTS)
    lines: list[Line] = []
    for (name, cell), panel in found.items():
        if (len(lines) + len(panel)) * points > PAGE_POINTS:
            break
        log = is_logarithmic(panel)
        lines += [_line(name, cell, label, own, log, points) for label, own in panel.items()]
    names = list(dict.fromkeys(line.name for line in lines))
    return {
        "left_out": curves - len(lines),
        "data": {"traces": for_lookup(lines), "quantities": names},
    }


def rows(lineup: Lineup) -> Iterator[Row]:
    for (name, cell), panel in panels(lineup).items():
        for label, course in panel.items():
            columns = (array.T.tolist() for array in course)
            for evaluations, quartiles, trials in zip(*columns, strict=True):
                lower, median, upper = (None if isnan(q) else q for q in quartiles)
                yield Row(label, *cell, name, evaluations, median, lower, upper, trials)


def tables(lineup: Lineup) -> Iterator[TableFile]:
    if panels(lineup):
        yield "traces.csv", table_of(Row, rows(lineup))


def stems(names: list[str]) -> dict[str, str]:
    """For each name, a part of a file's name that is its own on any system, and safe in LaTeX."""
    found: dict[str, str] = {}
    for name in names:
        stem = "-".join(re.findall("[a-z0-9]+", for_cocopp([name])[0].lower())) or "quantity"
        found[name] = f"{stem}--{len(found) + 1}" if stem in found.values() else stem
    return found


def figures(lineup: Lineup) -> Iterator[Drawing]:
    stem = stems(list(dict.fromkeys(name for name, _ in panels(lineup))))
    for name, (f, d) in panels(lineup):
        yield Drawing(f"trace-{stem[name]}-f{f}-{d}D", plot(lineup, name, (f, d)), FINALS, f, d)


VIEW = View(place=75, page=page, tables=tables, figures=figures, kinds=("trace",))
