"""How often the gate fails an equal solver, and a worsened one: python benchmarks/gate_rates.py

Each version of a solver runs several times on each of the gate's default trials, with other seeds.
A repeat draws one run of each trial for the saved version and another for the new one, and applies
the gate's rule. So repeats are independent given that pool, and share its runs. That gives false
alarms without bias. A rate of catching a fall also carries the pool's own error, which a larger
--pool lowers. A deterministic solver has a few versions, and a repeat draws two of them whole: on
bbob there are only 20 or 30 such pairs.
"""

import argparse
import random
from collections import defaultdict
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import chain, count
from pathlib import Path

import numpy as np
from scipy.optimize import minimize

from bbob_arena import Function
from bbob_arena.api import cores
from bbob_arena.driver.parallel.backend import Workers
from bbob_arena.driver.sweep import Sweep
from bbob_arena.gating.file import DIGITS
from bbob_arena.gating.rule import compare_scores
from bbob_arena.gating.settings import new_plan, outline, saved_gauges, with_results
from bbob_arena.tuning.area import Areas


def strategy(problem, budget, rng, waste=0):
    """A (1+1)-ES with the one-fifth rule. Every `waste`-th evaluation repeats its best point."""
    lower, upper = problem.lower_bounds, problem.upper_bounds
    x, step = rng.uniform(lower, upper), (upper - lower) / 5
    value = problem(x)
    for evaluation in count(2):
        if waste and evaluation % waste == 0:
            problem(x)
            continue
        y = np.minimum(np.maximum(x + step * rng.standard_normal(len(x)), lower), upper)
        if (new := problem(y)) <= value:
            x, value, step = y, new, np.minimum(step * 1.5, upper - lower)
        else:
            step = step * 1.5**-0.25


def ruined(problem, budget, rng):
    problem(rng.uniform(problem.lower_bounds, problem.upper_bounds))


def all_or_nothing(problem, budget, rng):
    (strategy if rng.random() < 0.15 else ruined)(problem, budget, rng)


def fixed_seed(problem, budget, seed):
    """It has the same luck in all trials, so another `seed` makes it another solver."""
    strategy(problem, budget, np.random.default_rng(seed))


def descent(problem, budget, machine):
    """Deterministic. Its finite differences magnify the last digits in which machines differ."""
    start = (0.6 * problem.lower_bounds + 0.4 * problem.upper_bounds) * (1 + machine * 1e-13)
    bounds = np.column_stack([problem.lower_bounds, problem.upper_bounds])
    minimize(problem, start, method="L-BFGS-B", bounds=bounds)


def bowl(x, power):
    return float(np.sum(abs(x - 1.25) ** power))


class Pool:
    """For each of a gate's trials, the records of several runs."""

    def __init__(self, solver, size, seed, workers, **settings):
        self.plan = plan = new_plan(solver, settings | {"seed": seed})
        each = plan.selection.repetitions
        larger = replace(plan, selection=plan.selection._replace(repetitions=each * size))
        with closing(Sweep(larger, workers, None)) as sweep:
            arrived = sweep.run((trial.label, trial) for trial in larger.trials())
            records = sorted(chain.from_iterable(arrived), key=lambda pair: pair[0].id)
        assert not [record.error for _, record in records if record.status == "failed"]
        self.gauges, self.runs = sweep.gauges, defaultdict(list)
        for trial, record in records:
            id = trial.id._replace(repetition=1 + (trial.id.repetition - 1) % each)
            self.runs[id].append((trial, record))
        scores = measure(plan, records, self.gauges)[0]
        self.scores = {id: [scores[t.id] for t, _ in own] for id, own in self.runs.items()}


def measure(plan, records, gauges):
    areas = Areas(plan.suite, gauges, {})
    for trial, record in records:
        areas.add(trial, record)
    scores = areas.of_trials(plan.labels[0].key)
    return {id: round(area or 0.0, DIGITS) for id, area in scores.items()}, areas.gauges


def equal(pool, rng, keep=lambda id: True):
    drawn = {id: rng.sample(own, 2) for id, own in pool.scores.items() if keep(id)}
    return [{id: pair[side] for id, pair in drawn.items()} for side in (0, 1)]


def changed(pool, other, rng):
    return [{id: rng.choice(own) for id, own in one.scores.items()} for one in (pool, other)]


def changed_on_one(pool, other, functions, rng):
    saved, now = equal(pool, rng)
    function = next(functions)
    now |= {id: rng.choice(own) for id, own in other.scores.items() if id.function == function}
    return saved, now


def equal_on_few(pool, functions, instances, rng):
    chosen = rng.sample(pool.plan.selection.functions, functions)
    last = pool.plan.selection.instances[instances - 1]
    return equal(pool, rng, lambda id: id.function in chosen and id.instance <= last)


def two_of(pools, rng):
    """The one run of a pool stands for all its trials if those are the same function."""
    first, second = rng.sample(pools, 2)
    ids = [id._replace(instance=i) for id in first.scores for i in range(1, 51)]
    known = first.plan.selection.instances[0]
    return [
        {id: pool.scores[id._replace(instance=known)][0] for id in ids} for pool in (first, second)
    ]


def two_on_instances(pools, rng):
    return changed(*rng.sample(pools, 2), rng)


def without_optimum(pool, rng):
    """The saved runs fix the best value, from which both versions are then measured."""
    drawn = {id: rng.sample(own, 2) for id, own in pool.runs.items()}
    first, second = (
        [(pair[side][0]._replace(id=id), pair[side][1]) for id, pair in drawn.items()]
        for side in (0, 1)
    )
    scores, gauges = measure(pool.plan, first, pool.gauges)
    file = Path("gate.toml")
    saved = with_results(outline(pool.plan, file), scores, gauges)
    return scores, measure(pool.plan, second, saved_gauges(saved, pool.gauges, file))[0]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=200)
    parser.add_argument("--pool", type=int, default=6, help="runs of each trial")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int)
    args = parser.parse_args()
    seeds = count(1000 * args.seed)

    def report(title, pool, draw):
        fails, falls = 0, []
        for repeat in range(args.repeats):
            saved, now = draw(random.Random(f"{args.seed} {title} {repeat}"))
            changes = compare_scores(saved, now, pool.plan.suite)
            fails += changes.worse
            falls.append(changes.overall.fall / (changes.overall.saved or 1))
        print(f"{title:<62}{fails / args.repeats:>7.1%}{-np.median(falls):>+9.1%}", flush=True)

    with closing(Workers(cores(args.jobs))) as workers:

        def pooled(solver, size=args.pool, **settings):
            return Pool(solver, size, next(seeds), workers, **settings)

        print(f"{'The new version':<62}{'Fails':>7}{'Score':>9}")
        base = pooled(strategy)
        report("(1+1)-ES, other random numbers", base, partial(equal, base))
        for name, waste in ("third", 3), ("fifth", 5), ("tenth", 10):
            other = pooled(partial(strategy, waste=waste))
            report(f"  wastes a {name} of its evaluations", base, partial(changed, base, other))
        in_turn = (1 + k % 24 for k in count())
        draw = partial(changed_on_one, base, pooled(ruined), in_turn)
        report("  evaluates one point on one function, each in turn", base, draw)

        print("Other equal solvers:")
        lucky = pooled(all_or_nothing)
        report("  all or nothing", lucky, partial(equal, lucky))
        for name, pool in ("(1+1)-ES", base), ("all or nothing", lucky):
            for functions, instances in (1, 50), (3, 10):
                title = f"  {name}, {functions} of the functions, {instances} instances"
                report(title, pool, partial(equal_on_few, pool, functions, instances))
        pools = [pooled(partial(fixed_seed, seed=k), 1) for k in range(6)]
        report("  one fixed seed in all trials", pools[0], partial(two_on_instances, pools))
        for suite, functions in ("engineering", None), ("cec2005", "1-14"):
            settings = {"suite": suite, "functions": functions, "instances": 1}
            pools = [pooled(partial(fixed_seed, seed=k), 1, **settings) for k in range(20)]
            report(f"  one fixed seed, on {suite}", pools[0], partial(two_of, pools))
        bowls = [Function(partial(bowl, power=p), [(-5, 5)] * 2) for p in (0.5, 1, 2)]
        own = pooled(strategy, suite=bowls, budget=100)
        report("  (1+1)-ES, 3 Functions without an optimum", own, partial(without_optimum, own))
        pools = [pooled(partial(descent, machine=k), 1) for k in range(5)]
        report("  L-BFGS-B, other last digits", pools[0], partial(two_on_instances, pools))
        settings = {"suite": "cec2005", "functions": "1-14", "instances": 1}
        pools = [pooled(partial(descent, machine=k), 1, **settings) for k in range(20)]
        report("  L-BFGS-B, other last digits, on cec2005", pools[0], partial(two_of, pools))


if __name__ == "__main__":
    main()
