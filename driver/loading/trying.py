"""Trying the user's code in another process, where nothing that it does can harm this one."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from contextvars import ContextVar
from os.path import isfile
from pathlib import Path
from typing import Any, TypeVar

from ...suites.errors import InputError
from ..errors import described
from ..parallel.service import time_limit
from ..parallel.worker import Died, Pool
from .code import Code

T = TypeVar("T")

LOADING = 300.0  # seconds that a first import may take

_pools: ContextVar[Mapping[object, Pool] | None] = ContextVar("pools", default=None)


def in_worker(subject: str, function: Callable[..., T], code: Code, *arguments: object) -> T:
    """`function(code, *arguments)`, or an `InputError` about `subject` if anything goes wrong."""
    with ExitStack() as stack:
        pools = _pools.get()
        pool = stack.enter_context(closing(Pool())) if pools is None else pools[function]
        reply = pool.call(code.imports, _guarded, function, code, *arguments)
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


def _guarded(function: Callable[..., object], *arguments: object) -> tuple[Any, str]:
    try:
        with time_limit(LOADING):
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
