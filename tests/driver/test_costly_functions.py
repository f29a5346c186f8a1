"""A costly function is called no more than a run says, and a failed trial keeps its best point."""

import re
from math import inf

import bbob_arena
from bbob_arena.driver.parallel.note import Note, read_note
from bbob_arena.postprocess.comparison.values import outcomes
from bbob_arena.postprocess.results import lineup_of
from support import write

QUICK = {"jobs": 1, "no_baseline": True, "no_report": True}

COUNTED = """
    from bbob_arena import Function

    def _simulate(x):
        with open({calls!r}, "a") as file:
            file.write(".")
        return x @ x

    plain = Function(_simulate, (-1, 2), dimensions=[2, 3])
    retested = Function(_simulate, [(-1, 2)] * 2, retests=7)
"""
WILD = """
    import numpy as np

    def fmin(problem, budget):
        problem(np.random.default_rng().random((budget, problem.dimension)))
"""


def test_the_calls_outside_the_budget_are_as_many_as_the_run_says(tmp_path, capsys):
    calls = tmp_path / "calls"
    write(tmp_path / "counted.py", COUNTED.format(calls=str(calls)))
    write(tmp_path / "wild.py", WILD)
    options = QUICK | {"suite": tmp_path / "counted.py", "budget": 5, "output": tmp_path / "out"}
    for instances, outside in ("1-2", 3 * 18 + 2 * 7), ("1-3", 7):
        calls.write_text("")
        results = bbob_arena.run(str(tmp_path / "wild.py"), instances=instances, **options)
        said = capsys.readouterr().err
        assert re.findall(r"makes (\d+) calls outside the budget", said) == [str(outside)]
        assert len(calls.read_text()) == 5 * len(results.ran) + outside
        assert said.count("wild does not repeat") == (instances == "1-2")


def test_the_calls_that_compare_two_imports_are_among_them(tmp_path, capsys):
    source = f"""
        import os, bbob_arena
        LOG = str(os.getpid())
        def noted(x):
            with open({str(tmp_path / "calls")!r}, "a") as file:
                file.write(LOG[0])
            return x @ x
        bowl = bbob_arena.Function(noted, [(-1, 1)] * 2)
    """
    suite = write(tmp_path / "noted.py", source)
    options = QUICK | {"suite": suite, "budget": 5, "instances": 1, "output": tmp_path / "out"}
    bbob_arena.run("random-search", **options)
    assert "makes 20 calls outside the budget: 2 to see that" in capsys.readouterr().err
    assert len((tmp_path / "calls").read_text()) == 25


FRAGILE = """
    import ctypes, os, signal, time
    from bbob_arena import Function

    def _hang_unreachably():
        if hasattr(signal, "SIGALRM"):
            signal.signal(signal.SIGALRM, signal.SIG_IGN)
        time.sleep(99)

    def _ending(end):
        def simulate(x):
            if x[0] == 3:
                end()
            return -x[0] - x[1]
        return Function(
            simulate, [(0, 9), (0, 9)], maximize=True, integrality=[0, 1],
            constraints=lambda x: 0.5 - x[0],
        )

    functions = [
        _ending(lambda: 1 / 0),
        _ending(lambda: os._exit(3)),
        _ending(lambda: ctypes.string_at(0)),
        _ending(lambda: time.sleep(99)),
        _ending(_hang_unreachably),
    ]
"""


def visit(problem, budget):

    problem([[2, 2], [1, 1.2], [0, 0], [2, 1], [3, 3]])


def test_a_trial_keeps_its_best_point_however_it_ends(tmp_path):
    write(tmp_path / "fragile.py", FRAGILE)
    options = QUICK | {"suite": tmp_path / "fragile.py", "output": tmp_path / "out", "quiet": True}
    bbob_arena.run(visit, instances=1, timeout=0.5, **options | {"jobs": 2})
    results = bbob_arena.load(tmp_path / "out")
    found = results.solutions()
    assert [s.status for s in found] == ["failed"] * 3 + ["timeout"] * 2
    assert {(s.value, s.feasible, s.x, s.constraints) for s in found} == {(-2, 1, (1, 1), (-0.5,))}
    assert {trial.best_delta_f for trial in results.trials} == {inf}
    assert {(row.best, row.feasible) for row in outcomes(lineup_of(results))} == {(None, 0)}


def test_a_note_holds_the_last_bytes_until_it_is_closed(tmp_path):
    note = Note(tmp_path)
    for data in b"one", b"two", b"six":
        note.write(data)
        assert read_note(tmp_path) == data
    note.close()
    note.write(b"ten")
    assert read_note(tmp_path) == b""
