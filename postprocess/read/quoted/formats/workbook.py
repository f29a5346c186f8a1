"""A workbook of Excel or LibreOffice: each sheet that is shown, with the values that were saved."""

import json
import subprocess
import sys
from pathlib import Path

from ...archives import ZIP
from ...limits import MIB, MOST_CELLS, MOST_FILE_BYTES, MOST_WORKBOOK_BYTES
from .grid import FileRow, Grids, Unclear

SIGNATURES = ZIP, b"\xd0\xcf\x11\xe0"  # the latter is of .xls, and of a workbook with a password
MEMORY, SECONDS = 768 * MIB, 8  # for the process that reads it; the seconds are the processor's
PATIENCE = 120  # seconds by the clock, for a system that has no such limits


def is_workbook(data: bytes) -> bool:
    return data.startswith(SIGNATURES)


def read(data: bytes, grids: Grids) -> None:
    """calamine lays out every cell between a sheet's corners, and aborts if memory runs out.

    So it runs in a process of its own, which `sheets.py` is.
    """
    limits = {"memory": MEMORY, "seconds": SECONDS, "unpacked": MOST_WORKBOOK_BYTES}
    limits |= {"cells": MOST_CELLS, "characters": MOST_FILE_BYTES}
    script = Path(__file__).with_name("sheets.py")
    command = [sys.executable, "-P", str(script), json.dumps(limits), *map(str, sys.path)]
    try:
        child = subprocess.run(command, input=data, capture_output=True, timeout=PATIENCE)
        answer = json.loads(child.stdout.splitlines()[-1]) if not child.returncode else None
    except subprocess.TimeoutExpired:
        answer = None
    if answer is None:
        raise Unclear(
            f"the workbook is damaged, or needs more than {MEMORY // MIB} MiB or {SECONDS} s, "
            "which are the limits. A stray cell far from the table can cause that. Copy the table "
            "into a new workbook."
        )
    if answer["refusal"]:
        raise Unclear(answer["refusal"])
    for name, first, rows in answer["sheets"]:
        grids.add((FileRow(*row) for row in enumerate(rows, first)), name=name)
    for what in answer["passed_over"]:
        grids.pass_over(what)
