"""What was written against a release keeps working."""

import json
import runpy
from pathlib import Path

import pytest

from published import site

HERE = Path(__file__).parent
INTERFACES = json.loads((HERE / "interfaces.json").read_text())
EXCUSED = {
    ("run()", "engine='coco'"),  # today's default gives the same logs
    ("replay()", "engine='coco'"),
    ("Results.", "initial_values"),  # it was never documented
}


@pytest.mark.parametrize("version", INTERFACES)
def test_a_program_of_each_release_gives_its_rows(version, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("BBOB_ARENA_CACHE", str(tmp_path / "cache"))
    site(tmp_path / "tables")
    runpy.run_path(str(HERE / f"program_{version.replace('.', '_')}.py"), run_name="__main__")


def test_no_keyword_default_attribute_or_flag_of_a_release_is_gone(monkeypatch):
    monkeypatch.setattr("signal.signal", lambda *_: None)
    today = runpy.run_path(str(HERE / "interface.py"))["interface"]()
    gone = [
        (version, name, part)
        for version, interface in INTERFACES.items()
        for name, parts in interface.items()
        for part in set(parts.split()) - set(" ".join(today.get(name, ())).split())
    ]
    assert {(name, part) for _, name, part in gone} == EXCUSED
