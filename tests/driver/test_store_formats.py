"""A store of each released format must open whole. These files are never regenerated."""

import shutil
from pathlib import Path

import bbob_arena
from bbob_arena.driver.store import FORMAT
from bbob_arena.postprocess import logs
from support import arena, rows

STORES = Path(__file__).parent / "stores"


def test_the_present_format_has_its_sample():
    assert (STORES / f"format-{FORMAT}.sqlite").is_file()


def test_format_1_opens_whole(tmp_path):
    shutil.copy(STORES / "format-1.sqlite", tmp_path / "store.sqlite")
    arena("report", tmp_path, "--summary-only")
    assert [
        (r["solver"], r["instance"], r["evaluations"], r["status"]) for r in rows(tmp_path)
    ] == [
        ("origin", "1", "3", "stopped"),
        ("origin", "2", "0", "failed"),
    ]
    first, second = logs.read(tmp_path / "data/origin")[1, 2]
    assert (first.evaluations, first.final_error) == (3, 1.40209408)  # f1 at the origin
    assert second.evaluations == 20
    results = bbob_arena.load(tmp_path)
    assert "ZeroDivisionError" in results.failed[0].error
    assert results.runs[0]["versions"]["coco-experiment"] == "2.8.2"
