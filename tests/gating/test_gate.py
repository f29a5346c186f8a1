"""`gate`, from Python and from the command line."""

import re
import shlex
import shutil
import tomllib
from functools import partial
from pathlib import Path

import msgspec
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bbob_arena
from bbob_arena import Function, InputError, gate
from bbob_arena.cli import main
from bbob_arena.gating.file import FORMAT, read_saved, write_saved
from bbob_arena.postprocess.render import markdown
from support import arena, without_workers, write

FILES = Path(__file__).with_name("files")
SAMPLES = sorted(FILES.glob("*.toml"))
SMALL = {"functions": "1,2,6", "instances": "1-15", "budget": 60, "engine": "coco"}
# It draws no random numbers, so no release of NumPy changes the samples' scores.
COMPASS = """
    def fmin(problem, budget, waste=0, ruin=0, crash=0):
        x = 0.7 * problem.lower_bounds + 0.3 * problem.upper_bounds
        value, step = problem(x), 2.0
        if problem.id_function == crash:
            raise ValueError("a `bad` <step>")
        while problem.id_function != ruin:
            before = value
            for move in (step, 0), (-step, 0), (0, step), (0, -step):
                for _ in range(waste):
                    problem(x)
                y = (x + move).clip(problem.lower_bounds, problem.upper_bounds)
                if (new := problem(y)) < value:
                    x, value = y, new
            if value == before:
                step /= 2
"""
OWN = """
    from bbob_arena import Function
    def bowl(x):
        return float(3 + (x[0] - 1.1) ** 2 + 10 * (x[1] + 2.3) ** 2)
    problems = [Function(bowl, [(-5, 5)] * 2, name="*a* | <b>")]
"""


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "compass.py", COMPASS)
    write(tmp_path / "own.py", OWN)
    with without_workers():
        yield tmp_path


@pytest.fixture
def saved(project):
    return Path(shutil.copy(FILES / "format-1-bbob.toml", project / "gate.toml"))


def test_the_command_on_real_workers():
    flags = [f"--{name}={value}" for name, value in SMALL.items()]
    assert "Saved" in arena("gate", "compass.py", "--save=gate.toml", *flags).stdout
    said = arena("gate", "compass.py,waste=1", "--against=gate.toml", "--engine=coco", expect=1)
    assert said.stdout == f"{gate('compass.py,waste=1', against='gate.toml', engine='coco')}\n"


def test_the_file_has_the_score_of_the_ranking(saved, project):
    assert gate(project / "compass.py", save=saved, **SMALL).passed
    scores = read_saved(saved).scores()
    assert len(scores) == 45 and str(project) not in saved.read_text()
    expected = bbob_arena.score("compass.py", dimensions=2, **SMALL)
    assert sum(scores.values()) / 45 == pytest.approx(expected, abs=5e-5)


def test_an_unchanged_solver_passes_with_equal_scores(saved):
    saved.write_bytes(saved.read_bytes().replace(b"\n", b"\r\n"))
    result = gate("compass.py", against=saved, budget="30D", functions=[6, 2, 1])
    assert result and result.passed is True
    assert "all 45 scores of compass are exactly as saved" in str(result)
    assert "The gate sees a fall of about" in str(result)


def test_a_ruined_function_is_named_and_its_worst_trial_replayed(saved, capsys):
    result = gate("compass.py,ruin=1", against=saved)
    assert not result and result.passed is False
    assert "f1 Sphere" in repr(result) and len(repr(result)) < 240
    assert re.search(r"^f1 Sphere .* -\d+\.\d% +worse$", str(result), re.MULTILINE)
    assert not re.search("^f[26] ", str(result), re.MULTILINE)
    scores = read_saved(saved).scores()
    words = shlex.split(str(result).splitlines()[-1])
    instance = int(words[words.index("--instance") + 1])
    assert f"fell from {scores[1, 2, instance, 1]:.4f}" in str(result)
    assert main(words[1:]) == 0
    assert ": 1 evaluations" in capsys.readouterr().out


def test_a_better_solver_passes_and_is_told_so():
    gate("compass.py,waste=2", save="gate.toml", **SMALL)
    result = gate("compass.py", against="gate.toml")
    assert result and "compass is better" in str(result)


@pytest.mark.parametrize(("solver", "warned"), [("compass.py", True), ("one-plus-one", False)])
def test_saving_warns_of_a_solver_that_ignores_seeds(solver, warned):
    result = gate(solver, save="gate.toml", **SMALL | {"instances": "1-2"})
    assert ("ignores the trials' seeds" in str(result)) is warned


def test_a_failed_trial_fails_the_gate_and_saves_nothing(saved, capsys):
    before = saved.read_bytes()
    flags = [f"--{name}={value}" for name, value in SMALL.items()]
    for use in "--save", "--against":
        assert main(["gate", "compass.py,crash=2", use, str(saved), *flags]) == 1
        said = capsys.readouterr().out
        assert "15 of 45 trials" in said and "ValueError" in said and "--function 2 " in said
    assert saved.read_bytes() == before


def test_saving_replaces_no_other_kind_of_file(project):
    for name in "own.py", ".":
        with pytest.raises(InputError, match=r"no gate's file|cannot write"):
            gate("compass.py", save=name, **SMALL)
    assert "def bowl" in (project / "own.py").read_text()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--budget 61", "the budget 60 in 2-D, not 61"),
        ("--functions 1", "functions 1,2,6, not 1"),
        ("--dimensions 3", "dimensions 2, not 3"),
        ("--instances 1-5", "instances 1-15, not 1-5"),
        ("--repetitions 2", "repetitions 1, not 2"),
        ("--seed 2", "the seed 1, not 2"),
        ("--restarts", "restarts off, not on"),
        ("--suite bbob-noisy", "the suite 'bbob', not 'bbob-noisy'"),
        ("--suite own.py", "no such problem"),
        ("--save other.toml", "either"),
        ("--markdown gate.toml", "of its own"),
    ],
)
def test_other_settings_are_refused(saved, words, cause, capsys):
    capsys.readouterr()
    assert main(["gate", "compass.py", "--against", str(saved), *words.split()]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line


def test_another_revision_or_a_later_format_is_refused(saved):
    text = saved.read_text()
    write_saved(saved, msgspec.structs.replace(read_saved(saved), revision=7))
    with pytest.raises(InputError, match="revision 7 of bbob"):
        gate("compass.py", against=saved)
    saved.write_text(text.replace(f"format = {FORMAT}", f"format = {FORMAT + 1}"))
    with pytest.raises(InputError, match="Upgrade"):
        gate("compass.py", against=saved)


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda file: file.stem)
def test_the_files_of_every_format_still_hold(sample):
    shutil.copy(sample, "gate.toml")
    assert "exactly as saved" in str(gate("compass.py", against="gate.toml"))


def test_the_present_format_has_samples():
    assert FORMAT in {tomllib.loads(file.read_text("utf-8"))["format"] for file in SAMPLES}


@given(st.data())
def test_a_damaged_file_is_refused_or_means_the_same(tmp_path_factory, data):
    sample = data.draw(st.sampled_from(SAMPLES))
    whole = sample.read_bytes()
    start = data.draw(st.integers(0, len(whole)))
    end = start + data.draw(st.sampled_from([0, 1, 80, len(whole)]))
    filling = data.draw(st.sampled_from([b"", b"7", b"\xff", b"nan", b"\n<<<<<<< HEAD\n"]))
    file = tmp_path_factory.getbasetemp() / "damaged.toml"
    file.write_bytes(whole[:start] + filling + whole[end:])
    try:
        assert read_saved(file) == read_saved(sample)
    except InputError as error:
        assert "damaged.toml" in str(error)


def test_a_function_without_an_optimum_keeps_its_saved_scale(project, monkeypatch):
    gate("compass.py", save="ci/gate.toml", suite=project / "own.py", budget=120, instances="1-3")
    assert read_saved(project / "ci/gate.toml").suite == "../own.py"
    monkeypatch.chdir("ci")
    same = gate("../compass.py", against="gate.toml")
    assert "exactly as saved" in str(same) and "count as one" in str(same)
    # Measured against its own best value, a solver that stops at once would be perfect.
    assert not gate("../compass.py,ruin=1", against="gate.toml")
    write(project / "own.py", OWN.replace("10 *", "20 *"))
    with pytest.raises(InputError, match="other values"):
        gate("../compass.py", against="gate.toml")


def sphere(x):
    return float(x @ x)


def sampler(problem, budget, rng, share=1.0):
    problem(rng.uniform(-1, 2, (int(share * budget), problem.dimension)))


def test_objects_as_solver_and_suite_each_in_its_least_dimension():
    suite = [
        Function(lambda x: -sphere(x), (-1, 2), dimensions=dimensions, maximize=True, optimum=0)
        for dimensions in ([1, 2, 5], 3)
    ]
    gate(sampler, save="gate.toml", suite=suite, budget=40)
    saved = read_saved(Path("gate.toml"))
    assert [problem.cell for problem in saved.problems] == [(1, 2), (2, 3)]
    with pytest.raises(InputError, match="Give the same suite"):
        gate(sampler, against="gate.toml")
    worse = gate(partial(sampler, share=0.025), against="gate.toml", suite=suite)
    assert not worse
    names = {"bbob_arena": bbob_arena, "your_solver": sampler, "your_suite": suite}
    assert eval(str(worse).splitlines()[-1].strip(), names).evaluations == 40


def test_markdown_is_appended_and_keeps_text_as_text(project):
    summary = write(project / "summary.md", "Earlier step\n")
    gate("compass.py", save="gate.toml", suite="own.py", budget=120, instances="1-3")
    gate("compass.py,ruin=1", against="gate.toml", markdown=summary)
    text = summary.read_text()
    assert text.startswith("Earlier step\n\n**Failed")
    assert r"| f1 \*a\* \| \<b\> | 0." in text and "```\nbbob-arena replay" in text
    assert markdown.code("a\n```\nb") == "````\na\n```\nb\n````"
