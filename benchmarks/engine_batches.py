"""How many times as fast the engine evaluates uniform points as its peers, over the 24 functions.

    python benchmarks/engine_batches.py

Both engines are called through `Problem`, and write their logs. cocoex, a point at a time, and
ioh, a batch at a time, write none. All take turns, and each counts by its median round of CPU time.
"""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from multiprocessing import get_context
from time import process_time
from typing import Any, NamedTuple
from unittest.mock import patch

import cocoex
import ioh  # type: ignore[import-untyped, import-not-found, unused-ignore]
import numpy as np

from bbob_arena.suites import Problem
from bbob_arena.suites.coco.formulas import FUNCTIONS
from bbob_arena.suites.coco.instance import Instance
from bbob_arena.suites.coco.single import SUITES
from bbob_arena.suites.fast.compiler import kernel
from bbob_arena.suites.fast.expression import Expression
from bbob_arena.suites.fast.operations import Op
from bbob_arena.suites.objective import Array

ROUNDS = 7
NUMBERS = 200_000  # coordinates in a round, at most


class Row(NamedTuple):
    title: str
    dimension: int
    batch: int  # 0 for single points
    peer: str
    suite: str = "bbob"
    tied: bool = False
    avx512: bool = True


ROWS = [
    Row("40-D, batches of 1,200", 40, 1200, "cocoex"),
    Row("The same without AVX-512", 40, 1200, "cocoex", avx512=False),
    Row("40-D, batches of 1,200", 40, 1200, "ioh"),
    Row("40-D, batches of 1,200", 40, 1200, "matrix products"),
    Row("10-D, batches of 300", 10, 300, "cocoex"),
    Row("40-D, batches of 6", 40, 6, "coco"),
    Row("bbob-largescale, 320-D, batches of 1,200", 320, 1200, "cocoex", "bbob-largescale"),
    Row("bbob-boxed, 40-D, batches of 1,200", 40, 1200, "cocoex", "bbob-boxed"),
    Row("bbob-boxed, 2-D, single points", 2, 0, "coco", "bbob-boxed"),
    Row("2-D, batches of 2", 2, 2, "coco"),
    Row("10-D, batches of 300 that all tie", 10, 300, "coco", tied=True),
]


def evaluator(name: str, row: Row, function: int, stack: ExitStack) -> Callable[[Array], object]:
    if name in ("fast", "coco"):
        objective = SUITES[row.suite].open(function, row.dimension, 1, seed=1, engine=name)
        stack.callback(objective.close)
        return Problem(objective, budget=10**12)
    if name == "ioh":
        return ioh.get_problem(function, 1, row.dimension)
    if name == "cocoex":
        options = f"dimensions: {row.dimension} function_indices: {function}"
        problem = stack.enter_context(cocoex.Suite(row.suite, "instances: 1", options)[0])
        return lambda batch: [problem(x) for x in batch]
    formula = FUNCTIONS[function](Instance(function, row.dimension, 1), Expression(row.dimension))
    dense = [product.b for product in set(products(formula)) if np.all(product.b)]
    outputs = [np.empty((len(m), row.batch)) for m in dense]
    return lambda batch: [np.dot(m, batch.T, out) for m, out in zip(dense, outputs, strict=True)]


def products(z: object) -> Iterator[Any]:
    if isinstance(z, Expression):
        yield from (*products(z.a), *products(z.b))
        if z.op is Op.MATRIX:
            yield z


def microseconds(row: Row) -> Array:
    """For a point, by function: the fast engine's and the peer's."""
    calls = min(300, max(1, NUMBERS // (row.dimension * max(row.batch, 1))))
    shape = (calls, row.batch, row.dimension) if row.batch else (calls, row.dimension)
    rounds = np.random.default_rng(1).uniform(-5, 5, (1 + ROUNDS, *shape))
    if row.tied:
        rounds = np.broadcast_to(rounds[0, 0, 0], (1 + ROUNDS, 2, *shape[1:])).copy()
    # These two cost the same for each point, so a part of one batch tells their time.
    shares = rounds[:, :1, : 6000 // row.dimension] if row.peer in ("cocoex", "ioh") else rounds

    times = []
    for function in FUNCTIONS:
        with ExitStack() as stack:
            fast, peer = (evaluator(name, row, function, stack) for name in ("fast", row.peer))
            turns = [
                (timed(fast, ours), timed(peer, theirs))
                for ours, theirs in zip(rounds, shares, strict=True)
            ]
        times.append(np.median(turns[1:], axis=0))  # the first round has the set-up
    return np.array(times)


def timed(evaluate: Callable[[Array], object], calls: Array) -> float:
    start = process_time()
    for x in calls:
        evaluate(x)
    return (process_time() - start) * 1e6 / calls[..., 0].size


def without_avx512() -> dict[str, str]:
    """The variables that hide AVX-512 from the kernel, from NumPy and from its BLAS."""
    compiled = kernel()
    if not compiled or compiled.lanes < 16:
        return {}
    found = np.show_config(mode="dicts")["SIMD Extensions"]["found"]
    return {
        "NUMBA_CPU_NAME": "haswell",
        "NPY_DISABLE_CPU_FEATURES": " ".join(f for f in found if "512" in f or "V4" in f),
        "OPENBLAS_CORETYPE": "Haswell",
    }


def main() -> None:
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as in a worker
    print("| Points | Peer | `fast`, µs | Peer, µs | Ratio | Least ratio |\n" + "|---" * 6 + "|")
    for row in ROWS:
        with (
            patch.dict(os.environ, {} if row.avx512 else without_avx512()),
            ProcessPoolExecutor(1, get_context("spawn")) as process,
        ):
            fast, peer = process.submit(microseconds, row).result().T
        peer_name = "`--engine coco`" if row.peer == "coco" else row.peer
        least = f"{(peer / fast).min():.2f} (f{(peer / fast).argmin() + 1})"
        cells = f"{fast.sum():.1f} | {peer.sum():.1f} | {peer.sum() / fast.sum():.2f}"
        least = "" if row.peer == "matrix products" else least
        print(f"| {row.title} | {peer_name} | {cells} | {least} |", flush=True)


if __name__ == "__main__":
    main()
