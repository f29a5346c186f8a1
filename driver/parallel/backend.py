"""A joblib backend whose workers may crash or hang.

joblib's own process pool ends every running call when one of them crashes, and cannot stop a single
one. Here each call goes to a thread, which drives a worker process of its own.
"""

import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import count, takewhile
from queue import SimpleQueue
from typing import Any, NamedTuple

from joblib import cpu_count
from joblib.parallel import Parallel, ParallelBackendBase, delayed

from .worker import CalledOff, Pool

TICK = 0.5  # seconds
GRACE = 0.1  # seconds that calls get after a fatal one, which is less than a new worker would take
CLUSTER = "a Dask cluster"  # its description, as the record of a run has it


class Call(NamedTuple):
    """`function(*shared, item)`. Only calls with the same `purpose` run in the same process."""

    function: Callable[..., object]
    shared: tuple[object, ...]  # the same for many calls, so a cluster is sent it once
    item: Any
    purpose: str
    fatal: Callable[[Any], bool] | None = None  # whether a result calls off this machine's others


def usable_cores() -> int:
    return cpu_count()


class Workers(ParallelBackendBase):  # type: ignore[misc]
    """The workers of this machine. Closing them kills those that are running."""

    supports_retrieve_callback = True

    def __init__(self, jobs: int, pool: Pool | None = None) -> None:
        super().__init__(nesting_level=0)
        self.description = f"{jobs} job{'s' * (jobs > 1)}"
        self.ahead = 2 * jobs  # calls that are started or waiting at any time
        self._pool, self._threads = pool or Pool(), ThreadPoolExecutor(jobs)

    def in_ticks(self, calls: Sequence[Call]) -> Iterator[list[tuple[Any, Any]]]:
        """At every tick and at the end, the items that have finished, with a result or `Died`.

        joblib waits in another thread, so that this one can commit and take Ctrl-C meanwhile.
        Results go past it, since it looks for them only every 10 ms.
        """
        arrived: SimpleQueue[tuple[Any, Any]] = SimpleQueue()
        errors: list[BaseException] = []
        over, finished = threading.Event(), count(1)
        parallel = Parallel(backend=self, pre_dispatch=self.ahead, return_as="generator_unordered")
        wanted = takewhile(lambda _: not (self._pool.closed or self._pool.halted), calls)
        self._pool.halted = False

        def arrive(item: Any, result: object) -> None:
            if not isinstance(result, CalledOff):
                arrived.put((item, result))
            if next(finished) == len(calls):
                over.set()

        def hand_out() -> None:
            try:
                deque(parallel(delayed(arrive)(call) for call in wanted), maxlen=0)
            except BaseException as error:
                errors.append(self.explained(error))
            over.set()

        threading.Thread(target=hand_out, daemon=True).start()
        running = True
        while running:
            try:
                over.wait(TICK)
            except KeyboardInterrupt as interruption:
                errors.append(interruption)
            running = not (over.is_set() or errors)
            yield [arrived.get() for _ in range(arrived.qsize())]
        if errors:
            raise errors[0]

    def start(self, call: Call) -> Any:
        """The future of a call."""
        return self._threads.submit(self._make, call)

    def _make(self, call: Call) -> object:
        result = self._pool.call(call.purpose, call.function, *call.shared, call.item)
        if call.fatal and not self._pool.halted and call.fatal(result):
            self._pool.halt(GRACE)
        return result

    def result(self, future: Any) -> object:
        return future.result()

    def running(self) -> list[tuple[Any, float]]:
        """The item of each call under way, and the seconds since it began."""
        return self._pool.running()

    def explained(self, error: BaseException) -> BaseException:
        return error

    def close(self) -> None:
        self._pool.close()

    def effective_n_jobs(self, n_jobs: int) -> int:
        return 2  # with 1, joblib would make the calls itself; `ahead` sets the pace

    def submit(self, batch: Any, callback: Callable[[Any], None]) -> Any:
        ((arrive, (call,), _),) = batch.items  # of one call, so that no core waits behind one
        future = self.start(call)
        future.add_done_callback(lambda done: callback((arrive, call.item, done)))
        return future

    apply_async = submit  # its name in joblib 1.4

    def retrieve_result_callback(self, finished: tuple[Any, Any, Any]) -> list[None]:
        arrive, item, future = finished
        return [arrive(item, self.result(future))]
