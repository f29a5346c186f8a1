"""The two scripts that a fresh clone starts with."""

import runpy
import shutil
import subprocess
import sys

import pytest

from support import ROOT


def test_the_script_uses_an_installed_package_and_installs_nothing(tmp_path):
    script = shutil.copytree(ROOT / "scripts", tmp_path / "scripts") / "run_bbob.py"
    (tmp_path / "random.py").write_text("raise SystemExit('the working directory came first')")
    arguments = ["--solver", "EAMD", "--dimensions", "2", "--functions", "1", "--budget", "9"]
    subprocess.run([sys.executable, script, *arguments, "--no-report"], cwd=tmp_path, check=True)
    assert (tmp_path / "results/bbob/trials.csv").exists()
    assert not (tmp_path / ".venv").exists()


@pytest.mark.parametrize(
    ("sound", "up_to_date", "start"),
    [
        (True, True, "Adding the test tools"),
        (True, False, "Updating"),
        (False, False, "This Python lacks the test tools"),
    ],
)
def test_the_set_up_does_not_call_an_installed_package_missing(sound, up_to_date, start):
    news = runpy.run_path(str(ROOT / "scripts/_environment.py"))["_news"]
    assert news(sound, up_to_date).startswith(start)


AS_ON_WINDOWS = """
import _environment, signal, subprocess, types
_environment.os = types.SimpleNamespace(name="nt")
signal.signal(signal.SIGINT, signal.default_int_handler)
subprocess.call = lambda command: signal.raise_signal(signal.SIGINT) or 7
_environment.run_module("bbob_arena", [])
"""


def test_where_the_script_must_wait_for_the_command_it_leaves_ctrl_c_to_it():
    done = subprocess.run([sys.executable, "-c", AS_ON_WINDOWS], cwd=ROOT / "scripts")
    assert done.returncode == 7
