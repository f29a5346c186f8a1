"""What a check concludes."""

from dataclasses import dataclass
from typing import Literal

# fail: trials would be lost or not repeatable. warn: results may mislead. note: worth knowing.
Verdict = Literal["ok", "note", "warn", "fail", "skipped"]


@dataclass(frozen=True)
class Finding:
    verdict: Verdict
    explanation: str
    traceback: str = ""
