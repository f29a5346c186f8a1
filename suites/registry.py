"""The built-in suites by name."""

from importlib import import_module

from .coco import SUITES
from .errors import InputError, unknown
from .suite import Suite

PAPERS = ("classic", "tcg2", "cec2005", "gp")  # each is a module here, with a `SUITE`
NAMES = (*SUITES, *PAPERS)


def suite_named(name: str) -> Suite:
    key = name.strip().lower().replace("_", "-")
    if key in SUITES:
        return SUITES[key]
    if key in PAPERS:
        return import_module(f".{key}", __package__).SUITE
    if key.startswith(("bbob-biobj", "bbob-constrained")):
        has = "two objectives" if "biobj" in key else "constraints"
        raise InputError(
            f"the suite {name!r} has {has}, and fmin(problem, budget) minimises one function "
            f"within bounds. Valid: {', '.join(NAMES)}."
        )
    raise unknown("suite", name, NAMES)
