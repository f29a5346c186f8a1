"""What `score` and `tune` give, and how it reads."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from ..driver.selection import spans


class Score(float):
    """A solver's score, with each function's by its number, and the first failure's traceback."""

    functions: dict[int, float]
    error: str | None


class Setting(NamedTuple):
    """A row of settings.csv."""

    spec: str
    status: str  # complete, dropped, invalid or failed
    instances: int  # how many training instances the score is on
    score: float | None
    error: str


@dataclass(frozen=True, repr=False)
class Tuning:
    """The winner of the training, and how it fared against the defaults on unseen instances."""

    spec: str  # for `run`; empty for a solver that was passed as a Python object
    options: dict[str, Any]  # the same, as keyword arguments
    score: float
    default_score: float
    gain: float
    gain_low: float  # with `gain_high`, a 95% interval
    gain_high: float
    better: bool  # the interval lies above 0, and no trial of the winner failed
    training: tuple[int, ...]
    validation: tuple[int, ...]
    settings: list[Setting]  # in the order tried, so the defaults come first
    winner: Setting  # one of them
    output: Path = field(compare=False)
    notes: list[str]  # what a reader must know in order to trust the gain
    _void: str = ""  # why the validation is no evidence; the interval is then unbounded
    _by_failures: bool = False  # no gain is shown on the instances where the defaults never failed
    _measure: str = "area"

    def __repr__(self) -> str:
        return "\n".join(self._lines())

    def _lines(self) -> Iterator[str]:
        counts = Counter(setting.status for setting in self.settings)
        fates = ", ".join(f"{count} {status}" for status, count in sorted(counts.items()))
        yield f"Settings tried on instances {spans(self.training)}: {fates}."
        yield f"Winner: {self.spec or self.winner.spec}"
        measure = ", by AOCC" * (self._measure == "aocc")
        yield f"On the unseen instances {spans(self.validation)}{measure}:"
        yield f"  defaults  {self.default_score:7.4f}"
        if self.winner != self.settings[0]:
            interval = f"95% interval {self.gain_low:+.4f} to {self.gain_high:+.4f}"
            yield f"  winner    {self.score:7.4f}"
            yield f"  gain      {self.gain:+7.4f}  ({'no interval' if self._void else interval})"
        yield self._verdict()
        yield from self.notes

    def _verdict(self) -> str:
        if self._void:
            return f"No evidence of a gain: {self._void}"
        if self.better and self._by_failures:
            return (
                "The winner is better than the defaults, but the gain rests on their failed "
                "trials: without the instances on which they failed, none is shown."
            )
        if self.better:
            return "The winner is better than the defaults."
        if self.winner == self.settings[0]:
            scores = [setting.score for setting in self.settings if setting.score is not None]
            if len(scores) > 1 and not any(scores):
                return (
                    "The search could not tell the settings apart: all scored 0 in training, as a "
                    "score counts only the targets reached. Try a larger budget or easier problems."
                )
            return "No gain: no setting beat the defaults in training. Keep the defaults."
        if self.gain_low > 0:
            return "No gain to rely on: the winner failed on unseen instances. Keep the defaults."
        if self.gain_high < 0:
            return "No gain: on unseen instances the winner is worse. Keep the defaults."
        return "No gain is shown: the interval includes 0. Keep the defaults."
