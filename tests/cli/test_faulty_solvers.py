"""Whatever a solver does costs its own trial only."""

import re
import shlex

import pytest

import bbob_arena
from bbob_arena.postprocess.read import logs
from support import arena, rows, words_of, write

# Each instance misbehaves in its own way, until the file `mended` exists.
SOLVER = """
    import faulthandler, os, sys, time
    import numpy as np

    def fmin(problem, budget):
        x = np.zeros(problem.dimension)
        fault = 0 if os.path.exists("mended") else problem.id_instance
        if fault == 18:
            return
        problem(x)
        print("chatter")
        if fault in (1, 2):
            raise RuntimeError(f"my own bug {fault}")
        if fault == 3:
            sys.exit(0)
        if fault == 4:
            faulthandler._sigsegv()
        if fault == 5:
            os._exit(1)
        if fault == 6:
            time.sleep(1000)
        if fault == 7:  # compiled code, which lets no Python run
            sum(range(10**15))
        bad = {8: x + np.nan, 9: x - np.inf, 10: np.zeros(3), 11: x + np.nan}
        odd = {14: x + 1e80, 15: [1, 2], 16: np.ones((7, 2), dtype=int)}
        while True:
            try:
                problem({**bad, **odd}.get(fault, x))
                x += 0.01 * (fault == 17)
            except BaseException as error:
                swallows = fault in (11, 12) or (fault == 13 and isinstance(error, Exception))
                if not swallows:
                    raise
"""
FAULTS = {
    1: ("failed", "RuntimeError: my own bug"),
    2: ("failed", "RuntimeError: my own bug"),
    3: ("failed", "SystemExit"),
    4: ("failed", r"(?s)Segmentation fault.*faulty\.py(?!.*trial\.py)"),
    5: ("failed", "exited with status 1"),
    6: ("timeout", r"time\.sleep\(1000\)"),
    7: ("timeout", "killed after the timeout of 1 s"),
    8: ("failed", "x holds NaN"),
    9: ("failed", "x holds an infinite value"),
    10: ("failed", r"shape \(3,\)"),
    11: ("failed", "x holds NaN"),
}
COMMAND = shlex.split(
    "run --solver faulty.py --functions 1 --dimensions 2 --instances 1-18 --budget 50 "
    "--timeout 1 --jobs 2 --no-baseline --summary-only --output out"
)


def test_faults_are_isolated_named_counted_and_retried(tmp_path):
    write(tmp_path / "faulty.py", SOLVER)
    done = arena(*COMMAND, cwd=tmp_path, expect=1)
    trials = {trial.instance: trial for trial in bbob_arena.load(tmp_path / "out").trials}
    for instance, (status, cause) in FAULTS.items():
        assert trials[instance].status == status
        assert re.search(cause, trials[instance].error), trials[instance].error
    assert [(trials[i].status, trials[i].evaluations) for i in range(12, 18)] == [
        ("budget", 50)
    ] * 6
    assert (trials[18].status, trials[18].evaluations) == ("stopped", 0)
    assert trials[1].evaluations == trials[6].evaluations == 1

    assert done.stderr.count("RuntimeError: my own bug") == 1
    assert "x holds NaN" in done.stderr and "bbob_arena/driver" not in done.stderr
    assert "chatter" not in done.stdout
    for line in ("9 trials failed", "2 trials timed out", "1 trial evaluated nothing"):
        assert f"faulty: {line}" in done.stdout

    curves = logs.read(tmp_path / "out/data/faulty")[1, 2]
    assert [(curve.instance, curve.evaluations) for curve in curves] == [(i, 50) for i in trials]
    assert all(curves[i - 1].final_error > 100 for i in (*FAULTS, 18))
    assert "timed out" in (tmp_path / "out/report/index.html").read_text("utf-8")

    repeat = words_of(re.search(r"bbob-arena (replay .*)", done.stderr)[1])
    assert "RuntimeError: my own bug 1" in arena(*repeat, cwd=tmp_path, expect=1).stderr
    assert re.search(r"faulty +50 +1 +fast +7 +0 +11", arena("status", tmp_path / "out").stdout)

    (tmp_path / "mended").touch()
    assert "running 11 on" in arena(*COMMAND, cwd=tmp_path).stderr
    assert [row["status"] for row in rows(tmp_path / "out")] == ["budget"] * 17 + ["stopped"]


@pytest.mark.parametrize("fault", ["1 / 0", "float('nan')"])
def test_a_faulty_objective_is_handled_alike(tmp_path, fault):
    source = f"""
        import bbob_arena
        sound = bbob_arena.Function(lambda x: x @ x, [(-1, 1)], optimum=0)
        broken = bbob_arena.Function(lambda x: {fault}, [(-1, 1)], name="leaky")
    """
    write(tmp_path / "problems.py", source)
    command = "run --solver eamd --suite problems.py --instances 1 --budget 9 --no-report --jobs 1"
    assert "leaky" in arena(*command.split(), cwd=tmp_path, expect=1).stderr
    assert [row["status"] for row in rows(tmp_path / "results/problems")] == [
        "budget",
        "failed",
    ] * 2
