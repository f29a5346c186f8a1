"""Pickling a live solver or suite, with the user's own functions and classes by value.

By value they arrive as they are now, and a worker has no need of their files.
"""

import io
import marshal
import sys
from collections.abc import Iterable
from types import CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, thing: object) -> Any:
        if isinstance(thing, CodeType):  # cloudpickle drops the file's name, which tracebacks need
            return marshal.loads, (marshal.dumps(thing),)
        if isinstance(thing, FunctionType) and thing.__module__ is None:  # made by `exec`
            return self._dynamic_function_reduce(thing)  # else every module is searched for it
        return super().reducer_override(thing)


def by_value(thing: object, modules: Iterable[ModuleType]) -> bytes:
    registered = cloudpickle.list_registry_pickle_by_value()
    added = [
        m for m in modules if m.__name__ not in registered and sys.modules.get(m.__name__) is m
    ]
    for module in added:
        cloudpickle.register_pickle_by_value(module)
    try:
        _Pickler(data := io.BytesIO()).dump(thing)
        return data.getvalue()
    finally:
        for module in added:
            cloudpickle.unregister_pickle_by_value(module)
