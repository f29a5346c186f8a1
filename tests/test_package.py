"""The shape of the package: its wheel, its dependencies and its docs."""

import ast
import re
import runpy
import shutil
import subprocess
import sys
import tomllib
import zipfile
from importlib.metadata import packages_distributions
from itertools import chain

import pytest

import bbob_arena
from bbob_arena.solvers.common.registry import built_in, names
from support import LAYERS, ROOT, WINE, arena

FOLDERS = [layer for layer in LAYERS if (ROOT / layer).is_dir()]


def sources(root):
    files = [root / name for name in ("__init__.py", "__main__.py", "api.py", "py.typed")]
    files += [file for layer in FOLDERS for file in (root / layer).rglob("*") if file.is_file()]
    return [file.relative_to(root) for file in files if "__pycache__" not in file.parts]


@pytest.mark.skipif(WINE, reason="Wine lacks CopyFile2, which setuptools calls")
def test_the_wheel_holds_every_source_file_and_runs(tmp_path):
    pytest.importorskip("build")
    pytest.importorskip("setuptools", minversion="77")
    for file in [*sources(ROOT), "pyproject.toml", "README.md", "LICENSE"]:
        (tmp_path / file).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / file, tmp_path / file)
    command = [sys.executable, "-m", "build", "--wheel", "--no-isolation"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("dist/*.whl"))) as wheel:
        packed = {name for name in wheel.namelist() if ".dist-info/" not in name}
        wheel.extractall(site := tmp_path / "site-packages")
    assert packed == {f"bbob_arena/{file.as_posix()}" for file in sources(ROOT)}

    script = (
        "import bbob_arena as b; print(b.__file__)\n"
        "r = b.run('eamd', dimensions=2, functions=1, instances=1, jobs=1, summary_only=True)\n"
        "print([t.status for t in r.trials if t.solver == 'eamd'], r.report.is_file())"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=site, capture_output=True, text=True)
    home = site.resolve() / "bbob_arena" / "__init__.py"
    assert done.stdout.splitlines() == [str(home), "['target'] True"], done.stderr


def test_list_and_the_docs_show_every_solver_and_option():
    listing = arena("list").stdout
    for name in names():
        page = (ROOT / f"docs/solvers/{name}.md").read_text(encoding="utf-8")
        for sibling in re.findall(r"\(([\w-]+\.md)#options\)", page):  # whose options it shares
            page += (ROOT / "docs/solvers" / sibling).read_text(encoding="utf-8")
        assert re.search(rf"^{name} ", listing, flags=re.MULTILINE)
        for option in built_in(name).parameters:
            assert f"{option}=" in listing
            assert option in page, f"{name}.md lacks {option}"


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.+)", prose(page), flags=re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_in_the_docs_lead_somewhere():
    broken = []
    for page in [*ROOT.glob("*.md"), *(ROOT / "docs").rglob("*.md")]:
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page)):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name} links to {path}#{anchor}")
    assert not broken


def test_every_imported_library_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    required = chain(project["dependencies"], *project["optional-dependencies"].values())
    declared = {re.match(r"[\w-]+", requirement)[0].lower() for requirement in required}
    folders = [*FOLDERS, "tests", "benchmarks", "examples"]
    files = [file for folder in folders for file in (ROOT / folder).rglob("*.py")]
    imported = set()
    for node in (node for file in files for node in ast.walk(ast.parse(file.read_bytes()))):
        if isinstance(node, ast.Import):
            imported |= {alias.name.partition(".")[0] for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and not node.level:
            imported.add(node.module.partition(".")[0])
    providers = packages_distributions()
    assert "numpy" in imported & providers.keys()
    undeclared = {
        module
        for module in imported & providers.keys()
        if not declared & {name.lower().replace("_", "-") for name in providers[module]}
    }
    assert undeclared <= {"bbob_arena"}


def test_the_version_is_that_of_the_installed_package_and_has_a_change_log():
    assert bbob_arena.__version__ in arena("--version").stdout
    stated = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    assert f"\n## {stated}\n" in (ROOT / "CHANGELOG.md").read_text("utf-8")
    assert f"\nversion: {stated}\n" in (ROOT / "CITATION.cff").read_text("utf-8")


def test_the_readme_for_a_package_index_has_no_relative_link():
    absolute = runpy.run_path(str(ROOT / "scripts/absolute_links.py"))["absolute"]
    text = absolute((ROOT / "README.md").read_text("utf-8"), "us/arena", "v1")
    assert not re.search(r"\]\((?!https://)", text)
    assert absolute("![a](b/c.png) [d](e.md#f) [g](#h)", "us/arena", "v1") == (
        "![a](https://github.com/us/arena/raw/v1/b/c.png) "
        "[d](https://github.com/us/arena/blob/v1/e.md#f) [g](#h)"
    )
