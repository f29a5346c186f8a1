"""Numbers that are worked out once, and kept beside a report for as long as its data stay."""

import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from pathlib import Path
from typing import Any, Protocol, TypeVar, get_type_hints

from msgspec import MsgspecError, msgpack

from ...driver.files import write_atomically


class Memo:
    """The results of the functions that are marked `once` or `kept`, by their names."""

    def __init__(self) -> None:
        self.values: dict[str, Any] = {}
        self.encoded: dict[str, bytes] = {}  # of those that are `kept`


class HasMemo(Protocol):
    @property
    def memo(self) -> Memo: ...


Owner = TypeVar("Owner", bound=HasMemo)
Value = TypeVar("Value")


def once(function: Callable[[Owner], Value]) -> Callable[[Owner], Value]:
    """Work it out once for a line-up, however many views ask."""

    @wraps(function)
    def remembered(lineup: Owner) -> Value:
        if (name := _name(function)) not in lineup.memo.values:
            lineup.memo.values[name] = function(lineup)
        return lineup.memo.values[name]

    return remembered


def kept(function: Callable[[Owner], Value]) -> Callable[[Owner], Value]:
    """As `once`, and the next build takes it up. Its annotation must give a plain type."""

    @wraps(function)
    def recalled(lineup: Owner) -> Value:
        if content := lineup.memo.encoded.get(_name(function)):
            with suppress(ValueError):
                return decode(content, get_type_hints(function)["return"])
        value = function(lineup)
        lineup.memo.encoded[_name(function)] = encode(value)
        return value

    return once(recalled)


def encode(value: object) -> bytes:
    return zlib.compress(msgpack.encode(value, enc_hook=lambda number: number.item()), 1)


def decode(content: bytes, kind: Any) -> Any:
    """Plain data only, so that a stranger's folder runs no code. Damage is a `ValueError`."""
    try:
        return msgpack.decode(zlib.decompress(content), type=kind)
    except (zlib.error, MsgspecError) as error:
        raise ValueError(error) from None


def save(file: Path, value: object) -> None:
    write_atomically(file, encode(value))


def load(file: Path, kind: Any) -> Any:
    """What `save` wrote, or None if that is gone or damaged."""
    with suppress(OSError, ValueError):
        return decode(file.read_bytes(), kind)
    return None


def _name(function: Callable[..., object]) -> str:
    return f"{function.__module__}.{function.__name__}"
