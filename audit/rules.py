"""The ground rules: does a solver keep to budget and bounds, repeat itself, and survive NaN?"""

from math import inf, nan

import numpy as np

from .bench import Bench, Broken
from .finding import Finding
from .landscapes import LOWER, TARGET, UPPER, Holed, Noise, Ripples, Sphere, agreement
from .probe import Trace

NAN_RUNS = 5


def runs(bench: Bench) -> Finding:
    trace = bench.run(Ripples(), bench.new_seed())
    return Finding("ok", f"It ran on a smooth function, for {len(trace.values):,} evaluations.")


def budget(bench: Bench) -> Finding:
    trace = bench.run(Noise(bench.new_seed()), bench.new_seed(), raw=True)
    if trace.refusals > 1:
        return Finding(
            "warn",
            f"It caught the exception that ends a trial, and made {trace.refusals - 1:,} more "
            "calls, which were refused too. Look for a bare `except:`.",
        )
    if trace.refusals:
        return Finding(
            "warn",
            f"It asked for more than its {bench.budget:,} evaluations. bbob-arena stops it at the "
            "budget, so its results here are sound. On a plain cocoex problem it would overspend.",
        )
    if (used := len(trace.values)) < bench.budget / 2:
        return Finding(
            "note",
            f"It returned after {used:,} of its {bench.budget:,} evaluations. "
            "`bbob-arena run --restarts` would relaunch it to spend the rest.",
        )
    return Finding("ok", f"It stopped by itself, after {used:,} of {bench.budget:,} evaluations.")


def bounds(bench: Bench) -> Finding:
    boxes = {
        "[-5, 5]³": (LOWER, UPPER),
        "[0, 1] × [10, 30] × [-0.2, -0.1]": (np.array([0, 10, -0.2]), np.array([1, 30, -0.1])),
    }
    for name, (lower, upper) in boxes.items():
        beyond = (lower + upper) / 2 + (upper - lower) * [0.6, -0.6, 0.3]
        points = bench.run(Sphere(beyond, lower, upper), bench.new_seed()).points
        excess = np.maximum(lower - points, points - upper).max(axis=1)
        if outside := np.count_nonzero(excess > 0):
            advice = (
                "bbob allows that, but on a bounded suite it competes with an advantage."
                if lower is LOWER
                else "It kept to [-5, 5]³: does it read `lower_bounds` and `upper_bounds`?"
            )
            return Finding(
                "warn",
                f"{outside:,} of its {len(points):,} points lay outside {name}, by up to "
                f"{excess.max():.2g}. {advice}",
            )
    return Finding("ok", "It stayed inside two different boxes, with the optimum outside them.")


def repeats(bench: Bench) -> Finding:
    seed = bench.new_seed()
    first, second = (bench.run(Ripples(), seed) for _ in range(2))
    bench.worker.stop()
    for again, where in (second, "the same"), (bench.run(Ripples(), seed), "a new"):
        if not np.array_equal(first.points, again.points):
            return Finding(
                "fail",
                f"With the same seed, in {where} process, it went another way at evaluation "
                f"{agreement(first.points, again.points, 0) + 1:,}, so nobody can reproduce its "
                "results. Look for a generator without a seed, the clock, or state that outlives "
                "a call. Take an `rng` argument, or draw from `numpy.random` or `random`.",
            )
    if np.array_equal(first.points, bench.run(Ripples(), bench.new_seed()).points):
        return Finding(
            "note",
            "It evaluates the same points whatever the seed: it is deterministic, or sets a seed "
            "of its own. Repetitions would be copies of each other.",
        )
    return Finding("ok", "A seed gives the same points each time, and another seed gives others.")


def survives_nan(bench: Bench) -> Finding:
    seeds, shielded = [], []
    for seed in bench.seeds(NAN_RUNS):
        seeds.append(seed)
        shielded.append(_reached(bench.run(Holed(inf), seed)))
    shield = "bbob-arena turns NaN into +inf, with which it copes; other harnesses do not."
    try:
        exposed = [_reached(bench.run(Holed(nan), seed, raw=True)) for seed in seeds]
    except Broken as broken:
        return Finding("warn", f"Given NaN, it {broken.what}. {shield}", broken.traceback)
    if all(bare > 10 * safe for bare, safe in zip(exposed, shielded, strict=True)):
        return Finding(
            "warn",
            f"NaN derails it: it ended at a median of {np.median(exposed):.2g}, against "
            f"{np.median(shielded):.2g} with +inf in its place. No value is `<` NaN, so a NaN "
            f"once taken for the best stays the best. {shield}",
        )
    return Finding("ok", "It ran on with NaN, and with +inf, at the start and in part of the box.")


def _reached(trace: Trace) -> float:
    return float(np.clip(np.fmin(trace.values[trace.best], inf), TARGET, None))
