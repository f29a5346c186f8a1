"""However an experiment came about, its data are those of one clean run."""

import tempfile
from contextlib import suppress
from pathlib import Path

from hypothesis import example, given, settings
from hypothesis import strategies as st

import bbob_arena
from bbob_arena.driver.parallel.backend import Workers
from bbob_arena.driver.plan import make_plan
from bbob_arena.driver.run import run
from bbob_arena.driver.store.folder import claimed
from bbob_arena.driver.store.merge import merge
from bbob_arena.driver.store.tidy import remove
from bbob_arena.driver.trial import RunningTrial
from bbob_arena.suites.registry import suite_named
from support import data_of

SOLVER = "def fmin(problem, budget, rng):\n    problem(rng.random((budget - {}, 2)))\n"
EVERYTHING = {"functions": [1, 2], "instances": [1, 2, 3]}


class Here(Workers):
    """Runs trials in this process, which is quick, and is interrupted after `patience` of them."""

    def __init__(self, patience):
        super().__init__(1)
        self.patience, self.made = patience, []

    def in_ticks(self, calls):
        for call in calls:
            if len(self.made) == self.patience:
                raise KeyboardInterrupt
            solver, scope = call.shared[0], {}
            exec(solver.sources.texts["mine.py"], scope)
            running = RunningTrial(call.item, suite_named("bbob"))
            running.solve(scope["fmin"])
            self.made.append((call.item.key, call.item.budget, call.item.id))
            yield [(call.item, running.record())]


def sweep(home, name, state, selection, patience=None, shard=None):
    (home / "mine.py").write_text(SOLVER.format(state["source"]))
    options = {"seed": state["seed"], "budget": 10 * state["budget"], "engine": "coco"}
    plan = make_plan(home / "mine.py", dimensions=2, baseline=False, **options, **selection)
    workers = Here(patience)
    with suppress(KeyboardInterrupt), claimed(home / name, create=True) as store:
        run(plan, store, workers, shard, quiet=True)
    return workers.made


def some(values):
    return st.lists(st.sampled_from(values), min_size=1, unique=True)


selections = st.fixed_dictionaries({name: some(ids) for name, ids in EVERYTHING.items()})
patiences = st.none() | st.integers(0, 4)
steps = st.one_of(
    st.tuples(st.just("edit"), st.sampled_from(["source", "seed", "budget"]), st.integers(1, 2)),
    st.tuples(st.just("run"), selections, patiences),
    st.tuples(st.just("merge"), selections, patiences),
    st.tuples(st.just("remove"), st.none(), st.none()),
)


def test_any_history_ends_in_the_data_of_a_clean_run(monkeypatch):
    monkeypatch.setattr("bbob_arena.driver.loading.solvers._checked", lambda _, c, *_c: (c, {}, {}))
    monkeypatch.setattr("bbob_arena.driver.store.provenance._commit", lambda _: "")

    @settings(max_examples=15)
    @given(st.lists(steps, min_size=3, max_size=9))
    @example(
        [
            ("run", EVERYTHING, 3),
            ("edit", "source", 2),
            ("run", EVERYTHING, None),
            ("edit", "source", 1),
            ("merge", EVERYTHING, None),
        ]
    )
    def holds(history):
        with tempfile.TemporaryDirectory() as folder:
            home, state, made = Path(folder), {"source": 1, "seed": 1, "budget": 1}, []
            for place, (step, first, second) in enumerate(history):
                if step == "edit":
                    state[first] = second
                elif step == "run":
                    made += sweep(home, "out", state, first, second)
                elif step == "remove":
                    with suppress(bbob_arena.InputError):  # if there is no such label
                        remove(home / "out", ["mine"])
                else:
                    made += sweep(home, "out", state, first, patience=0)  # the same settings
                    merged = sweep(home, f"part{place}", state, first, second, shard=(1, 2))
                    merge(home / "out", [home / f"part{place}"])
                    made += set(merged) - set(made)
            made += sweep(home, "out", state, EVERYTHING)
            sweep(home, "clean", state, EVERYTHING)
            assert data_of(home / "out") == data_of(home / "clean")
            assert len(made) == len(set(made)), "a stored trial was run again"

    holds()
