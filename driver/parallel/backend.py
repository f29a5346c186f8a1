"""A joblib backend whose workers may crash or hang.

joblib's own process pool ends every running call when one of them crashes, and cannot stop a single
one. Here each call goes to a thread, which drives a worker process of its own.
"""

import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import count, groupby, takewhile
from math import ceil
from queue import SimpleQueue
from typing import Any, NamedTuple

from joblib import cpu_count
from joblib.parallel import Parallel, ParallelBackendBase, delayed

from .service import in_series
from .worker import CalledOff, Pool

TICK = 0.5  # seconds
GRACE = 0.1  # seconds that calls get after a fatal one, which is less than a new worker would take
LONGEST_SERIES = 32  # calls
CLUSTER = "a Dask cluster"  # its description, as the record of a run has it


class Call(NamedTuple):
    """`function(*shared, item)`. Only calls with the same `purpose` run in the same process."""

    function: Callable[..., object]
    shared: tuple[object, ...]  # the same for many calls, so a cluster is sent it once
    item: Any
    purpose: str
    fatal: Callable[[Any], bool] | None = None  # whether a result calls off this machine's others
    quick: bool = False  # so that handing it out alone could cost as much as making it


class Series(list[Any]):
    """The items of calls that go to one worker together, or their results."""


def usable_cores() -> int:
    return cpu_count()


class Workers(ParallelBackendBase):  # type: ignore[misc]
    """The workers of this machine. Closing them kills those that are running."""

    supports_retrieve_callback = True
    bundles = False  # whether calls may be `quick`, whose results then arrive several at a time

    def __init__(self, jobs: int, pool: Pool | None = None) -> None:
        super().__init__(nesting_level=0)
        self.description = f"{jobs} job{'s' * (jobs > 1)}"
        self.ahead = 2 * jobs  # calls that are started or waiting at any time
        self._pool, self._threads = pool or Pool(), ThreadPoolExecutor(jobs)
        self._jobs = jobs

    def in_ticks(self, calls: Sequence[Call]) -> Iterator[list[tuple[Any, Any]]]:
        """At every tick and at the end, the items that have finished, with a result or `Died`.

        joblib waits in another thread, so that this one can commit and take Ctrl-C meanwhile.
        Results go past it, since it looks for them only every 10 ms.
        """
        calls = list(_bundled(calls, self._jobs))
        arrived: SimpleQueue[tuple[Any, Any]] = SimpleQueue()
        errors: list[BaseException] = []
        over, finished = threading.Event(), count(1)
        parallel = Parallel(backend=self, pre_dispatch=self.ahead, return_as="generator_unordered")
        wanted = takewhile(lambda _: not (self._pool.closed or self._pool.halted), calls)
        self._pool.halted = False

        def arrive(item: Any, result: Any) -> None:
            pairs = zip(item, result, strict=False) if type(item) is Series else [(item, result)]
            for pair in pairs:
                if not isinstance(pair[1], CalledOff):
                    arrived.put(pair)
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
        """After a death, the rest of a series goes to a new process."""
        pool, results = self._pool, Series()
        items = call.item if type(call.item) is Series else [call.item]
        while rest := items[len(results) :]:
            if rest[1:]:
                series = call.function, call.shared, call.fatal, rest
                last = pool.call(call.purpose, in_series, *series, on_part=results.append)
            else:
                last = pool.call(call.purpose, call.function, *call.shared, rest[0])
            results.append(last)
            if call.fatal and not pool.halted and call.fatal(last):
                pool.halt(GRACE)
            if pool.halted or pool.closed:
                break
        return results if type(call.item) is Series else results[0]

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


def _bundled(calls: Sequence[Call], jobs: int) -> Iterator[Call]:
    """Quick calls of one kind as series, which grow shorter so that the workers end together."""
    for kind, alike in groupby(calls, lambda call: call.quick and call._replace(item=None)):
        if not kind:
            yield from alike
            continue
        items = deque(call.item for call in alike)
        while items:
            length = min(ceil(len(items) / (jobs + 1)), LONGEST_SERIES)
            yield kind._replace(item=Series(items.popleft() for _ in range(length)))
