"""The framework and `bbob-arena study`, on a small study made here."""

import re
from dataclasses import dataclass, replace

import pytest

from bbob_arena.cli import main
from bbob_arena.studies.common import conduct
from bbob_arena.studies.common.findings import Claim, Findings, Table, under_readings
from bbob_arena.studies.common.lab import Lab
from bbob_arena.studies.common.study import Scale, Study
from support import arena, rows

HOSTILE = "<script>alert(1)</script> & [bold]"


@dataclass(frozen=True)
class Size(Scale):
    solver: str = "ea"

    def __str__(self):
        return f"{self.runs} runs"


def experiment(lab, size):
    instances = range(1, size.runs + 1)
    runs = lab.run("all", [f"{size.solver},label=x"], suite="tcg2", instances=instances, budget=9)
    counted = f"{len(runs.curves('x'))} curves"
    claims = [Claim(HOSTILE, "-", counted, "a rule", holds) for holds in (True, True, False, None)]
    return Findings(claims, [Table(HOSTILE, HOSTILE, [HOSTILE], [[HOSTILE]])], [HOSTILE])


TOY = Study(title="Toy", paper="-", conduct=experiment, full=Size(7), quick=Size(6), tiny=Size(1))


@pytest.fixture
def study(tmp_path, monkeypatch, capsys):
    """Runs the command on the toy study. Gives its exit status, what it printed, and its page."""
    monkeypatch.setattr("signal.signal", lambda *_: None)

    def run(*flags, toy=TOY):
        monkeypatch.setattr(conduct, "study_named", lambda _: toy)
        status = main(["study", "toy", "--jobs", "1", "--output", str(tmp_path / "out"), *flags])
        page = tmp_path / "out" / "index.html"
        text = page.read_text("utf-8") if page.exists() else None
        return status, "".join(capsys.readouterr()), text

    return run


def test_shows_the_verdicts_and_resumes_at_any_scale(study, tmp_path):
    status, printed, page = study()
    assert status == 0
    for text in (printed, page):
        assert "2 hold, 1 does not hold, 1 cannot be tested" in text
        assert "7 curves" in text
        assert "not judged" not in text
    assert "Scale: the paper's: 7 runs" in printed
    assert f"Page: {tmp_path / 'out' / 'index.html'}" in printed
    assert HOSTILE in printed
    assert "<script" not in page
    assert "--budget" not in printed  # the advice that `run` would give
    before = rows(tmp_path / "out" / "all")

    status, printed, page = study("--runs", "5")
    assert "5 of 5 trials are stored already" in printed
    assert "5 curves" in page
    assert "5 runs, where the paper has 7 runs" in page
    assert "bbob-arena study toy --runs 5" in page
    assert rows(tmp_path / "out" / "all") == before


@pytest.mark.parametrize(
    ("results", "fitted", "verdict"),
    [
        ((True, True), False, "holds"),
        ((True, None), False, "holds"),
        ((False, False), False, "does not hold"),
        ((True, False), False, "depends on our reading"),
        ((False, True), False, "depends on our reading"),
        ((None, None), False, "cannot be tested"),
        ((True, True), True, "fitted by us"),
        ((False, True), True, "fitted by us"),
        ((False, False), True, "does not hold"),
    ],
)
def test_a_verdict_takes_in_every_reading(results, fitted, verdict):
    first, second = results
    claim = under_readings(
        {
            "A": Claim("-", "-", "figure 1", "-", first),
            "B": Claim("-", "-", "figure 2", "-", second, fitted=fitted),
        }
    )
    assert claim.verdict == verdict
    assert re.fullmatch(r"A .*\nfigure 1\n\nB .*\nfigure 2", claim.ours)


@pytest.mark.parametrize(
    ("flags", "reason", "folder"),
    [(["--quick"], "This quick run", "quick-all"), (["--runs", "4"], "Fewer than 5", "all")],
)
def test_a_small_run_gives_no_verdicts(study, tmp_path, flags, reason, folder):
    status, printed, page = study(*flags)
    assert status == 0
    assert {path.name for path in (tmp_path / "out").iterdir()} == {"index.html", folder}
    for text in (printed, page):
        assert reason in text
        assert text.count("not judged") == 3
        assert "does not hold" not in text


def test_failed_trials_give_status_1_and_no_verdicts(study, tmp_path):
    (tmp_path / "broken.py").write_text("def fmin(problem, budget):\n    raise OSError\n")
    status, printed, page = study(toy=replace(TOY, full=Size(5, str(tmp_path / "broken.py"))))
    assert status == 1
    for text in (printed, page):
        assert "5 of the trials failed" in text
        assert text.count("not judged") == 3


@pytest.mark.parametrize("flags", [["--runs", "0"], ["--runs", "many"], ["--jobs", "0"]])
def test_bad_input_is_refused_and_nothing_written(study, tmp_path, flags):
    status, printed, _ = study(*flags)
    assert status == 2
    assert f"{flags[0][2:]} must be a whole number" in printed
    assert not list(tmp_path.iterdir())


def test_does_not_overwrite_another_page(study, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "index.html").write_text("my site")
    status, printed, page = study()
    assert (status, page) == (2, "my site")
    assert "holds an index.html" in printed


def test_an_unknown_study_is_named_with_the_valid_ones(tmp_path):
    message = arena("study", "see", expect=2, cwd=tmp_path).stderr
    assert "unknown study 'see'. Did you mean 'sea'? Valid: " in message
    assert not list(tmp_path.iterdir())


def test_curves_match_their_trials_in_a_folder_that_holds_more(tmp_path):
    lab = Lab(tmp_path, jobs=1, quiet=True)
    lab.run("all", ["random-search"], suite="tcg2", instances=[1, 2, 3], repetitions=3, budget=30)
    runs = lab.run(
        "all", ["random-search"], suite="tcg2", instances=[1, 3], repetitions=2, budget=30
    )
    assert [trial.case[2:] for trial in runs.trials] == [(1, 1), (1, 2), (3, 1), (3, 2)]
    errors = [curve.final_error for curve in runs.curves("random-search", 1, 2)]
    assert errors == pytest.approx([trial.best_delta_f for trial in runs.trials])
    with pytest.raises(LookupError):
        runs.curves("random-search", dimension=3)
