"""What a run tells its user while it lasts. All of it goes to standard error."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

Advance = Callable[[int, int, float], None]  # trials done, those that failed, share of the work

PLAIN_INTERVAL = 10.0  # seconds between lines, where there is no terminal


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


@contextmanager
def progress(total: int, quiet: bool = False) -> Iterator[Advance]:
    """A bar with the time left on a terminal, and plain lines elsewhere."""
    started = last_line = time.monotonic()

    def status(done: int, failed: int, share: float) -> str:
        elapsed = time.monotonic() - started
        parts = [f"{done:,}/{total:,} trials", *([f"{failed:,} failed"] if failed else [])]
        if done == total:
            parts.append(f"in {_clock(elapsed)}")
        elif share:
            parts.append(f"about {_clock(elapsed * (1 - share) / share)} left")
        return ", ".join(parts)

    def line(done: int, failed: int, share: float) -> None:
        nonlocal last_line
        if not quiet and (done == total or time.monotonic() - last_line >= PLAIN_INTERVAL):
            last_line = time.monotonic()
            say(status(done, failed, share))

    if quiet or not sys.stderr.isatty():
        yield line
        return

    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    columns = BarColumn(30), TaskProgressColumn(), TextColumn("{task.description}")
    with Progress(*columns, console=Console(stderr=True), refresh_per_second=2) as bar:
        task = bar.add_task(status(0, 0, 0), total=1)
        yield lambda *state: bar.update(task, completed=state[2], description=status(*state))


def _clock(seconds: float) -> str:
    return str(timedelta(seconds=round(seconds)))
