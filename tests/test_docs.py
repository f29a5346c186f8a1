"""The commands of the README and the tutorial, read from the Markdown and run in their order.

They are scaled down: a run takes f1 with one instance, in 2-D unless it names its dimensions, and
nothing draws cocopp's pages. The leaderboard gets made-up tables. All runs in this process, so
`scripts/run_bbob.py` is taken for `bbob-arena run`; test_scripts.py starts the script itself. The
commands that install the package, or start these tests, are left out. LaTeX runs once.
"""

import re
import shlex

import pytest

from bbob_arena.cli import main
from printing import typeset
from published import served, site
from support import ROOT, without_workers, write

LEFT_OUT = (
    "python -m venv ",
    "source ",
    "pip install ",
    "python scripts/run_tests.py",
    "pdflatex ",
)


def blocks(page, language):
    fenced = re.findall(r"^```(\w*)\n(.*?)^```", (ROOT / page).read_text("utf-8"), re.M | re.S)
    return [text for kind, text in fenced if kind == language]


def commands(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", "").splitlines()
    return [shlex.split(line, comments=True) for line in lines if not line.startswith(LEFT_OUT)]


def scaled_down(words):
    match words:
        case ["bbob-arena", "run", *options] | ["python", "scripts/run_bbob.py", *options]:
            kept = shlex.split(re.sub(r"--instances \S+", "", shlex.join(options)))
            dimensions = [] if "--dimensions" in options else ["--dimensions=2"]
            return ["run", *kept, *dimensions, "--functions=1", "--instances=1", "--summary-only"]
        case ["bbob-arena", "report", *options]:
            return ["report", *options, "--summary-only", "--jobs=1"]
        case ["bbob-arena", *arguments]:
            return arguments
    pytest.fail(f"no rule for the command {shlex.join(words)}")


@pytest.fixture(autouse=True)
def new_user(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("BBOB_ARENA_CACHE", str(tmp_path / "cache"))
    with served(site(tmp_path / "tables")) as (address, _), without_workers():
        monkeypatch.setenv("BBOB_ARENA_TABLES", address)
        yield


@pytest.mark.parametrize(("page", "output"), [("README.md", "mine"), ("docs/tutorial.md", "first")])
def test_the_commands_run_and_leave_what_the_page_says(page, output, tmp_path):
    write(tmp_path / "mine.py", blocks(page, "python")[0])
    for text in blocks(page, "toml"):
        write(tmp_path / "paper.toml", text)
    for words in commands(page):
        assert main(scaled_down(words)) == 0, shlex.join(words)

    [to_open] = re.findall(r"`(\S+/index\.html)`", (ROOT / page).read_text("utf-8"))
    assert (tmp_path / to_open).is_file()
    for pattern in "figures/**/*.pdf", "tables/*.tex", "**/leaderboard.csv", "methods.tex":
        assert list((tmp_path / output / "report").glob(pattern)), pattern
    for text in blocks(page, "latex"):
        assert not typeset(write(tmp_path / "paper.tex", text), "IEEEtran")


def test_the_tutorial_shows_the_ranking_that_its_first_run_prints(tmp_path, capsys):
    """At its full size, but without `de`, whose figures depend on the version of SciPy."""
    page = "docs/tutorial.md"
    write(tmp_path / "mine.py", blocks(page, "python")[0])
    run = next(words[1:] for words in commands(page) if words[1] == "run")
    run.remove("de")
    assert main(run) == 0
    rows = re.compile(r"^(?:mine|random-search) .*%$", re.M)
    shown = rows.findall(blocks(page, "")[0])
    assert len(shown) == 2
    assert rows.findall("".join(capsys.readouterr())) == shown
