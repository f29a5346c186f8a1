"""The built-in suites by name."""

from dataclasses import replace
from importlib import import_module

from .cec import competitions
from .coco import biobjective, constrained, single
from .errors import unknown
from .suite import DESCRIPTIVE, Suite, SuiteInfo

COCO: dict[str, Suite] = {
    **single.SUITES,
    constrained.SUITE.info.name: constrained.SUITE,
    **biobjective.SUITES,
}
_AT_HAND: dict[str, Suite] = {**COCO, **competitions.SUITES}
# The module of each other suite, which has a `SUITE` and is imported when that is asked for.
OTHERS = {
    "ma-bbob": "ma_bbob",
    "classic": "classic",
    "tcg2": "tcg2",
    "cec2005": "cec.cec2005",
    "cec2010": "cec.cec2010",
    "gp": "gp",
    "engineering": "engineering",
    "powertrain": "powertrain",
}
NAMES = (*COCO, *OTHERS, *competitions.SUITES)
# What a suite stands in for, where a paper says too little to rebuild its problem.
STAND_INS = {"powertrain": "the Explorit paper's powertrain, for fuel only"}
# The package that computes a suite's values, where the methods must name it.
COMPUTED_BY = {"ma-bbob": "ioh", **dict.fromkeys(competitions.SUITES, "minionpy")}


def plain_name(name: str) -> str:
    """As the names of built-in suites and solvers are spelt."""
    return name.lower().replace("_", "-")


def suite_named(name: str) -> Suite:
    key = plain_name(name.strip())
    if key not in NAMES:
        raise unknown("suite", name, NAMES)
    suite = _built_in(key)
    suite.require_packages()
    return suite


def extra_of(name: str) -> str:
    """The extra that brings the packages of a suite that needs any."""
    return "cec" if name in competitions.SUITES else name


def described(stored: SuiteInfo) -> SuiteInfo:
    """A store's copy of a built-in suite's description, with what we know of that suite today."""
    if stored.name not in NAMES:
        return stored
    today = _built_in(stored.name).info
    facts = {fact: getattr(today, fact) for fact in DESCRIPTIVE}
    if stored.revision != today.revision:
        del facts["noise"]  # which is what a revision may have changed
    return replace(stored, **facts)


def _built_in(name: str) -> Suite:
    return _AT_HAND.get(name) or import_module(f".{OTHERS[name]}", __package__).SUITE
