"""Commands that we print, for the user to paste into a terminal."""

import re
import shlex
import sys


def pasteable(*words: str) -> str:
    return " ".join(map(_for_windows, words)) if sys.platform == "win32" else shlex.join(words)


def _for_windows(word: str) -> str:
    """cmd knows no single quotes. A backslash is doubled only before a double one."""
    if re.fullmatch(r"[\w+=:,./\\-]+", word):
        return word
    inner = re.sub(r'(\\+)(?="|\Z)', r"\1\1", word).replace('"', r"\"")
    return f'"{inner}"'
