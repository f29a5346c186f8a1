"""What `problem.record` costs, against one evaluation of the sphere in the same run."""

import time

import numpy as np

from bbob_arena.driver.trial import packed_recordings
from bbob_arena.suites import Problem
from bbob_arena.suites.registry import suite_named

CALLS = 200_000


def timed(recording: bool) -> tuple[float, Problem]:
    problem = Problem(suite_named("bbob").open(1, 10, 1, seed=1, engine="coco"), CALLS)
    x, values = np.ones(10), np.random.default_rng(1).random(CALLS).tolist()
    started = time.process_time()
    for value in values:
        problem(x)
        if recording:
            problem.record("value", value)
    seconds = time.process_time() - started
    problem.close()
    return 1e6 * seconds / CALLS, problem


def main() -> None:
    plain, both = (min(timed(recording)[0] for _ in range(3)) for recording in (False, True))
    print(f"An evaluation takes {plain:.2f} µs, and a record {both - plain:.2f} µs.")
    print(f"That is {both / plain - 1:.2f} evaluations.")
    recordings = timed(recording=True)[1].recordings
    kept, size = len(recordings["value"].steps), len(packed_recordings(recordings))
    print(f"Of {CALLS:,} values, {kept} are kept, in {size:,} bytes.")


if __name__ == "__main__":
    main()
