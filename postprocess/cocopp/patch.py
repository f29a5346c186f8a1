"""Making cocopp quicker: its figures are drawn in parallel, and only once.

cocopp has no setting for either. It keeps its state in module globals, so the work goes to forks of
its process. Figures are drawn in turn where there is no fork, and on macOS, whose system
libraries do not survive one.
"""

import gc
import os
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from functools import partial
from inspect import signature
from itertools import count
from math import ceil
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

from .shortcuts import cloned_ticks, measured_once, simulated_runtimes, suit_matplotlib

KNOWN_VERSIONS = ("2.9.1",)
BATCH = 15  # runtime profiles for one fork, at most: a fork starts slowly

Task = Callable[[], object]
Pending = tuple[int, Task, Any]  # its number, what draws it, and Matplotlib's settings for that


class Forks:
    """Runs tasks in at most `jobs` forks at a time."""

    def __init__(self, jobs: int) -> None:
        self.jobs = jobs if hasattr(os, "fork") and sys.platform != "darwin" else 1
        self._running = 0
        self._warm = False
        self._launcher = os.getppid()

    def run(self, task: Task, *, here: bool = False) -> None:
        """The first task runs here too, so that the forks inherit the caches that it fills."""
        if os.getppid() != self._launcher:
            sys.exit("The process that started cocopp is gone.")
        if self.jobs > 1 and self._warm and not here:
            self._fork(task)
        else:
            self._warm = True
            task()

    def spare(self) -> bool:
        """Whether a core is free, beside that of this process."""
        while self.jobs > 1 and self._running and self._ended(os.WNOHANG):
            pass
        return self._warm and self._running < self.jobs - 1

    def wait(self, leave: int = 0) -> None:
        while self._running > leave:
            self._ended(0)

    def _ended(self, options: int) -> bool:
        fork, status = os.waitpid(-1, options)
        if status:
            raise RuntimeError("a figure could not be drawn")
        self._running -= bool(fork)
        return bool(fork)

    def _fork(self, task: Task) -> None:
        self.wait(leave=self.jobs - 1)
        if os.fork():
            self._running += 1
            return
        gc.freeze()  # a collection would copy every page that the fork shares with its parent
        self.jobs, self._launcher, status = 1, os.getppid(), 1
        try:
            task()
            status = 0
        except Exception:
            traceback.print_exc()
        finally:
            os._exit(status)


@contextmanager
def quicker(version: str, jobs: int) -> Iterator[None]:
    """Patch cocopp for the length of the block, if its version is one that this was tested on."""
    if version not in KNOWN_VERSIONS:
        print(f"cocopp {version} is unknown to bbob-arena, and runs at its own pace.")
        yield
        return
    from cocopp import toolsstats
    from cocopp.compall import pprldmany
    from matplotlib import pyplot

    forks, stock_profile = Forks(jobs), pprldmany.main
    postponed: list[Pending] = []
    numbers = count()
    if not (suited := suit_matplotlib()):
        print("bbob-arena's shortcuts do not suit this Matplotlib, which draws at its own pace.")

    def quick(draw: Callable[..., Any]) -> Callable[..., Any]:
        return measured_once()(draw) if suited else draw

    # cocopp's pages link only to figures that exist, so each file is created ahead of its content.
    def savefig(name: str, **options: Any) -> None:
        """Unlike pyplot's, this does not draw the figure again for a screen."""
        Path(name).touch()
        pyplot.gcf().set_layout_engine(None)  # the layout is done; its engine would cost a draw
        while len(postponed) >= BATCH and forks.spare():
            forks.run(partial(draw, postponed[:BATCH]))
            del postponed[:BATCH]
        save = partial(quick(pyplot.gcf().savefig), name, **options)
        forks.run(save, here=not forks.spare())

    def profile(*args: Any, **options: Any) -> None:
        """Most figures are runtime profiles, and slow to build too. They wait for a free core."""
        call = signature(stock_profile).bind(*args, **options).arguments
        task = partial(stock_profile, *args, **options)
        if call.get("plotType") == pprldmany.PlotType.DIM:  # these write pages too
            task()
        else:
            Path(call["outputdir"], f"pprldmany_{call['info']}.svg").touch()
            postponed.append((next(numbers), task, pyplot.rcParams.copy()))

    def draw_sp(successes: Any, failures: Any, percentiles: Any, samplesize: float) -> Any:
        runtimes = simulated_runtimes(successes, failures, int(samplesize))
        return None, runtimes  # a profile has no use for the percentiles

    def draw(profiles: list[Pending]) -> None:
        pyplot.close("all")
        for number, task, settings in profiles:
            np.random.seed(number)  # so that a figure does not depend on its batch
            with pyplot.rc_context(settings), patch.object(toolsstats, "drawSP", draw_sp):
                task()

    with (
        patch.multiple(pyplot, savefig=savefig, tight_layout=quick(pyplot.tight_layout)),
        patch.object(pprldmany, "main", profile),
        cloned_ticks() if suited else nullcontext(),
    ):
        yield
        rest, postponed = postponed, []
        batches = forks.jobs * ceil(len(rest) / (forks.jobs * BATCH))
        for first in range(min(batches, len(rest))):
            forks.run(partial(draw, rest[first::batches]))
    forks.wait()
