"""Which setting to try next: the choice of Optuna's tree-structured Parzen estimator (TPE).

It is a pure function of the seed and of the settings so far. So a search resumes by going through
its stored trials again, and Optuna needs no storage of its own.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from ..driver.loading.identity.sources import short_hash
from ..suites.errors import InputError
from .ranges import Listed, Range, Span

try:
    import optuna
    from optuna import distributions
except ImportError:
    raise InputError(
        "tuning needs Optuna. Install bbob-arena with its extra `tune`, or `optuna`."
    ) from None

Point = dict[str, Any]  # a value from each range

BEST, LATEST = 25, 75  # the settings that TPE is shown, which bounds the time of a proposal
DRAWS = 1000  # random ones, after which no untried setting is taken to be left


def proposal(
    ranges: dict[str, Range], tried: Sequence[tuple[Point, float]], seed: int
) -> Point | None:
    """A point that is not among those `tried`, each of which comes with its merit."""
    own_seed = int(short_hash(("tune", seed, len(tried)))[:8], 16)
    space = {name: _distribution(values) for name, values in ranges.items()}
    order = sorted(range(len(tried)), key=lambda place: -tried[place][1])
    shown = sorted({*order[:BEST], *range(len(tried))[-LATEST:]})
    with _silenced():
        sampler = optuna.samplers.TPESampler(seed=own_seed)
        study = optuna.create_study(direction="maximize", sampler=sampler)
        study.add_trials(
            optuna.trial.create_trial(params=point, distributions=space, value=merit)
            for point, merit in (tried[place] for place in shown)
        )
        point = study.ask(space).params

    # Among whole numbers and words, TPE soon repeats itself.
    points = [earlier for earlier, _ in tried]
    draw, trial = (
        optuna.samplers.RandomSampler(own_seed).sample_independent,
        study.get_trials(False)[-1],
    )
    for _ in range(DRAWS):
        for name, values in ranges.items():
            if isinstance(values, Span):
                point[name] = values.rounded(point[name])
        if point not in points:
            return point
        point = {name: draw(study, trial, name, space[name]) for name in space}
    return None


def _distribution(values: Range) -> distributions.BaseDistribution:
    if isinstance(values, Listed):
        return distributions.CategoricalDistribution(values.values)
    if values.whole:
        return distributions.IntDistribution(int(values.low), int(values.high), values.log)
    return distributions.FloatDistribution(values.low, values.high, values.log)


@contextmanager
def _silenced() -> Iterator[None]:
    before = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        yield
    finally:
        optuna.logging.set_verbosity(before)
