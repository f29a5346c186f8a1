"""The one way from trials to stored records, for `run`, `tune` and `score`."""

import time
from collections.abc import Callable, Iterable, Iterator
from datetime import UTC, datetime
from itertools import chain

from ..suites.own.gauge import Cell, Gauge, Sample, failed_sample, gauge_of
from .parallel.backend import TICK, Call, Workers
from .parallel.worker import Died
from .plan import Plan
from .store.database import Store
from .store.provenance import provenance
from .trial import FAULTS, Record, Trial, count_retests, lost, rerun_trial, run_trial, take_sample

INTERVAL = TICK / 2  # seconds, before which a commit does not follow another
QUICK = 20_000  # the most that a quick trial costs: 1,000 evaluations in 8-D


class Sweep:
    """Runs trials of a plan's solvers on its suite. Closing it commits what is left.

    `samples` are those of the suite that are known already, and new ones are added to it. On a
    collection, `announce` is first given the problems to be sampled, and each function's retests.
    """

    def __init__(
        self,
        plan: Plan,
        workers: Workers,
        store: Store | None,
        samples: dict[Cell, Sample] | None = None,
        announce: Callable[[list[Cell], dict[int, int]], None] = lambda *_: None,
    ) -> None:
        self.plan, self._workers, self._store = plan, workers, store
        self._origin: int | None = None
        self._unsaved: list[tuple[Trial, Record]] = []
        self._started, self._saved_at = datetime.now(UTC), time.monotonic()
        self.gauges = self._gauges({} if samples is None else samples, announce)

    def run(
        self, trials: Iterable[tuple[str, Trial]], stop: bool = False
    ) -> Iterator[list[tuple[Trial, Record]]]:
        """At every tick, the records that have arrived. Each trial comes with its solver's label.

        A worker restarts when it changes from one user's code to another's, so those go one after
        the other, and else the order stays. A trial without a key is a check: it is run twice,
        and is not stored. With `stop`, a failed trial ends the others, which then have no record.
        """
        calls = sorted(
            (self._call(*pair, stop) for pair in trials), key=lambda c: c.purpose, reverse=True
        )
        for arrived in self._workers.in_ticks(calls) if calls else ():
            records = [(trial, record) for trial, got in arrived for record in _records(trial, got)]
            self._unsaved += [(trial, record) for trial, record in records if trial.key]
            if time.monotonic() - self._saved_at >= INTERVAL:
                self._commit()
            yield records

    def close(self) -> None:
        self._commit()

    def _call(self, label: str, trial: Trial, stop: bool) -> Call:
        if gauge := self.gauges.get(trial.id[:2]):
            trial = trial._replace(scale=gauge.search_scale)
        codes = self.plan.solvers[label].code, self.plan.suite_code
        function = run_trial if trial.key else rerun_trial
        purpose = " ".join(code.imports for code in codes).strip()
        quick = self._workers.bundles and trial.cost <= QUICK and not self.plan.suite.collection
        return Call(function, codes, trial, purpose, _has_failed if stop else None, quick)

    def _gauges(
        self, samples: dict[Cell, Sample], announce: Callable[[list[Cell], dict[int, int]], None]
    ) -> dict[Cell, Gauge]:
        """On a collection, those of the plan's problems. Each is sampled once."""
        plan, store, code = self.plan, self._store, self.plan.suite_code
        if not plan.suite.collection:
            return {}
        samples |= store.samples(code.digest) if store else {}
        cells = plan.selection.problems(plan.suite)
        new = [cell for cell in cells if cell not in samples or not samples[cell].values[1:]]
        retests = {f: sample.retests for (f, _), sample in samples.items()} | self._retests(new)
        announce(new, retests)
        calls = [Call(take_sample, (code, plan.timeout), cell, code.imports) for cell in new]
        for cell, sample in chain.from_iterable(self._workers.in_ticks(calls)) if calls else ():
            if not isinstance(sample, Sample) and retests.get(cell[0]):
                sample = failed_sample(retests[cell[0]])
            if isinstance(sample, Sample):
                samples[cell] = sample
                if store:
                    store.add_sample(code.digest, cell, sample)
        return {cell: gauge_of(plan.suite, cell, samples) for cell in cells}

    def _retests(self, cells: list[Cell]) -> dict[int, int]:
        """By function, from a worker, since this process does not load a user's suite."""
        code, functions = self.plan.suite_code, sorted({f for f, _ in cells})
        if not functions:
            return {}
        call = Call(count_retests, (code, self.plan.timeout), functions, code.imports)
        ((_, counts),) = chain.from_iterable(self._workers.in_ticks([call]))
        return {} if isinstance(counts, Died) else counts

    def _commit(self) -> None:
        records, self._unsaved = self._unsaved, []
        if self._store and records:
            with self._store.transaction():
                origin = self._origin or self._store.add_run(
                    provenance(self.plan, self._workers.description, self._started)
                )
                for trial, record in records:
                    self._store.add(trial, record, origin)
            self._origin = origin
        self._saved_at = time.monotonic()


def _has_failed(reply: Record | list[Record] | Died) -> bool:
    return isinstance(reply, Died) or (isinstance(reply, Record) and reply.status in FAULTS)


def _records(trial: Trial, reply: Record | list[Record] | Died) -> list[Record]:
    if isinstance(reply, Died):
        return [lost(trial, reply)]
    return reply if isinstance(reply, list) else [reply]
