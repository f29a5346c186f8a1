"""The options of a report, and those with which a report was last built."""

import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ..driver.files import write_atomically
from ..driver.store.experiment.file import Report, read_experiment, record_report
from ..suites.errors import unknown
from .read.renaming import parse_request

PLACE = "report/.place"  # where the output folder lay when its report was built


@dataclass(frozen=True)
class Options:
    """Each is the command line's option of that name."""

    rank_budget: str | None = None  # in plain form, such as "100D"
    against: str | None = None
    summary_only: bool = False
    figures: tuple[str, ...] = ()  # the kinds to draw
    pdf: bool = False
    jobs: int = 1
    only: tuple[str, ...] | None = None
    compare: tuple[str, ...] = ()

    @property
    def named(self) -> list[str]:
        """The labels that the report must have."""
        return [*([] if self.against is None else [self.against]), *(self.only or ())]


def choose_figures(wanted: bool | str | Iterable[str]) -> tuple[str, ...]:
    """The kinds to draw: all of them, none, or those that are named."""
    if not isinstance(wanted, Iterable) and not wanted:
        return ()
    from .views import figure_kinds  # a run without figures starts sooner without the views

    if not isinstance(wanted, Iterable):
        return figure_kinds()
    kinds = tuple(wanted.replace(",", " ").split() if isinstance(wanted, str) else map(str, wanted))
    for kind in kinds:
        if kind not in figure_kinds():
            raise unknown("kind of figure", kind, figure_kinds())
    return kinds


def as_report(options: Options, output: Path) -> Report:
    """As the experiment.toml of this output folder has them."""
    only = None if options.only is None else list(options.only)
    chosen = only, list(options.compare), options.rank_budget, options.against
    looks = bool(options.summary_only), list(options.figures) or False, bool(options.pdf)
    return Report(*chosen, *looks).move(Path.cwd(), output)


def remember(options: Options, output: Path) -> None:
    record_report(output, as_report(options, output))
    if options.compare:
        write_atomically(output / PLACE, os.fsencode(output.resolve()))


def recall(output: Path) -> Options:
    """Those that decide the last report's numbers. Its figures and pages show the others."""
    built = (output / "report").is_dir()  # a shard's options are those of a report to come
    last = (read_experiment(output).report if built else None) or Report()
    compare = tuple(_found(data, output) if data.startswith(".") else data for data in last.compare)
    only = tuple(last.only) if last.only else None
    return Options(last.rank_budget, last.against, only=only, compare=compare)


def _found(data: str, output: Path) -> str:
    """Compared data have moved along with the output folder, or have stayed where they were."""
    places = [output.resolve()]
    with suppress(OSError):
        places.append(Path(os.fsdecode((output / PLACE).read_bytes())))
    names = [os.path.normpath(place / data) for place in places]
    return next((name for name in names if Path(parse_request(name).data).exists()), names[0])


def anchor(name: str) -> str:
    """The DATA of --compare, so that they mean the same in every working folder."""
    path = os.path.expanduser(name)  # noqa: PTH111 (never raises)
    return os.path.abspath(path) if os.path.exists(path) else name  # noqa: PTH100, PTH110
