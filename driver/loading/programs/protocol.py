"""The lines that a program reads and writes."""

from collections.abc import Iterable, Mapping

import numpy as np
from msgspec import DecodeError
from msgspec.json import Decoder

from ....suites import Problem
from ....suites.objective import Array
from ....suites.recording import BadRecord

# With 17 digits, even a reader that rounds twice, as R's does, finds the same double.
NUMBER = b"%.17g"
ONE_VALUE = NUMBER + b"\n"
COMMA = ord(",")  # a byte is found faster than a string of one
BLANK = b"\n", b"\r\n"
REQUESTS = {b"@%c%c" % (kind, space) for kind in b"fg" for space in b" \t\r\n"}  # how they begin
NOTE = b"@note "  # begins a line that the user needs once, and not from every trial
RECORD = b"@record "  # begins a line with a name and a number

_from_json = Decoder(list[float]).decode


class ProgramError(Exception):
    """A program broke the protocol, or did not end well."""


def header(problem: Problem, budget: int, seed: int, options: Mapping[str, object]) -> bytes:
    lines = [
        f"dimension {problem.dimension}",
        f"budget {budget}",
        f"seed {seed}",
        f"lower {_reals(problem.lower_bounds)}",
        f"upper {_reals(problem.upper_bounds)}",
        f"initial {_reals(problem.initial_solution)}",
        f"integrality {' '.join(str(int(whole)) for whole in problem.integrality)}",
        f"objectives {problem.number_of_objectives}",
        f"constraints {problem.number_of_constraints}",
    ]
    for name, value in options.items():
        text = value if isinstance(value, str) else str(value).lower()
        if "\n" in text or "\r" in text:
            raise ProgramError(f"the option {name} holds a line break, so no program can read it.")
        lines.append(f"option {name} {text}")
    return "\n".join([*lines, "", ""]).encode(errors="surrogateescape")


def _reals(values: Iterable[float]) -> str:
    return " ".join(f"{x:.1f}" if x.is_integer() else (NUMBER % x).decode() for x in values)


def answer(problem: Problem, request: bytes) -> bytes:
    given, dimension = numbers(request[3:]), problem.dimension
    count = len(given)
    if count % dimension or not count:
        raise ProgramError(
            f"the program sent {count:,} number{'s' * (count != 1)} after "
            f"{request[:2].decode()}, where it takes {dimension} for each point."
        )
    x: Array = np.fromiter(given, float, count)
    if count > dimension:
        x = x.reshape(-1, dimension)
    values = problem(x) if request.startswith(b"@f") else problem.constraint(x)
    if type(values) is float:
        return ONE_VALUE % values
    flat = () if values is None else tuple(np.ravel(values).tolist())
    return b" ".join([NUMBER] * len(flat)) % flat + b"\n"


def record(problem: Problem, line: bytes) -> None:
    """The name may hold spaces, since the number is the line's last word."""
    words = line.removeprefix(RECORD).strip().rsplit(maxsplit=1)
    if len(words) < 2:
        raise ProgramError("the program sent @record without both a name and a number.")
    try:
        problem.record(words[0].decode(errors="replace"), _number(words[1]))
    except BadRecord as error:
        raise ProgramError(f"{error}.") from None


def numbers(text: bytes) -> list[float]:
    """As `float` reads them. A reader of JSON is several times as fast, and takes most lines."""
    if COMMA not in text:
        try:
            read = _from_json(b"[%b]" % text.strip().replace(b" ", b","))
            if all(read) or b"-0" not in text.split():  # JSON's -0 is an integer, and has no sign
                return read
        except DecodeError:
            pass
    return [_number(word) for word in text.split()]


def _number(word: bytes) -> float:
    try:
        return float(word)
    except ValueError:
        shown = word[:40].decode(errors="replace")
        hint = " Write a decimal point, and spaces between numbers." * (b"," in word)
        raise ProgramError(f"the program sent {shown!r}, which is not a number.{hint}") from None
