"""What the last two rows of Table 1 share: is Explorit's result better, in fewer evaluations?"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...suites.objective import Array
from ..common.findings import Claim, Plot, Table, under_readings
from ..common.intervals import mean, number, superiority
from ..common.lab import Lab, Runs
from ..common.plots import legend, panels
from .synthetic import SPECS

EXPLORIT, RIVAL, RANDOM = "explorit", "cmaes", "random-search"
READINGS = {"C": EXPLORIT, "B": "explorit-B", "A": "explorit-A"}  # their labels


@dataclass(frozen=True)
class Application:
    """A stand-in for a problem of the paper. `rival` is a spec, and `adapter` ends Explorit's."""

    name: str
    measure: str
    maximise: bool
    rival: str
    rival_name: str
    adapter: str = ""

    def run(self, lab: Lab, suite: Any, runs: int, budgets: tuple[int, int]) -> "Contest":
        """Explorit and random search get the first budget, and the rival the second."""
        few, many = budgets
        alike = {"suite": suite, "instances": [1], "repetitions": runs}
        specs = [f"{SPECS[name]}{self.adapter},label={label}" for name, label in READINGS.items()]
        own = lab.run(self.name, [*specs, RANDOM], budget=few, **alike)
        rival = lab.run(f"{self.name}-rival", [f"{self.rival},label={RIVAL}"], budget=many, **alike)
        functions = sorted({trial.function for trial in own.trials})
        by_label = dict.fromkeys([*READINGS.values(), RANDOM], own) | {RIVAL: rival}
        return Contest(self, by_label, functions, few, many)


@dataclass(frozen=True)
class Contest:
    """The runs on an application. A run's result is the mean over the suite's functions."""

    application: Application
    runs: dict[str, Runs]  # by label
    functions: Sequence[int]
    few: int
    many: int

    @property
    def names(self) -> dict[str, str]:
        own = {label: f"Explorit, reading {name}" for name, label in READINGS.items()}
        return own | {RIVAL: self.application.rival_name, RANDOM: "random search"}

    @property
    def budgets(self) -> str:
        """For the caption of an exhibit that sets the ends of the runs side by side."""
        return (
            f"Explorit and random search had {self.few:,} evaluations, and {self.names[RIVAL]} "
            f"had {self.many:,}."
        )

    def losses(self, label: str, within: int | Array) -> Array:
        """Each run's result as solvers minimise it: inf while it has no feasible point."""
        curves = [self.runs[label].curves(label, f) for f in self.functions]
        return np.asarray(np.mean([[c.errors_at(within) for c in own] for own in curves], axis=0))

    def results(self, label: str, within: int | Array) -> Array:
        return self.losses(label, within) * (-1 if self.application.maximise else 1)

    def best_point(self, label: str, function: int) -> tuple[float, ...]:
        """Of all runs; empty if none has found a feasible point."""
        best = max if self.application.maximise else min
        return best(self.runs[label].solutions(label, function), key=lambda run: run.value).x

    def claims(self, published: str) -> list[Claim]:
        tests = [
            (RIVAL, self.many, "gets a better result in fewer evaluations than", published),
            (RANDOM, self.few, "beats", "not in the paper"),
        ]
        return [
            under_readings({f"reading {n}": self._ahead(own, *test) for n, own in READINGS.items()})
            for test in tests
        ]

    def _ahead(self, own: str, other: str, within: int, does: str, published: str) -> Claim:
        lead = superiority(self.losses(own, self.few), self.losses(other, within))
        name = self.names[other]
        means = [
            f"{self.names[label]} after {n:,}: {mean(self.results(label, n)):.3f}"
            for label, n in ((own, self.few), (other, within))
        ]
        return Claim(
            f"On a stand-in for the {self.application.name}, it {does} {name}.",
            published,
            "\n".join(
                [f"mean {self.application.measure}", *means, f"ahead in {lead:.0%} of pairs"]
            ),
            f"the interval of the chance that a run of Explorit with {self.few:,} evaluations ends "
            f"better than a run of {name} with {within:,} lies above 50%.",
            lead.low > 0.5,
        )

    def table(self) -> Table:
        rows = []
        for label, within in *((label, self.few) for label in self.names), (RIVAL, self.many):
            found = self.results(label, within)
            ordered = found[self.losses(label, within).argsort()]
            figures = [number(x, ".3f") for x in (np.median(found), ordered[0], ordered[-1])]
            count = f"{np.isfinite(found).sum()} of {len(found)}"
            rows.append([self.names[label], f"{within:,}", count, f"{mean(found):.3f}", *figures])
        return Table(
            f"The {self.application.name} (a stand-in)",
            f"The best feasible {self.application.measure} of each run. It cannot be compared with "
            "the paper's figures.",
            ["Solver", "Evaluations", "Runs with a result", "Mean", "Median", "Best", "Worst"],
            rows,
        )

    def plot(self) -> Plot:
        figure, (ax,) = panels(height=3.4)
        for label, name in self.names.items():
            steps = np.arange(1.0, (self.many if label == RIVAL else self.few) + 1)
            ax.plot(steps, np.median(self.results(label, steps), axis=0), label=name)
        ax.set(xlabel="evaluations", ylabel=self.application.measure)
        legend(figure)
        caption = "The median over the runs of the best feasible result so far."
        return Plot(f"Progress on the {self.application.name} (a stand-in)", caption, figure)
