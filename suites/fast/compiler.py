"""The kernel, ready to call: read from the cache, or else compiled by a child process.

So a worker never imports Numba, which would cost it half a second and 100 MB, and a Numba that
crashes takes no trial with it. Loading needs only llvmlite, on which Numba is built.
"""

import ctypes
import os
import subprocess
import sys
import threading
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from hashlib import sha256
from importlib.util import find_spec
from pathlib import Path
from time import perf_counter, process_time
from typing import Any

from .cache import cached

SOURCES = [
    Path(__file__).with_name(f"{name}.py")
    for name in (
        *("addresses", "elementary", "entry", "kernel", "lanes"),
        *("operations", "point", "processor", "state"),
    )
]
COMPILE = (
    "import sys; sys.path[:] = sys.argv[1:]; "
    f"from {__package__}.kernel import machine_code; print(); print(machine_code().hex())"
)
PATIENCE = 600  # seconds for a compilation
WITH_KEYWORDS = 3  # METH_VARARGS | METH_KEYWORDS
CONSEQUENCE = "so cocoex or minionpy computes every value. That is as valid, but takes longer."

_lock = threading.Lock()
_waited = [0.0, 0.0]


class _Builtin(ctypes.Structure):
    """Python's `PyMethodDef`. A call gives the function, bound to an object that must hold this."""

    _fields_ = (
        ("name", ctypes.c_char_p),
        ("address", ctypes.c_void_p),
        ("flags", ctypes.c_int),
        ("doc", ctypes.c_char_p),
    )

    def __call__(self, owner: object) -> Callable[..., Any]:
        return _new_function()(ctypes.addressof(self), owner, None)


@cache
def _new_function() -> Callable[..., Any]:
    kind = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.py_object, ctypes.c_void_p)
    return kind(("PyCFunction_NewEx", ctypes.pythonapi))


@dataclass(frozen=True)
class Kernel:
    evaluate: Callable[..., float]  # `kernel.evaluate`
    call: _Builtin  # `entry.call`
    judge: _Builtin  # `entry.judge`
    lanes: int
    owner: object  # of the memory that the code is in


def unavailable() -> str | None:
    """What to tell the user if Numba is not installed."""
    if _numba_folder():
        return None
    return f"The fast engine needs Numba, which is not installed, {CONSEQUENCE}"


def prepare() -> None:
    """Load the kernel now, rather than within the first trial that needs it."""
    kernel()


def waited() -> tuple[float, float]:
    """The wall and CPU time that this process spent on getting the kernel, which is no solver's."""
    return _waited[0], _waited[1]


def kernel() -> Kernel | None:
    """None if Numba is not installed, or fails. A failure gives one warning."""
    with _lock:
        wall, cpu = perf_counter(), process_time()
        try:
            return _kernel()
        finally:
            _waited[0] += perf_counter() - wall
            _waited[1] += process_time() - cpu


@cache
def _kernel() -> Kernel | None:
    if unavailable():
        return None
    try:
        key = _key()
        return _load(cached(key, lambda: _compile(key)))
    except Exception as error:  # a broken installation can raise anything
        message = f"The fast engine could not be compiled ({error}), {CONSEQUENCE}"
        warnings.warn(message, RuntimeWarning, stacklevel=1)
        return None


def _numba_folder() -> Path | None:
    try:
        spec = find_spec("numba")
    except (ImportError, ValueError):
        return None
    return Path(spec.origin).parent if spec and spec.origin else None


def _key() -> str:
    """All that decides the machine code, by content: no path and no date."""
    import llvmlite

    from .processor import processor

    numba_version = (_numba_folder() or Path()).glob("_version.py")
    texts = [file.read_bytes() for file in (*SOURCES, *numba_version)]
    facts = texts, llvmlite.__version__, processor(), object.__basicsize__
    return f"kernel-{sha256(repr(facts).encode()).hexdigest()[:24]}"


def _compile(key: str) -> bytes:
    # The user's settings for Numba, such as NUMBA_DISABLE_JIT, are meant for the user's own code.
    environment = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith("NUMBA_") or name.startswith("NUMBA_CPU_")
    }
    child = subprocess.run(
        [sys.executable, "-c", COMPILE, *map(str, sys.path)],
        env=environment | {"NUMBA_OPT": "0"},  # `machine_code` optimises, once
        stdin=subprocess.DEVNULL,
        capture_output=True,
        errors="replace",
        timeout=PATIENCE,
    )
    if child.returncode:
        last_words = child.stderr.strip().rpartition("\n")[2]
        raise RuntimeError(last_words or f"Numba ended with status {child.returncode}")
    if _key() != key:
        raise RuntimeError("its source changed meanwhile")
    return bytes.fromhex(max(child.stdout.splitlines(), key=len))


def _load(code: bytes) -> Kernel:
    import llvmlite.binding as llvm

    from .processor import PREFIX, processor

    machine = processor().machine()
    llvm.check_jit_execution()  # raises where the system forbids it
    loader = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
    loader.add_object_file(llvm.ObjectFileRef.from_data(code))
    loader.finalize_object()
    pointer, array = ctypes.c_void_p, ctypes.py_object
    arguments = pointer, pointer, pointer, array, array, ctypes.c_int64
    evaluate, call, judge = (
        loader.get_function_address(PREFIX + name) for name in ("evaluate", "call", "judge")
    )
    return Kernel(
        ctypes.PYFUNCTYPE(ctypes.c_double, *arguments)(evaluate),
        _Builtin(b"__call__", call, WITH_KEYWORDS, b"__call__($self, /, x)\n--\n\n"),
        _Builtin(b"judge", judge, WITH_KEYWORDS, None),
        processor().lanes,
        loader,
    )
