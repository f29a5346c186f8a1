"""The error for bad input, which every layer raises and the command line prints."""

from collections.abc import Iterable
from difflib import get_close_matches
from importlib.util import find_spec

MOST_LISTED = 40  # names in a message


class InputError(ValueError):
    """Something that the user gave cannot be used. The message names it and the remedy."""


def unknown(kind: str, name: str, valid: Iterable[str], listing: str = "") -> InputError:
    """The error for a name that is none of `valid`, which the command `listing` would print."""
    names = list(valid)
    spelt = {each.lower(): each for each in names}
    nearest = get_close_matches(name.lower(), spelt, n=1, cutoff=0.5)
    hint = f" Did you mean {spelt[nearest[0]]!r}?" if nearest else ""
    if listing and len(names) > MOST_LISTED:
        return InputError(f"unknown {kind} {name!r}.{hint} `{listing}` shows all {len(names)}.")
    return InputError(f"unknown {kind} {name!r}.{hint} Valid: {', '.join(names) or 'none'}.")


def require_package(subject: str, module: str, extra: str, package: str = "") -> None:
    """Refuse what needs a module that is not installed. `package` is pip's name for it."""
    if not find_spec(module):
        raise InputError(
            f"{subject} needs the package {package or module}, which the extra {extra} brings: "
            f"run pip install '.[{extra}]' in the checkout, or pip install {package or module}."
        )
