"""What one call of `score` leaves to the next: its workers, for as long as they are sound."""

import atexit
import os
import sys
import threading
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from ..driver.loading.adapting import failure_on
from ..driver.loading.state.leftovers import is_sound, vacate
from ..driver.parallel.backend import Workers
from ..driver.parallel.worker import Died, Pool, Worker
from ..suites.errors import InputError
from .runner import Known

PATIENCE = 5.0  # seconds in which a worker must say how it is


class LastingPool(Pool):
    """Its workers go on from one user's code to the next, as a start costs more than most calls."""

    def __init__(self, only_loads: bool = False) -> None:
        super().__init__()
        self._only_loads = only_loads
        self._used: set[Worker] = set()

    def prepare(self, worker: Worker, previous: str, purpose: str) -> None:
        if purpose or not self._only_loads:  # without a purpose, no module of the user's is loaded
            self._used.add(worker)
        if worker.running and previous != purpose:
            _stop_unless(vacate, worker)
        if not worker.running:
            worker.call(vacate)

    def weed(self) -> None:
        """While none is busy: stop those in which a solver has left what could harm the next."""
        while self._used:
            if (worker := self._used.pop()).running:
                _stop_unless(is_sound, worker)


def _stop_unless(question: Callable[[], bool], worker: Worker) -> None:
    try:
        if not worker.call(question, within=PATIENCE):
            worker.stop()
    except Died:
        pass


class Warm:
    def __init__(self, jobs: int) -> None:
        self._for_trials = LastingPool()
        self.workers = Workers(jobs, self._for_trials)
        self.workers.bundles = True
        # In these the user's code is tried. Only one of them calls a solver.
        self.pools: dict[object, LastingPool] = defaultdict(partial(LastingPool, only_loads=True))
        self.pools[failure_on] = LastingPool()
        self.known: dict[str, Known] = defaultdict(Known)  # by the suite's digest
        self.sound: set[Path] = set()  # folders whose store has been checked

    @property
    def all_pools(self) -> list[LastingPool]:
        return [self._for_trials, *self.pools.values()]


_kept: dict[object, Warm] = {}  # at most one, under all that its workers took from this process
_turn = threading.Lock()


@contextmanager
def warmed(jobs: int) -> Iterator[Warm]:
    """Threads take turns, since one call has the use of all the workers."""
    inherited = jobs, Path.cwd(), tuple(sys.path), tuple(os.environ.items())
    with _turn:
        if inherited not in _kept:
            _release()
            _kept[inherited] = Warm(jobs)
        try:
            try:
                yield _kept[inherited]
            except InputError:
                _weed()
                raise
            _weed()
        except InputError:
            raise
        except BaseException:  # after Ctrl-C, calls are still under way
            _release()
            raise


def _weed() -> None:
    for warm in _kept.values():
        for pool in warm.all_pools:
            pool.weed()


@atexit.register
def _release() -> None:
    while _kept:
        for pool in _kept.popitem()[1].all_pools:
            pool.close()


def _disown() -> None:
    """A forked child starts workers of its own, and must not end its parent's."""
    global _turn
    _turn = threading.Lock()
    _kept.clear()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_disown)
