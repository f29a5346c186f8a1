"""Other people's COCO data, made with the real cocoex: our ERTs are those of stock cocopp."""

import re
import shutil
from contextlib import chdir

import cocoex
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bbob_arena.postprocess.cocopp.pages import _lay_out
from bbob_arena.postprocess.comparison.lineup import line_up
from bbob_arena.postprocess.read import logs
from bbob_arena.postprocess.read.compare import open_rivals
from bbob_arena.postprocess.stats.measures import ert
from bbob_arena.suites import InputError
from bbob_arena.suites.logs.formats import BBOB
from reports import as_in_2009, ask_cocopp, experiment, prose, report

INDEX, DATA = "bbobexp_f1.info", "data_f1/bbobexp_f1_DIM2"
COCOPP_ERTS = """
from cocopp.pproc import DataSetList
answer = {
    name: {f"{d.funcId} {d.dim}": d.detERT(json.loads(sys.argv[1])) for d in DataSetList(name)}
    for name in sys.argv[2:]
}
"""


def observed(folder, *, suite="bbob", instances="1-4", seed=0, budget=121, name="ES", tick=None):
    """A plain COCO experiment, with a (1+1)-ES. `tick` is called whenever files may have grown."""
    rng, tick = np.random.default_rng(seed), tick or (lambda closed: None)
    folder.mkdir(parents=True, exist_ok=True)
    with chdir(folder):
        problems = cocoex.Suite(suite, f"instances: {instances}", "dimensions: 2,3")
        observer = cocoex.Observer("bbob", f"result_folder: run algorithm_name: {name}")
        for function in (1, 7) if suite == "bbob" else (101,):
            for index in problems.ids(f"f{function:03}", get_problem=False):
                problem = problems.get_problem(index, observer)
                x, best, step = np.zeros(problem.dimension), np.inf, 2.0
                while problem.evaluations < budget and not problem.final_target_hit:
                    if (value := problem(y := x + step * rng.normal(size=len(x)))) < best:
                        x, best, step = y, value, step * 2
                    step *= 0.8
                    tick(False)
                problem.free()
                tick(True)
    shutil.copytree(folder / "exdata" / "run", folder, dirs_exist_ok=True)
    shutil.rmtree(folder / "exdata")
    return folder


def rewrite(pattern, old, new, count=0):
    """A change to the files that match a pattern."""

    def change(folder):
        before = [
            (file, file.read_bytes().decode().replace("\r\n", "\n"))
            for file in folder.rglob(pattern)
        ]
        assert any(re.search(old, text) for _, text in before)
        for file, text in before:
            file.write_bytes(re.sub(old, new, text, count=count).encode())

    return change


def encoded(encoding):
    def change(folder):
        for file in folder.rglob("*.*"):
            file.write_text(file.read_text(), encoding=encoding, newline="\r\n")

    return change


def split(index):
    """Move the last two trials of f1 in 2-D to files of their own, which `index` lists."""

    def change(folder):
        for suffix in ".dat", ".tdat":
            _, *trials = (folder / f"{DATA}{suffix}").read_text().split("% f")
            (folder / f"{DATA}{suffix}").write_text("% f".join(["", *trials[:2]]))
            (folder / f"more{suffix}").write_text("% f".join(["", *trials[2:]]))
        (folder / f"{DATA}.mdat").unlink()
        rewrite(INDEX, r"(.*)\n%.*\n(\S+), (1:\S+ 2:\S+), (.*)", index, count=1)(folder)

    return change


def in_2009(folder):
    old = as_in_2009(folder, folder.with_name("old"))
    shutil.rmtree(folder)
    old.rename(folder)


def without_tdat(folder):
    for file in folder.rglob("*.tdat"):
        file.unlink()
    rewrite("*.dat", r"(?m)^121 .*\n", "")(folder)  # older loggers add no line at the end


def with_a_batch(folder):
    shutil.copytree(folder, folder.with_name("first"))
    shutil.rmtree(folder)
    observed(folder / "nested" / "second", instances="3-5", seed=1)
    folder.with_name("first").rename(folder / "first")


def unclosed(folder):
    rewrite(INDEX, r", 4:\S+", ", 4", count=1)(folder)
    for suffix in ".dat", ".tdat":
        rewrite(f"*f1_DIM2{suffix}", r"(.*\n){12}\Z", "")(folder)


# Each change, and a word of the note that it must give.
AS_COCOPP = {
    "plain": (lambda folder: None, ""),
    "2009": (in_2009, ""),
    "no last line end": (rewrite("*dat", r"\n\Z", ""), ""),
    "old Mac line ends": (rewrite("*.*", "\n", "\r"), ""),
    "tabs": (rewrite("*dat", r" (?=[-+0])", "\t "), ""),
    "more comments": (rewrite("*dat", "% f", "% a remark\n\n% f"), ""),
    "no first heading": (rewrite("*.[dt]*at", r"\A%.*\n", ""), ""),
    "odd names": (rewrite("*.info", "'ES'", "'Ω, it's = 1', Fopt = 3"), ""),
    "other keys": (rewrite("*.info", r"DIM = (\d+)", r"dim = \1, folder = '.'"), ""),
    "constraints counted": (rewrite("*dat", r"(?m)^(\d+) 0", r"\1 \1"), ""),
    "restart in the line": (split(r"\1\n%\n\2, \3, more.dat, \4"), ""),
    "two names, one list": (split(r"\1\n%\n\2, more.dat, \3, \4"), ""),
    "restart in an entry": (split(r"\1\n%\n\2, \3\n\n\1\n%\nmore.dat, \4"), ""),
    "killed": (rewrite(INDEX, r", 4:\S+", "", count=1), "cut off"),
    "killed in a header": (rewrite(INDEX, r"\Z", "\nsuite = 'bbob', fun"), "cut off"),
    "never closed": (unclosed, "never closed"),
    "batches": (with_a_batch, "pooled"),
    "copied index": (lambda f: shutil.copy(f / INDEX, f / "copy.info"), "twice"),
    "copied folder": (lambda f: shutil.copytree(f, f / "backup"), "second copy"),
    "stray data": (lambda f: shutil.copy(f / f"{DATA}.dat", f / "old.dat"), "no finished trial"),
    "stray index": (lambda f: (f / "read me.info").write_text("Run on\nMonday.\n"), "passed over"),
}
# cocopp fails on these, or miscounts. They hold the trials of "plain".
BEYOND_COCOPP = {
    "no tdat": (without_tdat, ".tdat"),
    "byte-order mark": (encoded("utf-8-sig"), ""),
    "UTF-16": (encoded("utf-16"), ""),
    "UTF-16 unmarked": (encoded("utf-16-be"), ""),
    "zeros at the end": (rewrite("*.*", r"\Z", "\0" * 9), ""),
    "no spaces": (rewrite("*.info", ", ", ","), ""),
    "semicolons": (rewrite("*.info", ", ", "; "), ""),
    "no comment": (rewrite("*.info", "%.*\n", ""), ""),
    "decimal commas": (rewrite("*.*", r"(?<=\d)\.(?=\d+e)", ","), ""),
    "remark in a trial": (rewrite("*.[dt]*at", r"(?m)^(1 0.*\n)", r"\1% restart\n"), ""),
    "no number": (rewrite("*.tdat", r"(?m)^1 0 \S+", "1 0 -1.#IND00e+000"), ""),
    "another comment": (split(r"\1\n%\n\2, \3\n\1\n% again\nmore.dat, \4"), ""),
    "file listed twice": (rewrite(INDEX, r"(.*\n%.*\n\S+)( 1:\S+ 2:\S+),", r"\1\2\n\1"), ""),
    "noisy too": (lambda f: observed(f / "noisy", suite="bbob-noisy"), "bbob-noisy are left out"),
}
FORMS = AS_COCOPP | BEYOND_COCOPP


@pytest.fixture(scope="module")
def forms(tmp_path_factory):
    """A folder for each form, the experiment that they join, and cocopp's ERTs by folder."""
    root = tmp_path_factory.mktemp("forms")
    plain, folders = observed(root / "source"), {}
    for number, (name, (change, _)) in enumerate(FORMS.items()):
        folders[name] = shutil.copytree(plain, root / f"form{number}")
        change(folders[name])
    results = experiment(root / "ours", "random-search", functions="1,7", dimensions="2,3")
    with open_rivals(folders.values(), "bbob") as others:
        laid_out = [root / f for f in _lay_out(line_up(results, others), root)]
    given = [*(folders[name] for name in AS_COCOPP), *laid_out]
    return folders, results, ask_cocopp(COCOPP_ERTS, BBOB.targets.tolist(), *given)


def erts(files):
    return {f"{f} {d}": ert(cell, BBOB.targets) for (f, d), cell in logs.curves(files).items()}


def assert_equal(ours, theirs):
    assert ours.keys() == theirs.keys()
    for cell in ours:
        assert ours[cell] == pytest.approx(theirs[cell], rel=1e-12)


@pytest.mark.parametrize("name", FORMS)
def test_erts_equal_those_of_cocopp_here_and_on_its_pages(forms, name):
    folders, _, cocopp = forms
    with open_rivals([folders[name]], "bbob") as [found]:
        ours = erts(found.logs())
    assert_equal(ours, cocopp[str(folders[name if name in AS_COCOPP else "plain"])])
    assert_equal(ours, cocopp[str(folders[name].parent / "data" / folders[name].name)])
    word = FORMS[name][1]
    assert any(word in str(note) for note in found.notes) if word else not found.notes


def test_the_trials_end_in_different_ways(forms):
    """Else lengths and weights would not matter to the ERTs above."""
    trials = logs.read(forms[0]["plain"])[1, 2]
    assert {trial.final_error <= 1e-8 for trial in trials} == {True, False}


def test_a_mixed_folder_gives_the_noisy_suite_its_own_data(forms):
    with open_rivals([forms[0]["noisy too"]], "bbob-noisy") as [found]:
        assert {file.function for file in found.logs()} == {101}


def test_notes_reach_the_terminal_and_the_page(forms):
    folders, results, _ = forms
    pages, said = report(results, [folders["killed"]])
    note = f"what it had not finished is left out. See {DATA}.dat."
    assert note in " ".join(said) and note in prose(pages)


@pytest.mark.parametrize("names, pooled", [(("run", "run-0001"), True), (("de", "pso"), False)])
def test_unnamed_solvers_are_batches_only_in_numbered_folders(tmp_path, names, pooled):
    for seed, name in enumerate(names):
        observed(tmp_path / name, seed=seed, budget=5, name="ALG")
    if pooled:
        with open_rivals([tmp_path], "bbob") as [found]:
            assert found.logs()[0].instances == [1, 2, 3, 4]
            assert len(logs.curves(found.logs())[1, 2]) == 8
    else:
        with pytest.raises(InputError, match="pack them into one archive"), open_rivals([tmp_path]):
            pass


@pytest.fixture(scope="module")
def history(tmp_path_factory):
    """An experiment's folder, and its writes in order: (file, size after it, trials closed)."""
    folder = tmp_path_factory.mktemp("history")
    order = ".info", ".dat", ".tdat", ".rdat", ".mdat"  # in which cocoex writes as a trial closes
    writes, sizes, closed = [], {}, 0

    def tick(closing):
        nonlocal closed
        run = folder / "exdata" / "run"
        for file in sorted(run.rglob("*.*"), key=lambda file: order.index(file.suffix)):
            if sizes.get(file) != (size := file.stat().st_size):
                writes.append((file.relative_to(run), size, closed))
                sizes[file] = size
        closed += closing

    return observed(folder, instances="9-11", budget=13, tick=tick), writes


@settings(max_examples=80, deadline=None, derandomize=True)
@given(st.data())
def test_an_experiment_killed_at_any_byte_keeps_its_finished_trials(
    history, tmp_path_factory, data
):
    whole, writes = history
    # Half the kills come as a trial closes, when its files disagree most.
    closing = [
        i + k for i, (file, *_) in enumerate(writes[:-3]) for k in range(4) if not file.parent.name
    ]
    last = data.draw(st.sampled_from(closing) | st.integers(0, len(writes) - 1))
    file, size, closed = writes[last]
    sizes = {name: size for name, size, _ in writes[:last]}
    sizes[file] = data.draw(st.integers(sizes.get(file, 0), size))
    folder = tmp_path_factory.mktemp("killed")
    for name in {name.parent for name in sizes}:
        (folder / name).mkdir(exist_ok=True)
    for name in {name for name, *_ in writes if name.with_suffix(".dat") in sizes} | {*sizes}:
        (folder / name).write_bytes((whole / name).read_bytes()[: sizes.get(name, 0)])

    try:
        with open_rivals([folder], "bbob") as [found]:
            kept = [trial for cell in logs.curves(found.logs()).values() for trial in cell]
    except InputError as error:
        assert not closed and "finished trial" in str(error)
        return
    right = [trial for cell in logs.read(whole).values() for trial in cell]
    assert len(kept) in (closed, closed + 1)
    for place, (trial, true) in enumerate(zip(kept, right, strict=False)):
        assert (trial.runtimes() == true.runtimes()).all()
        if place < closed or not any("never closed" in note.fact for note in found.notes):
            assert (trial.instance, trial.evaluations) == (true.instance, true.evaluations)
