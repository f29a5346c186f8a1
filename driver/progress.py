"""What a run tells its user while it lasts. All of it goes to standard error."""

import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta

from .trial import FAULTS, Record, Trial

PLAIN_INTERVAL = 10.0  # seconds between lines, where there is no terminal
LONG = 10.0  # seconds, below which no trial is named as slow
LONG_ALONE = 300.0  # the same, while no trial of its like has finished
FAR_LONGER = 5  # times the longest of its like


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


@dataclass
class _Alike:
    """The trials of one label in one dimension."""

    cost: int = 0  # of each
    done: int = 0
    left: int = 0
    seconds: float = 0.0
    longest: float = 0.0


class Progress:
    def __init__(self, trials: list[Trial]) -> None:
        self.total, self.done, self._failed = len(trials), 0, 0
        self._started = time.monotonic()
        self._named: list[Trial] = []
        self._groups: dict[tuple[str, int], _Alike] = defaultdict(_Alike)
        for trial in trials:
            alike = self._groups[trial.label, trial.id.dimension]
            alike.cost, alike.left = trial.cost, alike.left + 1

    def add(self, trial: Trial, record: Record) -> None:
        self.done += 1
        self._failed += record.status in FAULTS
        alike = self._groups[trial.label, trial.id.dimension]
        alike.done, alike.left = alike.done + 1, alike.left - 1
        alike.seconds += record.seconds
        spent = record.evaluations + record.constraint_evaluations
        cut_short = trial.budget / spent if record.status == "target" else 1
        alike.longest = max(alike.longest, record.seconds * cut_short)

    def stragglers(self, running: Iterable[tuple[Trial, float]]) -> Iterator[str]:
        """A line, once, for each trial that has run for far more seconds than its like."""
        for trial, seconds in running:
            alike = self._groups[trial.label, trial.id.dimension]
            limit = max(LONG, FAR_LONGER * alike.longest) if alike.done else LONG_ALONE
            if seconds > limit and trial not in self._named and (alike.done or not self._named):
                self._named.append(trial)
                others = f"its like take up to {alike.longest:.2g} s"
                yield (
                    f"{trial.label}, on {trial.id}, has run for {_clock(seconds)}, and "
                    f"{others if alike.done else 'none like it has finished'}. "
                    "--timeout limits each trial."
                )

    def __str__(self) -> str:
        elapsed = time.monotonic() - self._started
        parts = [f"{self.done:,}/{self.total:,} trials"]
        if self._failed:
            parts.append(f"{self._failed:,} failed")
        if self.done == self.total:
            parts.append(f"in {_clock(elapsed)}")
        elif spent := sum(alike.seconds for alike in self._groups.values()):
            parts.append(f"about {_clock(elapsed * self._seconds_left() / spent)} left")
        return ", ".join(parts)

    def _seconds_left(self) -> float:
        """Each group goes at its own pace; one yet to begin at its label's, or at the median."""
        paces = {key: g.seconds / (g.done * g.cost) for key, g in self._groups.items() if g.done}
        by_label = {label: pace for (label, _), pace in paces.items()}
        median = sorted(paces.values())[len(paces) // 2]
        return sum(
            alike.left * alike.cost * paces.get(key, by_label.get(key[0], median))
            for key, alike in self._groups.items()
        )


@contextmanager
def shown(progress: Progress, quiet: bool) -> Iterator[Callable[[], None]]:
    """Gives a function that updates the display: a bar on a terminal, and plain lines elsewhere."""
    last_line = time.monotonic()

    def line() -> None:
        nonlocal last_line
        due = time.monotonic() - last_line >= PLAIN_INTERVAL
        if due and not quiet and progress.done < progress.total:  # the last line follows anyway
            last_line = time.monotonic()
            say(str(progress))

    if quiet or not sys.stderr.isatty():
        yield line
        if not quiet:
            say(str(progress))
        return

    from rich import progress as rich
    from rich.console import Console

    columns = rich.BarColumn(30), rich.TaskProgressColumn(), rich.TextColumn("{task.description}")
    with rich.Progress(*columns, console=Console(stderr=True), refresh_per_second=2) as bar:
        task = bar.add_task(str(progress), total=progress.total)
        yield lambda: bar.update(task, completed=progress.done, description=str(progress))


def _clock(seconds: float) -> str:
    return str(timedelta(seconds=round(seconds)))
