"""Running tasks on a Dask cluster. Code goes out and logs come back as data: no disk is shared."""

import logging
import uuid
from collections.abc import Generator, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from typing import Any

from ..suites.errors import InputError
from .folder import Halted
from .schedule import Finished, Runner, in_ticks
from .task import Task, run_task
from .trial import Record
from .worker import Pool

CONNECTING = 5  # seconds
AHEAD = 2000  # tasks that the scheduler holds at once

_pools: dict[str, Pool] = {}  # on a Dask worker: the processes of each run


@contextmanager
def connected(address: str) -> Iterator[tuple[Runner, int]]:
    """A way to run tasks on the cluster, and the number of workers that it has now."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "a scheduler needs Dask. Install bbob-arena with its extra `dask`, or `distributed`."
        ) from None
    for logger in ("distributed", "distributed.client"):  # Dask gives each a level of its own
        logging.getLogger(logger).setLevel(logging.CRITICAL)  # we name each fault once
    if not address.strip():
        raise InputError("the scheduler's address is empty. Write it as tcp://host:8786.")
    try:
        client = Client(address.strip(), timeout=CONNECTING, set_as_default=False)
    except Exception as error:
        raise InputError(
            f"cannot reach a Dask scheduler at {address!r} ({error}). Check that it runs, and that "
            "its address has the form tcp://host:8786."
        ) from None
    try:
        yield (lambda tasks: _run_all(client, tasks)), len(client.nthreads())
    finally:
        with suppress(Exception):
            client.close(timeout=0.5)


def _run_all(client: Any, tasks: Iterable[Task]) -> Generator[list[Finished], None, None]:
    run = uuid.uuid4().hex
    try:
        yield from in_ticks(lambda: _results(client, tasks, run))
    finally:
        with suppress(Exception):  # the cluster may be gone
            client.run(_release, run, on_error="ignore", callback_timeout=1)


def _results(client: Any, tasks: Iterable[Task], run: str) -> Iterator[Finished]:
    from distributed import KilledWorker, as_completed

    positions = {}
    waiting, running = enumerate(tasks), as_completed(loop=client.loop)

    def submit(count: int) -> None:
        for position, task in islice(waiting, count):
            key = f"trial-{run}-{position}"
            positions[key] = position
            running.add(client.submit(_run, _Opaque(task), run, key=key, priority=-position))

    try:
        submit(AHEAD)
        for future in running:
            try:
                record = Record(*future.result())
            except KilledWorker:
                record = Record("failed", error="every Dask worker that took this trial died")
            yield positions.pop(future.key), record
            submit(1)
    except BaseException as error:
        cause = f"{type(error).__name__}: {error}".splitlines()[0].rstrip(".")
        raise Halted(
            f"the cluster failed ({cause}). Check that the scheduler runs, and that it and every "
            "worker have this version of bbob-arena. Nothing committed is lost, and the same "
            "command resumes."
        ) from error


class _Opaque:
    """Keeps Dask from searching a task for futures, and from rebuilding its dataclasses."""

    def __init__(self, task: Task) -> None:
        self.task = task


def _run(wrapped: _Opaque, run: str) -> Record:
    return run_task(wrapped.task, _pools.setdefault(run, Pool()))


def _release(run: str) -> None:
    _pools.setdefault(run, Pool()).close()  # kept, so that a late task finds it closed
