"""Running tasks on this machine.

joblib hands the tasks out one at a time, so no core waits behind a batch. Each of its threads
drives a worker process of its own, because joblib's process pool ends every running task when
one of them crashes, and cannot stop a single one that hangs.
"""

import queue
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from itertools import takewhile
from typing import Any

from .task import Task, run_task
from .trial import Record
from .worker import Pool

Finished = tuple[int, Record]  # a task's position, and its record
Runner = Callable[[Iterable[Task]], Generator[list[Finished], None, None]]

TICK = 0.5  # seconds between commits


def usable_cores() -> int:
    from joblib import cpu_count

    return cpu_count()


def run_locally(tasks: Iterable[Task], jobs: int) -> Generator[list[Finished], None, None]:
    """Give what has finished at every tick. Closing the generator kills the workers."""
    from joblib import Parallel, delayed

    pool = Pool()

    def run(position: int, task: Task) -> Finished:
        return position, run_task(task, pool)

    parallel = Parallel(jobs, backend="threading", batch_size=1, return_as="generator_unordered")
    wanted = takewhile(lambda _: not pool.closed, enumerate(tasks))
    try:
        yield from in_ticks(lambda: parallel(delayed(run)(*numbered) for numbered in wanted))
    finally:
        pool.close()


def in_ticks(start: Callable[[], Iterable[Finished]]) -> Iterator[list[Finished]]:
    """Wait for results in another thread, so that this one can commit and take Ctrl-C meanwhile."""
    arrived: queue.SimpleQueue[Any] = queue.SimpleQueue()
    errors: list[BaseException] = []

    def collect() -> None:
        try:
            for finished in start():
                arrived.put(finished)
        except BaseException as error:
            errors.append(error)

    thread = threading.Thread(target=collect, daemon=True)
    thread.start()
    running = True
    while running:
        try:
            thread.join(TICK)
        except KeyboardInterrupt as interruption:
            errors.append(interruption)
        running = thread.is_alive() and not errors
        yield [arrived.get() for _ in range(arrived.qsize())]
    if errors:
        raise errors[0]
