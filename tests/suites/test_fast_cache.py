"""How the kernel is compiled and kept, and what happens without Numba."""

import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor

import cocoex
import numpy as np
import pytest

from bbob_arena.suites import fast
from bbob_arena.suites.coco.estimated import FastProblem
from bbob_arena.suites.fast import cache, compiler

needs_numba = pytest.mark.skipif(bool(fast.unavailable()), reason="Numba is not installed")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty cache, and an empty temporary folder beside it."""
    (tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "home"))
    return tmp_path / "home" / "bbob-arena"


@pytest.fixture
def fresh_kernel():
    compiler._kernel.cache_clear()
    yield
    compiler._kernel.cache_clear()


def python(code, **environment):
    command = [sys.executable, "-W", "error", "-c", code]
    return subprocess.check_output(command, env=os.environ | environment, text=True).split()


def is_cocoex_alone():
    points = np.random.default_rng(1).uniform(-5, 5, (300, 10))
    exact = cocoex.BareProblem("bbob", 16, 10, 1)(points)
    return np.array_equal(FastProblem(16, 10, 1).many(points), exact)


def test_of_many_who_ask_at_once_one_compiles(folder):
    made = []

    def make():
        made.append(time.sleep(0.1))
        return b"code"

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(cache.cached, ["key"] * 4, [make] * 4)) == {b"code"}
    assert len(made) == 1


@pytest.mark.parametrize(
    "damage", [lambda b: b"", lambda b: b[:-1], lambda b: b[:-1] + b"?", lambda b: bytes(len(b))]
)
def test_a_damaged_file_is_made_again(folder, damage):
    cache.cached("key", lambda: b"first")
    (folder / "key").write_bytes(damage((folder / "key").read_bytes()))
    assert cache.cached("key", lambda: b"second") == b"second"
    assert cache.cached("key", lambda: b"third") == b"second"


def test_a_file_under_anothers_name_is_not_taken(folder):
    cache.cached("one", lambda: b"first")
    (folder / "one").rename(folder / "other")
    assert cache.cached("other", lambda: b"second") == b"second"


def test_the_products_cache_folder_comes_after_numbas(folder, tmp_path, monkeypatch):
    monkeypatch.setenv("BBOB_ARENA_CACHE", str(tmp_path / "ours"))
    assert next(cache.folders()) == folder
    monkeypatch.delenv("NUMBA_CACHE_DIR")
    cache.cached("key", lambda: b"code")
    assert (tmp_path / "ours" / "key").is_file()


def test_a_home_that_cannot_be_written_leaves_the_temporary_folder(folder):
    folder.parent.touch()  # permissions would not stop root
    assert cache.cached("key", lambda: b"first") == b"first"
    assert cache.cached("key", lambda: b"second") == (b"second" if os.name == "nt" else b"first")


@pytest.mark.skipif(not hasattr(os, "getuid"), reason="needs POSIX permissions")
def test_a_temporary_folder_that_others_can_write_is_not_used(folder):
    folder.parent.touch()
    cache.cached("key", lambda: b"first")
    list(cache.folders())[-1].chmod(0o777)
    assert cache.cached("key", lambda: b"second") == b"second"


@pytest.mark.skipif(not hasattr(os, "getuid"), reason="needs POSIX permissions")
@pytest.mark.parametrize("variable", ["NUMBA_CACHE_DIR", "BBOB_ARENA_CACHE"])
@pytest.mark.parametrize(("part", "mode"), [("", 0o777), ("", 0o770), ("key", 0o666)])
def test_code_that_others_can_write_is_not_run(folder, monkeypatch, variable, part, mode):
    monkeypatch.delenv("NUMBA_CACHE_DIR")
    monkeypatch.setenv(variable, str(folder.parent if "NUMBA" in variable else folder))
    cache.cached("key", lambda: b"first")
    (folder / part).chmod(mode)
    assert cache.cached("key", lambda: b"second") == b"second"
    assert cache.cached("key", lambda: b"third") == b"second"


@pytest.mark.skipif(not hasattr(os, "getuid"), reason="needs POSIX permissions")
def test_code_of_another_owner_is_not_run(folder, monkeypatch):
    cache.cached("key", lambda: b"first")
    monkeypatch.setattr(os, "getuid", lambda: folder.stat().st_uid + 1)
    assert cache.cached("key", lambda: b"second") == b"second"


@needs_numba
def test_the_key_follows_the_text_of_each_source_and_not_its_place(tmp_path, monkeypatch):
    key = compiler._key()
    copies = [tmp_path / source.name for source in compiler.SOURCES]
    for copy, source in zip(copies, compiler.SOURCES, strict=True):
        copy.write_bytes(source.read_bytes())
    monkeypatch.setattr(compiler, "SOURCES", copies)
    keys = [compiler._key()]
    for copy in copies:
        copy.write_bytes(copy.read_bytes() + b"\n")
        keys.append(compiler._key())
    assert keys[0] == key
    assert len(set(keys)) == len(keys)


def test_the_sources_are_all_that_the_kernel_imports():
    names = {source.stem for source in compiler.SOURCES}
    for source in compiler.SOURCES:
        for words in map(str.split, source.read_text("utf-8").splitlines()):
            if words[:1] == ["from"] and words[1].startswith("."):
                assert (words[1][1:] or words[3]) in names


@needs_numba
def test_another_processor_gets_code_of_its_own_beside_ours(folder):
    """A whole compilation, for the plainest processor, with a user's setting that would stop it."""
    code = """
import sys, numpy as np, cocoex
from bbob_arena.suites import fast
from bbob_arena.suites.coco.estimated import FastProblem
points = np.random.default_rng(1).uniform(-5, 5, (301, 10))
for function in range(1, 25):
    values = FastProblem(function, 10, 1).many(points)
    exact = cocoex.BareProblem("bbob", function, 10, 1)(points)
    np.testing.assert_allclose(values, exact, rtol=1e-9, atol=1e-9)
print(fast.compiler._key(), fast.compiler.kernel().lanes, "numba" in sys.modules)
"""
    key, lanes, imported = python(code, NUMBA_CPU_NAME="generic", NUMBA_DISABLE_JIT="1")
    assert (lanes, imported) == ("8", "False")
    assert key != compiler._key()
    assert (folder / key).is_file()


def test_single_points_load_no_compiler():
    code = """
import sys, numpy as np, bbob_arena.cli
from bbob_arena.suites import fast
from bbob_arena.suites.coco.estimated import FastProblem
objective = FastProblem(10, 40, 1)
for x in np.random.default_rng(1).uniform(-5, 5, (500, 40)):
    objective.one(x), objective.many(x[None])
print(fast.unavailable() and "", max(fast.waited()), *{"numba", "llvmlite"} & set(sys.modules))
"""
    assert python(code)[-1] == "0.0"


@pytest.mark.filterwarnings("error")
def test_without_numba_cocoex_computes_all(monkeypatch, fresh_kernel):
    monkeypatch.setitem(sys.modules, "numba", None)
    assert "Numba, which is not installed" in fast.unavailable()
    assert is_cocoex_alone()


@needs_numba
@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("raise ImportError('Numba needs an older NumPy')", "Numba needs an older NumPy"),
        ("import os; os._exit(7)", "status 7"),
    ],
)
def test_a_broken_numba_warns_once(tmp_path, folder, monkeypatch, fresh_kernel, source, cause):
    (tmp_path / "numba").mkdir()
    (tmp_path / "numba" / "__init__.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "numba", raising=False)
    with pytest.warns(RuntimeWarning, match=f"{cause}.*minionpy computes every value") as warned:
        assert is_cocoex_alone()
        assert is_cocoex_alone()
    assert len(warned) == 1
