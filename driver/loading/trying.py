"""Trying the user's code in another process, where nothing that it does can harm this one."""

import re
import sys
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from contextvars import ContextVar
from os.path import isfile
from pathlib import Path
from typing import Any, TypeVar

from ...suites.errors import InputError
from ..errors import described
from ..parallel.service import kill_after, time_limit
from ..parallel.worker import Died, Pool, TimedOut
from .code import Code
from .state.seeding import is_importing_a_library

T = TypeVar("T")

LOADING = 300.0  # seconds that a first import may take

_pools: ContextVar[Mapping[object, Pool] | None] = ContextVar("pools", default=None)
_patience: ContextVar[float] = ContextVar("patience", default=LOADING)


def in_worker(subject: str, function: Callable[..., T], code: Code, *arguments: object) -> T:
    """`function(code, *arguments)`, or an `InputError` about `subject` if anything goes wrong."""
    with ExitStack() as stack:
        pools = _pools.get()
        pool = stack.enter_context(closing(Pool())) if pools is None else pools[function]
        reply = pool.call(code.imports, _guarded, _patience.get(), function, code, *arguments)
    if isinstance(reply, TimedOut):
        raise InputError(f"{subject}: loading it took more than {_patience.get():g} s.")
    if isinstance(reply, Died):
        raise InputError(f"{subject}: loading it failed: {reply}.")
    result, message = reply
    if message:
        raise InputError(f"{subject}: {message}")
    return result


@contextmanager
def trying_in(pools: Mapping[object, Pool]) -> Iterator[None]:
    """For a caller that makes many plans: use its living workers, a pool for each function."""
    token = _pools.set(pools)
    try:
        yield
    finally:
        _pools.reset(token)


@contextmanager
def loading_within(seconds: float) -> Iterator[None]:
    """Within the block, the user's code gets so long to load, apart from its libraries."""
    token = _patience.set(seconds)
    try:
        yield
    finally:
        _patience.reset(token)


@contextmanager
def same_workers() -> Iterator[None]:
    """Within the block, the calls of one function go to one process, which no other one uses."""
    if _pools.get() is not None:
        yield
        return
    pools: dict[object, Pool] = defaultdict(Pool)
    try:
        with trying_in(pools):
            yield
    finally:
        for pool in pools.values():
            pool.close()


@contextmanager
def _limit_of_own_code(seconds: float) -> Iterator[None]:
    """The time begins anew whenever a library is seen being imported, up to `LOADING`."""
    watched, over, end = threading.get_ident(), threading.Event(), time.monotonic() + LOADING

    def renew() -> None:
        while not over.wait(seconds / 10) and time.monotonic() < end:
            if is_importing_a_library(sys._current_frames()[watched]):
                kill_after(seconds)

    kill_after(seconds)
    (watcher := threading.Thread(target=renew, daemon=True)).start()
    try:
        yield
    finally:
        over.set()
        watcher.join()


def _guarded(
    seconds: float, function: Callable[..., object], *arguments: object
) -> tuple[Any, str]:
    try:
        with _limit_of_own_code(seconds) if seconds < LOADING else time_limit(seconds):
            return function(*arguments), ""
    except InputError as error:
        return None, str(error)
    except BaseException as error:
        places = re.findall(r'File "(.+)", line (\d+)', described(error))
        where = f" ({Path(places[-1][0]).name}, line {places[-1][1]})" if places else ""
        cause = error.msg if isinstance(error, SyntaxError) else error
        return None, f"loading it raised {type(error).__name__}: {cause}{where}."


def refuse_other_files(name: str) -> None:
    """A notebook or a `.PY` would else be reported as an unknown name."""
    if Path(name).suffix not in ("", ".py") and isfile(name):  # noqa: PTH113 (never raises)
        raise InputError(f"{name!r} is a file, but Python's files end in .py, in lower case.")
