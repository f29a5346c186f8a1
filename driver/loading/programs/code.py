"""A program as data for any worker, and as an `fmin`."""

import hashlib
import os
import re
import tempfile
from dataclasses import dataclass, field
from functools import cache
from os.path import isfile
from pathlib import Path

import numpy as np

from ....suites import Problem
from ....suites.coco.single import SCRATCH
from ....suites.errors import InputError
from ..code import Code
from ..identity.sources import of_module, short_hash
from .files import files_of
from .languages import Language, environment, language_of, require_no_arguments, why_not
from .launch import Launch
from .protocol import header

# A client counts as its first version, so that a program with a copy of it keeps its key. Each
# version that is released has a row, from its hash to the first one's.
FIRST_CLIENTS = {
    # bbob_arena.m
    "0862abd91cd25892d6c1d882c9f174c64050e3ddb9ec4d8650c327e56f14fb06": (
        "f968b8ccd817422d090837bc7efaf8a2854cde7f6962903d007e9ffd098417eb"
    ),
    "56e7e784c141163db3c11e9ad5beae15110b47e9ddb78e9517490ca6d0284e25": (
        "f968b8ccd817422d090837bc7efaf8a2854cde7f6962903d007e9ffd098417eb"
    ),
    # bbob_arena.R
    "92ce5788e939674a7d8a7636a778a4295a293ccc70aa447add68a00e15021a47": (
        "49227bfddec216479014868de00e2daad63e72719035c7ceae5098ca980e65a9"
    ),
    "64b31a5859fd0bd814a3bb6ebdd6950554e73a3ca48c48f67fdebe74ec120039": (
        "49227bfddec216479014868de00e2daad63e72719035c7ceae5098ca980e65a9"
    ),
}


@dataclass(frozen=True)
class Program(Code):
    """It runs where it lies while its files are unchanged, and else from this copy of them.

    Its `module` is its file's name, and its `attribute` the kind of program.
    """

    language: Language = field(kw_only=True)
    folder: Path = field(kw_only=True, compare=False)
    files: dict[str, bytes] = field(kw_only=True, repr=False, compare=False)

    def load(self) -> "Program":
        return self

    def __call__(
        self, problem: Problem, budget: int, /, *, rng: np.random.Generator, **options: object
    ) -> None:
        file = (self.folder if self._is_in_place() else _copied(self)) / self.module
        seed = int(rng.integers(1, 2**31))  # which every language's generator takes
        opening = header(problem, budget, seed, options)
        Launch(self.language.command(file), environment(file)).serve(problem, opening)

    def _is_in_place(self) -> bool:
        try:
            return all((self.folder / n).read_bytes() == held for n, held in self.files.items())
        except OSError:
            return False


@cache
def _copied(program: Program) -> Path:
    folder = Path(tempfile.mkdtemp(prefix="program-", dir=os.environ.get(SCRATCH)))
    for name, content in program.files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
        (folder / name).chmod(0o700)
    return folder


def from_program(path: str) -> Program | None:
    """None if the name is not a program's, and may yet be a module's or a misspelt solver's."""
    file = Path(os.path.expanduser(path)).absolute()  # noqa: PTH111 (never raises)
    if not isfile(file):  # noqa: PTH113 (never raises)
        script = re.fullmatch(r"([^.]+)\.(m|R|jl|exe|bat|cmd)", path)
        if re.search(r"[/\\]", path) or (script and not of_module(script[1])):
            raise InputError(f"there is no file {path!r}.")
        return None
    if not (language := language_of(file)):
        if file.suffix or file.name != path:
            raise InputError(why_not(path))
        return None
    file = file.resolve()
    language.command(file)  # which needs its interpreter
    try:
        files = files_of(file, language)
    except OSError as error:
        raise InputError(f"cannot read {path!r}: {error.strerror}.") from None
    if file.suffix == ".m":
        require_no_arguments(file, files[file.name])
    hashes = [(name, _hash(content)) for name, content in files.items()]
    digest = short_hash((file.name, hashes))
    return Program(
        digest, file.name, language.kind, True, language=language, folder=file.parent, files=files
    )


def _hash(content: bytes) -> str:
    """That of a text is the same whatever its line ends."""
    text = b"\0" not in content
    own = hashlib.sha256(content.replace(b"\r\n", b"\n") if text else content).hexdigest()
    return FIRST_CLIENTS.get(own, own)
