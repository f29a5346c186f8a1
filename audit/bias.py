"""Structural bias: does a solver favour a part of the box, whatever the function says?"""

from math import comb

import numpy as np
from scipy.special import smirnov

from ..suites.objective import Array
from .bench import Bench
from .finding import Finding
from .landscapes import DIMENSION, LOWER, TARGET, UPPER, Noise, Sphere
from .probe import Trace

FALSE_ALARMS = 0.01  # at most this share of audits finds a bias in uniform random search
LEVEL = FALSE_ALARMS / 2  # for each of the two checks
NOISE_RUNS, PAIRS = 80, 40
FEWEST = 10  # runs or pairs, below which a test could find next to nothing


def on_noise(bench: Bench) -> Finding:
    traces = [bench.run(Noise(seed + 1), seed) for seed in bench.seeds(NOISE_RUNS)]
    if len(traces) < FEWEST:
        return _too_slow(len(traces))
    places = np.clip([(t.points[t.best] - LOWER) / (UPPER - LOWER) for t in traces], 0, 1).ravel()
    region, p = crowding(places)
    opening = f"In {len(traces)} runs on pure noise, where no place is better than another,"
    if p > LEVEL:
        return Finding("ok", f"{opening} its best points passed for uniform ({_p(p)}).")
    outwards = np.abs(2 * places - 1)
    share, part, fair = {
        "centre": (np.mean(outwards < 0.5), "in the middle half of the range", 50),
        "edges": (np.mean(outwards > 0.8), "in the outer tenth at either end", 20),
        "lower bounds": (np.mean(places < 0.5), "in the lower half of the range", 50),
        "upper bounds": (np.mean(places > 0.5), "in the upper half of the range", 50),
    }[region]
    return Finding(
        "warn",
        f"Biased towards the {region}. {opening} {share:.0%} of its best points' coordinates lay "
        f"{part}, where {fair}% belong ({_p(p)}). It will do better on functions whose optimum "
        "happens to lie there.",
    )


def crowding(places: Array) -> tuple[str, float]:
    """Where numbers in [0, 1] crowd most, and the chance of so much if they are uniform.

    Four one-sided Kolmogorov-Smirnov tests, with Bonferroni's correction.
    """
    outwards = np.abs(2 * places - 1)
    distances = {
        "centre": outwards,
        "edges": 1 - outwards,
        "lower bounds": places,
        "upper bounds": 1 - places,
    }
    steps = np.arange(1, len(places) + 1) / len(places)
    excess = {region: np.max(steps - np.sort(d)) for region, d in distances.items()}
    region = max(excess, key=excess.__getitem__)
    return region, min(1.0, len(excess) * float(smirnov(len(places), excess[region])))


def to_centred_optimum(bench: Bench) -> Finding:
    pairs = []
    for seed in bench.seeds(PAIRS):
        # At least 2 from each bound, so that the bounds hide none of the optimum's surroundings.
        shifted = bench.rng.uniform(2, 3, DIMENSION) * bench.rng.choice([-1, 1], DIMENSION)
        pairs.append([_score(bench.run(Sphere(at), seed)) for at in (0 * shifted, shifted)])
    if len(pairs) < FEWEST:
        return _too_slow(2 * len(pairs))
    wins, losses = sum(a < b for a, b in pairs), sum(a > b for a, b in pairs)
    p = sign_test(wins, losses)
    tally = (
        f"With a sphere's optimum at the centre of the box instead of elsewhere, it did better in "
        f"{wins} and worse in {losses} of {len(pairs)} pairs of runs ({_p(p)})"
    )
    if p > LEVEL:
        return Finding("ok", f"{tally}.")
    centred, moved = (_in_words(sorted(side)[len(side) // 2]) for side in zip(*pairs, strict=True))
    region, effect = ("centre", "flatter") if wins > losses else ("edges", "understate")
    return Finding(
        "warn",
        f"Biased towards the {region}. {tally}. The median run reached {centred}, against "
        f"{moved}. Test functions with a central optimum will {effect} it.",
    )


def sign_test(wins: int, losses: int) -> float:
    """The chance that a fair coin splits as unevenly, either way."""
    tail = sum(comb(wins + losses, k) for k in range(min(wins, losses) + 1))
    return min(1.0, 2 * tail / 2 ** (wins + losses))


def _score(trace: Trace) -> tuple[float, int]:
    """Lower is better: the error, and among runs that reached the target, the evaluations."""
    error = float(trace.values[trace.best])
    return (TARGET, len(trace.values)) if error <= TARGET else (error, 0)


def _in_words(score: tuple[float, int]) -> str:
    error, evaluations = score
    return f"the target at evaluation {evaluations:,}" if evaluations else f"f = {error:.2g}"


def _p(p: float) -> str:
    return f"p = {p:.2g}" if p >= 1e-9 else "p < 1e-09"


def _too_slow(runs: int) -> Finding:
    return Finding(
        "skipped", f"Only {runs} runs fitted in the time. Raise --timeout or lower --budget."
    )
