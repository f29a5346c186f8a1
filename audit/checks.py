"""The checks of an audit, in order."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..driver.entrants import Entrant
from . import bias, invariance, rules
from .bench import Bench, Broken
from .finding import Finding

BUDGET = 599  # a prime, so that no population divides it
TIMEOUT = 10.0


class Check(NamedTuple):
    name: str
    make: Callable[[Bench], Finding]
    where: str  # begins the sentence on a run that broke
    replays: bool = False  # whether it rests on the solver repeating from its seed


CHECKS = (
    Check("runs", rules.runs, "On a smooth 3-D function"),
    Check("budget", rules.budget, "On pure noise"),
    Check("bounds", rules.bounds, "With the optimum outside the box"),
    Check("seed", rules.repeats, "Run again"),
    Check("NaN", rules.survives_nan, "Given +inf, which bbob-arena makes of NaN"),
    Check("shifted x", invariance.to_shifted_x, "In a box away from the origin", replays=True),
    Check("shifted f", invariance.to_shifted_f, "Given negative values", replays=True),
    Check("rescaled f", invariance.to_rescaled_f, "Given √f in place of f", replays=True),
    Check("bias on noise", bias.on_noise, "On pure noise"),
    Check("centred optimum", bias.to_centred_optimum, "On a sphere"),
)


def audit(
    entrant: Entrant, budget: int = BUDGET, seed: int = 1, timeout: float = TIMEOUT
) -> Iterator[tuple[str, Finding]]:
    """Each check's name and finding, as it is made. A solver that cannot run gets only one."""
    bench = Bench(entrant, budget, seed, timeout)
    failed = set()
    with bench.worker:
        for check in CHECKS:
            try:
                if check.replays and "seed" in failed:
                    finding = Finding("skipped", "It takes a solver that repeats from its seed.")
                else:
                    finding = check.make(bench)
            except Broken as broken:
                finding = broken.finding(check.where)
            yield check.name, finding
            if finding.verdict == "fail":
                failed.add(check.name)
            if "runs" in failed:
                return
