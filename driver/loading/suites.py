"""From what the user gives as a suite to code that is known to load."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from os import PathLike, fspath
from types import ModuleType
from typing import Any
from weakref import WeakKeyDictionary

from ...suites.errors import unknown
from ...suites.own.suite import OwnSuite, from_module, from_objects
from ...suites.registry import NAMES, plain_name
from ...suites.suite import Suite, SuiteInfo
from . import naming
from .code import (
    BuiltInSuite,
    Code,
    Installed,
    Shipped,
    built_in_suite,
    from_file,
    from_object,
    loaded,
    revised,
)
from .identity.sources import Sources, of_module
from .plugins import plugin_named, plugins, suite_code, warn_of_hidden
from .state import sameness, seeding
from .state.fresh import confine_to
from .trying import in_worker, refuse_other_files, same_workers

_of_module: WeakKeyDictionary[ModuleType, OwnSuite] = WeakKeyDictionary()


def chosen_suite(suite: Any) -> tuple[SuiteInfo, Code]:
    """A suite's description and its code, from a name, a file, or the user's objects."""
    if isinstance(suite, str | PathLike):
        subject, code = locate(fspath(suite).strip())
        if isinstance(code, BuiltInSuite):
            return loaded_suite(code).info, code
    else:
        if not isinstance(suite, Suite):
            suite = from_objects(suite if isinstance(suite, Iterable) else [suite])
        subject, code = "the suite", from_object(suite)
    with same_workers():
        info = in_worker(subject, _ask_first, code, _info)
        if (sources := _sources(code)) and sameness.may_vary(sources):
            code = _same_everywhere(subject, code, sources)
    return info, replace(code, digest=revised(code.digest, info.revision))


def locate(name: str) -> tuple[str, Code]:
    """What to call it in a message, and the code of a file, a built-in suite or a plugin."""
    if name.endswith(".py"):
        return f"the suite {name!r}", from_file(name)
    refuse_other_files(name)
    if (plain := plain_name(name)) in NAMES:
        warn_of_hidden("suite", plain)
        return f"the suite {name!r}", built_in_suite(name)
    if plugin := plugin_named("suite", name):
        return str(plugin), suite_code(plugin)
    offered = [plugin.name for plugin in plugins("suite")]
    raise unknown("suite", name, dict.fromkeys([*NAMES, *offered]))


def _sources(code: Code) -> Sources | None:
    """Of a suite that each worker makes anew, by importing it."""
    if isinstance(code, Shipped):
        return code.sources
    return of_module(code.module) if isinstance(code, Installed) else None


def loaded_suite(code: Code, function: int | None = None) -> Suite:
    """With the number of the one `function` that will be called, the others cost no time."""
    thing = loaded(code)
    if isinstance(thing, OwnSuite):  # a live one may be in pieces, which load as they are read
        _ = thing.functions[function - 1] if function else list(thing.functions)
    if not isinstance(thing, ModuleType):
        return from_objects(thing, code.name) if code.name else thing
    if thing not in _of_module:
        name = code.name or code.module.removesuffix(".py").rpartition(".")[2]
        _of_module[thing] = from_module(thing, naming.derived(name))
    if function:
        confine_to(_of_module[thing].functions[function - 1])
    return _of_module[thing]


def _same_everywhere(subject: str, code: Code, sources: Sources) -> Code:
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
    sameness.require_same(subject, sources, first, second)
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
