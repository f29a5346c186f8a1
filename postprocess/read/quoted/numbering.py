"""The two ways to number a suite that has lost a function.

CEC 2017's code keeps the gap, and has F1 and F3 to F30. The organisers' final report closes it, and
numbers the same functions 1 to 29.
"""

from collections.abc import Collection
from enum import Enum

from ....suites.suite import SuiteInfo
from ...words import ranges


class Numbering(Enum):
    CODE = "code"  # the suite's own, perhaps with the withdrawn function
    REPORT = "report"  # without the gap
    UNCLEAR = "unclear"


def numbering_of(numbers: Collection[int], suite: SuiteInfo) -> Numbering:
    """That of all the function numbers which a table or an entrant has.

    The withdrawn number without the suite's last tells of the report's. But early versions of the
    code had that function, so numbers that also stop short of the report's last may be either.
    """
    last = len(suite.functions)
    withdrawn = set(range(1, last + 1)) - suite.functions.keys()
    if withdrawn.isdisjoint(numbers) or max(numbers) > last:
        return Numbering.CODE
    return Numbering.REPORT if last in numbers else Numbering.UNCLEAR


def code_numbers(suite: SuiteInfo) -> dict[int, int]:
    """The suite's number for each of the report's."""
    return dict(enumerate(sorted(suite.functions), start=1))


def renumbering(suite: SuiteInfo) -> str:
    """What a note says of numbers that were read in the report's way. It continues "they are"."""
    moved = {old: new for old, new in code_numbers(suite).items() if old != new}
    return (
        f"numbered 1 to {len(suite.functions)}, as in the organisers' final report, so "
        f"{ranges(moved, 'F')} are read as {ranges(moved.values(), 'F')} of {suite.name}"
    )
