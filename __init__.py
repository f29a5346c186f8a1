"""From an optimiser to a COCO/BBOB report in one command."""

# This file imports nothing at first, since a command takes Ctrl-C calmly only once it is past it.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from bbob_arena.api import leaderboard, replay, report, run
    from bbob_arena.audit.checks import check
    from bbob_arena.gating.gate import gate
    from bbob_arena.postprocess.results import Results, load
    from bbob_arena.suites import InputError, Problem
    from bbob_arena.suites.own.function import Function
    from bbob_arena.tuning.score import score
    from bbob_arena.tuning.tune import tune

__all__ = [
    "Function",
    "InputError",
    "Problem",
    "Results",
    "check",
    "gate",
    "leaderboard",
    "load",
    "replay",
    "report",
    "run",
    "score",
    "tune",
]

# Imported on first use, so that a worker or a lone solver loads only what it needs.
_HOMES = {
    "Function": "suites.own.function",
    "InputError": "suites",
    "Problem": "suites",
    "Results": "postprocess.results",
    "check": "audit.checks",
    "gate": "gating.gate",
    "leaderboard": "api",
    "load": "postprocess.results",
    "replay": "api",
    "report": "api",
    "run": "api",
    "score": "tuning.score",
    "tune": "tuning.tune",
}


def __getattr__(name: str) -> "Any":
    from importlib import import_module

    if name == "__version__":
        return import_module("importlib.metadata").version("bbob-arena")
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"bbob_arena.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
