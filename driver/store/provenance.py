"""Where, when and with what a run was made."""

import platform
import re
import subprocess
import sys
from contextlib import suppress
from datetime import datetime
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

from ..errors import DRIVER
from ..files import pasteable
from ..loading.code import Shipped
from ..plan import Plan

PACKAGES = ("bbob-arena", "coco-experiment", "cocopp", "numpy", "scipy", "cma", "joblib", "numba")


def provenance(plan: Plan, workers: str, started: datetime) -> dict[str, Any]:
    versions = {"python": platform.python_version()}
    for package in PACKAGES:
        with suppress(PackageNotFoundError):
            versions[package] = version(package)
    folders = {"working directory": Path.cwd()}
    if (DRIVER.parent / ".git").exists():
        folders["bbob-arena"] = DRIVER.parent
    for label, solver in plan.solvers.items():
        if isinstance(solver.code, Shipped):
            folders[label] = solver.code.sources.root
    commits = {folder: _commit(folder) for folder in set(folders.values())}
    return {
        "started": started.isoformat(timespec="seconds"),
        "command": _command(),
        "workers": workers,
        "timeout": plan.timeout,
        "solvers": {label.name: {"spec": label.spec, **label.settings} for label in plan.labels},
        "versions": versions,
        "git": {name: commits[folder] for name, folder in folders.items() if commits[folder]},
        **machine(),
    }


def machine() -> dict[str, str]:
    system = f"{platform.system()} {platform.release()} {platform.machine()}"
    return {"cpu": _cpu(), "platform": system}


def _command() -> str:
    program = Path(sys.argv[0]) if sys.argv else Path()
    if program.stem == "bbob-arena" or program.name == "__main__.py":
        return pasteable("bbob-arena", *sys.argv[1:])
    return pasteable("python", *sys.argv)


def _commit(folder: Path) -> str:
    command = ["git", "describe", "--always", "--abbrev=40", "--exclude=*", "--dirty"]
    with suppress(OSError, subprocess.TimeoutExpired):
        done = subprocess.run(command, cwd=folder, capture_output=True, timeout=5)
        return done.stdout.decode().strip()
    return ""


def _cpu() -> str:
    with suppress(OSError):
        if match := re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text()):
            return match[1]
    return platform.processor() or platform.machine()
