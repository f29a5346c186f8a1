"""The backend on a Dask cluster. Code goes out and logs come back as data: no disk is shared."""

import atexit
import logging
import pickle
import threading
import time
from contextlib import suppress
from itertools import count
from typing import Any

from ...suites.errors import InputError
from ..errors import Halted
from .backend import CLUSTER, Call, Workers
from .worker import Died, Pool

try:
    from distributed import Client, KilledWorker, get_client
except ImportError:
    raise InputError(
        "a scheduler needs Dask. Install bbob-arena with its extra `dask`, or `distributed`."
    ) from None

CONNECTING = 5  # seconds
AHEAD = 2000  # calls that the scheduler holds at once

_pools: dict[str, Pool] = {}  # on a Dask worker: the processes of each client


class Cluster(Workers):
    """Workers that are driven by the threads of Dask's workers, in place of our own."""

    def __init__(self, address: str) -> None:
        super().__init__(1)
        self.description, self.ahead = CLUSTER, AHEAD
        for logger in ("distributed", "distributed.client"):  # Dask gives each a level of its own
            logging.getLogger(logger).setLevel(logging.CRITICAL)  # we name each fault once
        if not address.strip():
            raise InputError("the scheduler's address is empty. Write it as tcp://host:8786.")
        try:
            self.client = Client(address.strip(), timeout=CONNECTING, set_as_default=False)
        except Exception as error:
            raise InputError(
                f"cannot reach a Dask scheduler at {address!r} ({error}). Check that it runs, and "
                "that its address has the form tcp://host:8786."
            ) from None
        self._sent: dict[tuple[object, ...], Any] = {}
        self._places = count()

    def start(self, call: Call) -> Any:
        # Arguments go as pickles, or Dask would search them for futures and rebuild them.
        if call.shared not in self._sent:
            self._sent[call.shared] = self.client.submit(bytes, pickle.dumps(call.shared))
        shared, place = self._sent[call.shared], next(self._places)
        own = pickle.dumps(call._replace(shared=()))
        key = f"trial-{shared.key}-{self.client.id}", place
        return self.client.submit(_call, self.client.id, shared, own, key=key, priority=-place)

    def result(self, future: Any) -> object:
        try:
            return future.result()
        except KilledWorker:
            return Died("every Dask worker that took this trial died")
        finally:
            future.release()

    def running(self) -> list[tuple[Any, float]]:
        with suppress(Exception):
            each = self.client.run(_running, self.client.id, on_error="ignore", callback_timeout=1)
            return [call for calls in each.values() for call in pickle.loads(calls)]
        return []

    def explained(self, error: BaseException) -> BaseException:
        cause = f"{type(error).__name__}: {error}".splitlines()[0].rstrip(".")
        return Halted(
            f"the cluster failed ({cause}). Check that the scheduler runs, and that it and every "
            "worker have this version of bbob-arena."
        )

    def close(self) -> None:
        super().close()
        with suppress(Exception):  # the cluster may be gone
            self.client.close(timeout=0.5)


def _call(client: str, shared: bytes, own: bytes) -> object:
    """On a Dask worker: make the call in a child process."""
    call, new = pickle.loads(own), Pool()
    if _pools.setdefault(client, new) is new:
        threading.Thread(target=_outlast, args=(client, get_client()), daemon=True).start()
    return _pools[client].call(call.purpose, call.function, *pickle.loads(shared), call.item)


def _running(client: str) -> bytes:
    return pickle.dumps(_pools.get(client, Pool()).running())


def _outlast(client: str, cluster: Client) -> None:
    """End a client's processes once it has left the scheduler, even by `kill -9`."""
    while True:
        time.sleep(1)
        with suppress(Exception):  # a scheduler that is lost for good takes this worker with it
            if not cluster.run_on_scheduler(_is_connected, client):
                return _pools[client].close()  # kept, so that a late call finds it closed


@atexit.register
def _close_pools() -> None:
    """A cluster in this very process can end before it has seen its client leave."""
    for pool in list(_pools.values()):
        pool.close()


def _is_connected(client: str, dask_scheduler: Any) -> bool:
    return client in dask_scheduler.clients
