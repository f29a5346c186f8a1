"""A trial pays for its own `Function` alone, and still leaves no trace in any."""

import pytest

import bbob_arena
from support import write

COUNTERS = """
from bbob_arena import Function

class Counter:
    calls = 0
    def __call__(self, x):
        self.calls += 1
        return self.calls

counters = [Function(Counter(), [(0, 1)] * 3) for _ in range(2)]
"""
BORROWER = "borrower = Function(lambda x: counters[0].fun(x), [(0, 1)] * 3)"
SETTINGS = {"budget": 1, "instances": "1-2", "jobs": 1, "no_baseline": True, "no_report": True}


@pytest.mark.parametrize("more", ["", BORROWER], ids=["its own", "another's"])
def test_the_state_of_a_function_in_a_file_lasts_for_one_trial(more, tmp_path):
    suite = write(tmp_path / "counters.py", COUNTERS + more)
    results = bbob_arena.run("random-search", suite=suite, output=tmp_path / "out", **SETTINGS)
    assert {trial.best_f for trial in results.trials} == {1}


def test_a_trial_does_not_look_at_the_other_functions_of_a_file(tmp_path):
    """One that cannot be looked into would have the file imported for every trial."""
    source = f"""
    from bbob_arena import Function
    with open({str(tmp_path / "imports")!r}, "a") as file:
        file.write("x")
    del file
    both = [Function(sum, [(0, 1)] * 3), Function(lambda x, _=(i for i in ()): 0, [(0, 1)] * 3)]
    """
    suite, settings = write(tmp_path / "two.py", source), SETTINGS | {"instances": "1-15"}
    bbob_arena.run("random-search", suite=suite, functions=1, output=tmp_path / "out", **settings)
    assert len((tmp_path / "imports").read_text()) < 8


def test_each_of_many_live_functions_is_its_own_and_starts_anew(tmp_path):
    class Counter:
        calls = 0

        def __init__(self, start):
            self.start = start

        def __call__(self, x):
            Counter.calls += 1
            return self.start + Counter.calls

    suite = [bbob_arena.Function(Counter(start), [(0, 1)] * 3) for start in range(25)]
    results = bbob_arena.run("random-search", suite=suite, output=tmp_path, **SETTINGS)
    assert [trial.best_f for trial in results.trials] == sorted([*range(1, 26)] * 2)
