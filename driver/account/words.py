"""Lists as a sentence words them."""

from collections.abc import Iterable


def series(words: Iterable[str]) -> str:
    """Such as "a, b and c". Semicolons part those that hold commas, as labels with options do."""
    listed = list(words)
    if listed[2:] and any("," in word for word in listed):
        return f"{'; '.join(listed[:-1])}; and {listed[-1]}"
    return " and ".join(filter(None, [", ".join(listed[:-1]), *listed[-1:]]))
