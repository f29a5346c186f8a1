"""examples/paper, shrunk by flags."""

import shutil

from bbob_arena.cli import main
from printing import typeset
from support import ROOT, installed_suite, without_workers


def test_the_example_runs_and_compiles(tmp_path):
    installed_suite("cec2022")
    folder = tmp_path / "paper"
    shutil.copytree(ROOT / "examples/paper", folder, ignore=shutil.ignore_patterns("results"))
    flags = ["--functions=1,2", "--instances=1-3", "--budget=200", "--jobs=1", "--quiet"]
    with without_workers():
        assert main(["run", "--from", str(folder / "paper.toml"), *flags]) == 0
    assert (folder / "results/index.html").read_text().count("/report/index.html") == 4
    assert not typeset(folder / "paper.tex", "IEEEtran")
