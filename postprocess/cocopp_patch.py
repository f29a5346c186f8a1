"""The one place that changes cocopp's code: its figures are drawn in parallel, and only once.

cocopp has no setting for either. It keeps its state in module globals, so a figure is drawn by a
fork of the process as it stands at that call. Where there is no fork, figures are drawn in turn.
"""

import gc
import os
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from inspect import signature
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

KNOWN_VERSIONS = ("2.9.1",)


class Forks:
    """Runs tasks in at most `jobs` forks at a time. The results do not depend on that number."""

    def __init__(self, jobs: int) -> None:
        self._jobs = jobs if hasattr(os, "fork") else 1
        self._running = 0
        self._tasks = 0
        self._warm: set[str] = set()
        self._inside = False
        self._launcher = os.getppid()

    def run(self, kind: str, task: Callable[[], object]) -> None:
        """The first task of a kind runs here, so that the forks inherit the caches it fills."""
        if self._inside:
            task()
            return
        if os.getppid() != self._launcher:
            sys.exit("The process that started cocopp is gone.")
        self._tasks += 1
        self._inside = True
        np.random.seed([self._tasks, 0])
        if self._jobs > 1 and kind in self._warm:
            self._fork(task)
        else:
            task()
        self._warm.add(kind)
        self._inside = False
        np.random.seed([self._tasks, 1])

    def wait(self, leave: int = 0) -> None:
        while self._running > leave:
            self._running -= 1
            if os.wait()[1]:
                raise RuntimeError("a figure could not be drawn")

    def _fork(self, task: Callable[[], object]) -> None:
        self.wait(leave=self._jobs - 1)
        if os.fork():
            self._running += 1
            return
        gc.disable()  # a collection would copy every page that the fork shares with its parent
        status = 1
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
    from cocopp.compall import pprldmany
    from matplotlib import pyplot

    forks = Forks(jobs)
    stock_profile = pprldmany.main

    # cocopp's pages link only to figures that exist, so each file is created before its fork.
    def savefig(name: str, **options: Any) -> None:
        """Unlike pyplot's, this does not draw the figure again for a screen."""
        Path(name).touch()
        pyplot.gcf().set_layout_engine(None)  # the layout is done; its engine would cost a draw
        forks.run(options["format"], partial(pyplot.gcf().savefig, name, **options))

    def profile(*args: Any, **options: Any) -> None:
        """A runtime profile: most figures are these, and they take long to build as well."""
        call = signature(stock_profile).bind(*args, **options).arguments
        task = partial(stock_profile, *args, **options)
        if call.get("plotType") == pprldmany.PlotType.DIM:  # these write pages too
            task()
        else:
            Path(call["outputdir"], f"pprldmany_{call['info']}.svg").touch()
            forks.run("profile", task)

    with patch.object(pyplot, "savefig", savefig), patch.object(pprldmany, "main", profile):
        yield
    forks.wait()
