import atexit
import os
import shutil
import subprocess
import sys
import tempfile
from importlib import metadata
from pathlib import Path

from platformdirs import user_cache_dir

# Before NumPy loads: test processes run side by side, and so do the workers that they start.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# The engine's kernel is kept between runs. No test uses the rest of the user's cache, or reaches
# COCO's site.
os.environ.setdefault("NUMBA_CACHE_DIR", user_cache_dir())
os.environ["BBOB_ARENA_TABLES"] = "file:///nonexistent"
if "PYTEST_XDIST_WORKER" not in os.environ:
    os.environ["BBOB_ARENA_CACHE"] = tempfile.mkdtemp(prefix="bbob-arena-tests-")
    atexit.register(shutil.rmtree, os.environ["BBOB_ARENA_CACHE"], ignore_errors=True)

import jinja2
import joblib
import pytest
from hypothesis import settings

from support import WINDOWS, WINE, without_workers

if WINE:  # which lacks this function, and would end the process. shutil can do without.
    vars(sys.modules["_winapi"]).pop("CopyFile2", None)

settings.register_profile("quick", derandomize=True, max_examples=30, deadline=None, database=None)
settings.load_profile("quick")


@pytest.fixture(scope="session", autouse=True)
def compile_each_template_once():
    """Compiling its templates is half the time of a small report, and the tests make hundreds."""
    compile, compiled = jinja2.Environment.compile, {}

    def once(environment, *arguments, **options):
        if (key := (*arguments, *options.items())) not in compiled:
            compiled[key] = compile(environment, *arguments, **options)
        return compiled[key]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(jinja2.Environment, "compile", once)
        yield


@pytest.fixture(scope="session", autouse=True)
def list_the_installed_modules_once():
    """That is half the time of a small bundle. They are listed anew when a test adds a package."""
    listing, listed = metadata.packages_distributions, {}

    def once():
        packages = (info for place in sys.path for info in Path(place).absolute().glob("*-info"))
        if (key := tuple((info, info.stat().st_mtime_ns) for info in packages)) not in listed:
            listed[key] = listing()
        return listed[key]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(metadata, "packages_distributions", once)
        yield


@pytest.fixture(scope="module")
def no_workers():
    """`without_workers` for a whole file, and for the runs that its tests share."""
    with without_workers():
        yield


@pytest.fixture(scope="session")
def large_products():
    """OpenBLAS 0.3.34 crashes in them on some AMD processors, if it is held to an older kernel."""
    product = "import numpy as np; np.eye(640) @ np.ones((640, 640))"
    if WINDOWS and subprocess.run([sys.executable, "-c", product], capture_output=True).returncode:
        pytest.skip("NumPy alone crashes here in a product of large matrices")


@pytest.hookimpl(wrapper=True)
def pytest_cmdline_main(config):
    """Spread a run of the whole suite over all usable cores, where pytest-xdist is installed."""
    unset = getattr(config.option, "numprocesses", 0) is None and not config.option.usepdb
    if unset and not config.option.file_or_dir and not hasattr(config, "workerinput"):
        config.option.numprocesses = joblib.cpu_count()
        config.option.dist = "loadfile"  # a file's tests share their runs
    return (yield)
