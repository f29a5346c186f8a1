"""An argument of --compare: DATA, and then any number of ,label=NAME or ,label=OLD:NEW."""

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple
from unicodedata import normalize

from ...driver.loading import naming
from ...suites.errors import InputError, unknown

if TYPE_CHECKING:  # a run without --compare does not wait for the readers
    from .solver import SolverData

OPTION = re.compile(r", *label *=")


class Request(NamedTuple):
    data: str
    labels: tuple[str, ...] = ()  # each is NAME or OLD:NEW. No new name has a colon.

    def __str__(self) -> str:
        return ",label=".join([self.data, *self.labels])


def parse_request(text: str) -> Request:
    """DATA is the longest start that is a file or a folder, whatever its name holds."""
    ends = [*(option.start() for option in OPTION.finditer(text)), len(text)]
    real = (n for n in reversed(ends) if os.path.exists(os.path.expanduser(text[:n])))  # noqa: PTH110, PTH111 (never raise)
    end = next(real, ends[0])
    return Request(text[:end], tuple(label.strip() for label in OPTION.split(text[end:])[1:]))


def merge_requests(requests: Iterable[Request]) -> list[Request]:
    """One for each source. Of two names for one rival, the later holds."""
    sources: dict[str, dict[str, str]] = {}
    for data, labels in requests:
        sources.setdefault(data, {}).update({label.rpartition(":")[0]: label for label in labels})
    return [Request(data, tuple(labels.values())) for data, labels in sources.items()]


def rename_rivals(rivals: "Sequence[SolverData]", request: Request) -> "list[SolverData]":
    """A baseline that is given a name is a rival like any other."""
    renamed = list(rivals)
    for label in request.labels:
        old, _, new = label.rpartition(":")
        place = _place_of(old.strip(), rivals, request.data)
        rival = rivals[place].relabel(naming.checked(new, "Choose another."))
        renamed[place] = replace(rival, baseline=False)
    return renamed


def _place_of(label: str, rivals: "Sequence[SolverData]", data: str) -> int:
    """Without a label, that of the only rival. An output folder's baseline does not count."""
    labels = [normalize("NFC", rival.label) for rival in rivals]
    if label:
        if normalize("NFC", label) not in labels:
            raise InputError(f"cannot compare with {data}: {unknown('label', label, labels)}")
        return labels.index(normalize("NFC", label))
    first, *others = [i for i, rival in enumerate(rivals) if not rival.baseline] or [0]
    if others:
        raise InputError(
            f"{data} holds several rivals: {', '.join(labels)}. Say which to rename, as in "
            f"label={labels[first]}:NAME."
        )
    return first
