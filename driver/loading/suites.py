"""From what the user gives as a suite to code that is known to load."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from os import PathLike, fspath
from types import ModuleType
from typing import Any
from weakref import WeakKeyDictionary

from ...suites.own.suite import OwnSuite, from_module, from_objects
from ...suites.suite import Suite, SuiteInfo
from . import naming
from .code import Code, Shipped, built_in_suite, from_file, from_object, loaded, revised
from .state import sameness, seeding
from .state.fresh import confine_to
from .trying import in_worker, refuse_other_files, same_workers

_of_module: WeakKeyDictionary[ModuleType, OwnSuite] = WeakKeyDictionary()


def chosen_suite(suite: Any) -> tuple[SuiteInfo, Code]:
    """A suite's description and its code, from a name, a file, or the user's objects."""
    if isinstance(suite, str | PathLike):
        name = fspath(suite).strip()
        if not name.endswith(".py"):
            refuse_other_files(name)
            return loaded_suite(code := built_in_suite(name)).info, code
        subject, code = f"the suite {name!r}", from_file(name)
    else:
        if not isinstance(suite, Suite):
            suite = from_objects(suite if isinstance(suite, Iterable) else [suite])
        subject, code = "the suite", from_object(suite)
    with same_workers():
        info = in_worker(subject, _ask_first, code, _info)
        if isinstance(code, Shipped) and sameness.may_vary(code):
            code = _same_everywhere(subject, code)
    return info, replace(code, digest=revised(code.digest, info.revision))


def loaded_suite(code: Code, function: int | None = None) -> Suite:
    """With the number of the one `function` that will be called, the others cost no time."""
    thing = loaded(code)
    if isinstance(thing, OwnSuite):  # a live one may be in pieces, which load as they are read
        _ = thing.functions[function - 1] if function else list(thing.functions)
    if not isinstance(thing, ModuleType):
        return thing
    if thing not in _of_module:
        name = code.module.removesuffix(".py").rpartition(".")[2]
        _of_module[thing] = from_module(thing, naming.derived(name))
    if function:
        confine_to(_of_module[thing].functions[function - 1])
    return _of_module[thing]


def _same_everywhere(subject: str, code: Shipped) -> Code:
    """Refuse a suite whose problems differ from one import to the next.

    Earlier releases left a library's generator unseeded, and each worker had its own problem. The
    digest of such a suite differs from theirs, so that those trials run again.
    """
    asked = []

    def ask(process: Callable[..., Any], question: Callable[..., Any], *arguments: object) -> Any:
        asked.append(question)
        return in_worker(subject, process, code, question, *arguments)

    first, second, third = (partial(ask, each) for each in (_ask_first, _ask_second, _ask_third))
    digest = code.digest
    sameness.require_same(subject, code, first, second)
    if first(_has_library_drawn, code.module):
        likeness, _ = sameness.compare(first, third)
        if likeness is not sameness.Likeness.SAME:
            digest = f"seeded {digest}"
    return replace(code, digest=digest, probes=asked.count(sameness.probe))


# Each of these has a process of its own.
def _ask_first(code: Code, question: Callable[..., Any], *arguments: object) -> Any:
    return question(loaded_suite(code), *arguments)


def _ask_second(code: Code, question: Callable[..., Any], *arguments: object) -> Any:
    with sameness.on_another_day():
        return question(loaded_suite(code), *arguments)


def _ask_third(code: Code, question: Callable[..., Any], *arguments: object) -> Any:
    with sameness.with_other_entropy():
        return question(loaded_suite(code), *arguments)


def _info(suite: Suite) -> SuiteInfo:
    return suite.info


def _has_library_drawn(_: Suite, module: str) -> bool:
    return module in seeding.drawn_by_libraries
