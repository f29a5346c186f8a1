"""Where a user's solver is written, so that labels can be held against each other."""

import os
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from ...solvers.common.adapters import Adapted
from .code import Code
from .identity.fingerprint import Fingerprint


class Origin(NamedTuple):
    """Labels with one name and two digests ran two versions of one code."""

    name: str = ""  # a file, a module, or a function of one; empty if it cannot be told
    digest: str = ""  # of the code without options or an adapter
    defaults: Mapping[str, Any] = {}  # of its options, where they are numbers, switches or words


def of_target(target: str, code: Code) -> Origin:
    """A file has one name, however its path is typed."""
    name = target.removesuffix(f":{code.attribute}")
    if os.path.isfile(file := os.path.expanduser(name)):  # noqa: PTH111, PTH113 (never raise)
        with suppress(ValueError):  # on another drive
            name = os.path.relpath(file).replace(os.sep, "/")
    return Origin(name, code.digest)


def of_object(solver: object, code: Code) -> Origin:
    """Objects, lambdas and closures have none, since those of one name are meant to differ."""
    inner = solver
    while isinstance(inner, partial | Adapted):
        inner = inner.func if isinstance(inner, partial) else inner.fmin
    name = f"{getattr(inner, '__module__', '')}.{getattr(inner, '__qualname__', '<object>')}"
    if "<" in name or name.startswith("bbob_arena.") or hasattr(inner, "__self__"):
        return Origin()
    digest = code.digest if inner is solver else Fingerprint(inner).digest
    return Origin(name.removeprefix("__main__."), digest)
