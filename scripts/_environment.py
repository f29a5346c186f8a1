"""Finding a Python that has bbob-arena, or making one in the checkout's .venv.

This runs before anything is installed, so it uses the standard library only, and syntax that an
old Python can read far enough to say that it is too old.
"""

from __future__ import annotations

import os
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import NoReturn

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
RECEIPT = VENV / "bbob-arena-installed"  # written last, so an interrupted set-up leaves none
OLDEST = (3, 11)
PACKAGE = ("bbob_arena", "cocoex")
TEST_TOOLS = ("pytest", "hypothesis", "xdist")


def run_module(module: str, arguments: list[str], extras: str = "") -> NoReturn:
    """Become `python -m module arguments`, in an environment that has the package."""
    if sys.version_info < OLDEST:
        sys.exit(f"bbob-arena needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    try:
        needed = PACKAGE + TEST_TOOLS if extras else PACKAGE
        python = sys.executable if _importable(needed) else _own_python(extras)
    except KeyboardInterrupt:
        print("Interrupted. The same command takes the set-up up again.", file=sys.stderr)
        sys.exit(130)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Setting up {VENV} failed: {error}\nThe same command tries again.")
    # -P: the user's own random.py, in the working directory, must not shadow Python's.
    command = [python, "-P", "-m", module, *arguments]
    if os.name == "nt":
        signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C reaches both, and is the child's
        sys.exit(subprocess.call(command))
    os.execv(python, command)


def _importable(modules: tuple[str, ...]) -> bool:
    return all(find_spec(name) for name in modules)


def _own_python(extras: str) -> str:
    # The receipt names the checkout too, since an editable install does not survive a move.
    state = f"{ROOT}\n{(ROOT / 'pyproject.toml').read_text(encoding='utf-8')}"
    with _alone():
        receipt = RECEIPT.read_text(encoding="utf-8") if RECEIPT.exists() else ""
        if PYTHON.exists() and receipt in (state + extras, state + "[dev]"):
            return str(PYTHON)
        sound = bool(receipt) and PYTHON.exists()
        print(_news(sound, up_to_date=receipt == state), file=sys.stderr)
        _install(extras, sound)
        RECEIPT.write_text(state + extras, encoding="utf-8")
    return str(PYTHON)


def _news(sound: bool, up_to_date: bool) -> str:
    """Why the user has to wait for an installation."""
    if sound:
        return f"Adding the test tools to {VENV}." if up_to_date else f"Updating {VENV}."
    if _importable(PACKAGE):
        return f"This Python lacks the test tools. Setting up {VENV} with them."
    return f"bbob-arena is not installed in this Python. Setting up {VENV}."


def _install(extras: str, sound: bool) -> None:
    unfinished = VENV / "bbob-arena-installing"
    # A killed pip can leave half a package that passes for a whole one, so start afresh after
    # that. An environment that the user made is added to, and never cleared.
    works = PYTHON.exists() and (sound or _quietly(PYTHON, "-m", "pip", "--version"))
    RECEIPT.unlink(missing_ok=True)
    if unfinished.exists() or not works:
        subprocess.run([sys.executable, "-m", "venv", "--clear", str(VENV)], check=True)
        unfinished.touch()
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "--editable", f".{extras}"], cwd=ROOT, stdout=sys.stderr, check=True)
    unfinished.unlink(missing_ok=True)


def _quietly(*command: str | Path) -> bool:
    return subprocess.run(command, capture_output=True).returncode == 0


@contextmanager
def _alone() -> Iterator[None]:
    """Let one process set up at a time: the tasks of a job array all start at once."""
    with (ROOT / ".venv.lock").open("a") as lock:
        if sys.platform != "win32":
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX)
        yield
