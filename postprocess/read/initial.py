"""The error of a suite's initial solution. The ranking gives no credit for targets above it."""

from collections.abc import Iterable
from contextlib import suppress

from ...suites.coco.foreign import has_instance_0, on_instance_0
from ...suites.errors import InputError
from ...suites.registry import NAMES, suite_named
from ...suites.suite import SuiteInfo

ProblemId = tuple[int, int, int]  # function, dimension, instance


def initial_errors(info: SuiteInfo, problems: Iterable[ProblemId]) -> dict[ProblemId, float]:
    """For those of the problems that a built-in suite has; other people's data may name more.

    A collection has its gauges for this.
    """
    if info.collection:
        return {}
    with suppress(InputError):  # no such suite, or its extra is not installed
        suite = suite_named(info.name)
        if (suite.info.functions, suite.info.dimensions) == (info.functions, info.dimensions):
            errors = {}
            for f, d, instance in problems:
                if 1 <= instance <= info.last_instance:
                    errors[f, d, instance] = suite.initial_error(f, d, instance)
                elif instance == 0 and has_instance_0(info.name):
                    errors[f, d, instance] = on_instance_0(f, d)[0]
            return errors
    return {}


def missing_extra(info: SuiteInfo) -> str:
    """What to install, if the initial errors are unknown for want of a package."""
    try:
        if info.name in NAMES and not info.collection:
            suite_named(info.name)
    except InputError as error:
        return str(error)
    return ""
