"""Where, when and with what a run was made."""

import platform
import re
import subprocess
from contextlib import suppress
from dataclasses import asdict
from datetime import UTC, datetime
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

from .code import Shipped
from .plan import Plan
from .sources import PACKAGE

PACKAGES = ("bbob-arena", "coco-experiment", "cocopp", "numpy", "scipy", "cma", "joblib")


def provenance(plan: Plan, command: str, workers: str) -> dict[str, Any]:
    versions = {"python": platform.python_version()}
    for package in PACKAGES:
        with suppress(PackageNotFoundError):
            versions[package] = version(package)
    folders = {"working directory": Path.cwd()}
    if (PACKAGE / ".git").exists():
        folders["bbob-arena"] = PACKAGE
    for label, entrant in plan.entrants.items():
        if isinstance(entrant.code, Shipped):
            folders[label] = Path(entrant.code.root)
    commits = {folder: _commit(folder) for folder in set(folders.values())}
    return {
        "started": datetime.now(UTC).isoformat(timespec="seconds"),
        "command": command,
        "workers": workers,
        "timeout": plan.timeout,
        "solvers": {e.label: {"spec": e.spec, **asdict(e.setup)} for e in plan.entries},
        "versions": versions,
        "git": {name: commits[folder] for name, folder in folders.items() if commits[folder]},
        "cpu": _cpu(),
        "platform": f"{platform.system()} {platform.release()} {platform.machine()}",
    }


def _commit(folder: Path) -> str:
    command = ["git", "describe", "--always", "--abbrev=40", "--exclude=*", "--dirty"]
    try:
        return (
            subprocess.run(command, cwd=folder, capture_output=True, timeout=5)
            .stdout.decode()
            .strip()
        )
    except (OSError, subprocess.TimeoutExpired):
        return ""


def _cpu() -> str:
    with suppress(OSError):
        if match := re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text()):
            return match[1]
    return platform.processor() or platform.machine()
