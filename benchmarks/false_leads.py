"""How often a report on equal solvers calls any lead clear: python benchmarks/false_leads.py

Random search runs 40 times on each problem. For each simulated report, those trials are dealt at
random to solvers that differ in nothing else. Every lead that a report shows counts, in any
dimension or group.
"""

import argparse
import random
from dataclasses import replace
from tempfile import TemporaryDirectory

import bbob_arena
from bbob_arena.postprocess.comparison.certainty import Certainty
from bbob_arena.postprocess.comparison.lineup import Lineup, line_up
from bbob_arena.postprocess.comparison.memo import Memo
from bbob_arena.postprocess.comparison.scores import comparisons_at
from bbob_arena.postprocess.read.curve import Curve

REPETITIONS = 40
EXPERIMENTS = {  # suite -> functions, dimensions
    "bbob": ("1,2,8,15", "2,3"),
    "bbob-noisy": ("101,107", "2"),
    "bbob-constrained": ("1,2,7", "2"),
    "bbob-biobj": ("1,2", "2"),
    "cec2022": ("1-6", "10"),
    "engineering": (None, None),
}


def dealt(lineup: Lineup, solvers: int, rng: random.Random) -> Lineup:
    (source,) = lineup.solvers
    hands = [replace(source, label=str(k), baseline=False, curves={}) for k in range(solvers)]
    for cell, trials in source.curves.items():
        by_instance: dict[int, list[Curve]] = {}
        for trial in trials:
            by_instance.setdefault(trial.instance, []).append(trial)
        for own in by_instance.values():
            for hand, trial in zip(hands, rng.sample(own, solvers), strict=True):
                hand.curves.setdefault(cell, []).append(trial)
    found = replace(lineup, solvers=hands, against="0", memo=Memo())
    vars(found).update(initial_errors=lineup.initial_errors, reference={})  # for speed
    return found


def calls_a_lead_clear(lineup: Lineup) -> bool:
    shown = [c for c in comparisons_at(lineup) if not (lineup.overall and c.dimension)]
    own = any(lead.clear for comparison in shown for lead in comparison.leads_of(lineup.against))
    leaders = (min(pair.certainty for pair in c.leaders_pairs) for c in shown)
    return own or Certainty.CLEAR in leaders


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--reports", type=int, default=1000, help="for each figure")
    reports = parser.parse_args().reports
    print(f"{'suite':18}{'2 solvers':>10}{'4 solvers':>10}")
    for suite, (functions, dimensions) in EXPERIMENTS.items():
        with TemporaryDirectory() as output:
            results = bbob_arena.run(
                "random-search",
                suite=suite,
                functions=functions,
                dimensions=dimensions,
                instances="1-5",
                repetitions=REPETITIONS,
                budget=200,
                output=output,
                no_report=True,
                quiet=True,
            )
            lineup, rng = line_up(results), random.Random(1)
        rates = [
            sum(calls_a_lead_clear(dealt(lineup, solvers, rng)) for _ in range(reports)) / reports
            for solvers in (2, 4)
        ]
        print(f"{suite:18}{rates[0]:10.1%}{rates[1]:10.1%}", flush=True)


if __name__ == "__main__":
    main()
