"""`problem(x)` for one point, compiled as a function of Python's C interface.

It takes the calls that write no line in the log and end nothing, and hands all others to
`Problem.__call__`, unchanged and uncounted. It keeps no books of its own: it reads and sets the
attributes of the problem and its logger, and holds the GIL meanwhile. An object is its address.
"""

# mypy: allow-untyped-decorators

from math import inf
from typing import Any

from numba.extending import register_jitable

from .addresses import (
    bits_of,
    bytes_at,
    ints_at,
    number_from,
    numbers_at,
    perform,
    state_at,
    word_from,
    words_at,
)
from .point import run
from .state import DATA, DTYPE, NATIVE, ORDER, RANK, SCALAR, SHAPE, STRIDES, TYPE

State = Any  # a record of `state.STATE`

compiled = register_jitable(error_model="numpy")
SCATTER = 0x2545F4914F6CDD1D  # an odd factor, which carries a key's low bits into its high ones
# One call in so many takes Python's path. Under a solver in C, signals and threads wait for that.
HEED = 4096


def call(owner: int, arguments: int, keywords: int) -> int:
    s = state_at(words_at(owner)[DATA])
    named = word_from(s.PyDict_Size, (keywords,)) if keywords else 0
    if not named and word_from(s.PyTuple_Size, (arguments,)) == 1:
        x = word_from(s.PyTuple_GetItem, (arguments, 0))
        if is_open(s) and is_point(s, x) and read(s, x, numbers_at(s.cells)):
            estimate = estimated(s)
            if not is_owed(s, estimate, number(s, s.logged_f)):
                return counted(s, estimate)
            value = referred(s, x, estimate) if s.reference else inf
            if abs(value) < inf and noted(s, x, value):
                return counted(s, value)
    return word_from(s.PyObject_Call, (s.gate, arguments, keywords))


def judge(owner: int, arguments: int, keywords: int) -> int:
    """For Python's path: of a contiguous point and the best value, the estimate. Sets `owed`."""
    s = state_at(words_at(owner)[DATA])
    x = numbers_at(words_at(word_from(s.PyTuple_GetItem, (arguments, 0)))[DATA])
    best = number_from(s.PyFloat_AsDouble, (word_from(s.PyTuple_GetItem, (arguments, 1)),))
    for i in range(words_at(s.code)[0]):
        numbers_at(s.cells)[i] = x[i]
    estimate = estimated(s)
    s.owed = is_owed(s, estimate, best)
    return word_from(s.PyFloat_FromDouble, (estimate,))


@compiled
def estimated(s: State) -> float:
    return run(words_at(s.code), numbers_at(s.entries), numbers_at(s.cells))


@compiled
def is_open(s: State) -> bool:
    """Whether the next evaluation is allowed and not due, and no thread is in Python's path."""
    count = whole(s, s.evaluations)
    if whole(s, s.inside) or whole(s, s.target_hit) or count != whole(s, s.logged):
        return False
    if count % HEED == 0:
        return False
    return count < whole(s, s.limit) and count + 1 < whole(s, s.due)


@compiled
def is_point(s: State, x: int) -> bool:
    array = words_at(x)
    if array[TYPE] != s.ndarray or ints_at(x + 8 * RANK)[0] != 1:
        return False
    dtype = array[DTYPE]  # by its content, since an unpickled array has one of its own
    order = bytes_at(dtype)[ORDER]
    if words_at(dtype)[SCALAR] != s.float64 or (order != NATIVE[0] and order != NATIVE[1]):
        return False
    aligned = (array[DATA] | words_at(array[STRIDES])[0]) % 8 == 0
    return aligned and words_at(array[SHAPE])[0] == words_at(s.code)[0]


@compiled
def read(s: State, x: int, copy: Any) -> bool:
    """Copy a point's coordinates, and tell whether they are finite."""
    coordinates, stride = numbers_at(words_at(x)[DATA]), words_at(words_at(x)[STRIDES])[0] // 8
    finite = True
    for i in range(words_at(s.code)[0]):
        copy[i] = coordinate = coordinates[i * stride]
        finite &= abs(coordinate) < inf
    return finite


@compiled
def is_owed(s: State, estimate: float, best: float) -> bool:
    """Whether the solver gets the reference's value in place of this estimate.

    It does if the point may improve on the best or tie with it, and from then on for every point
    with that estimate. So a point, or a plateau, keeps its value when the best moves on.
    """
    if not s.overflow < estimate < inf:
        return True
    table, key = words_at(s.table), bits_of(estimate)
    slot = (key * SCATTER >> 40) & s.mask
    while table[slot] and table[slot] != key:
        slot = (slot + 1) & s.mask
    if table[slot] == key:
        return True
    bar = best + 2 * s.error * max(best - s.optimum, 1.0)
    if estimate > bar:
        return False
    if s.room:
        table[slot], s.room = key, s.room - 1
    else:
        s.overflow = bar
    return True


@compiled
def referred(s: State, x: int, estimate: float) -> float:
    """The reference's value. It is inf where Python's path has an error to raise."""
    given = word_from(s.PyObject_CallOneArg, (s.reference, x))
    if not given:
        perform(s.PyErr_Clear, ())
        return inf
    value = number_from(s.PyFloat_AsDouble, (given,))
    perform(s.Py_DecRef, (given,))
    return inf if abs(estimate - value) > s.tolerance * max(1.0, abs(value)) else value


@compiled
def noted(s: State, x: int, value: float) -> bool:
    """Take in an exact value, unless it may pass a target."""
    best, best_x = number(s, s.logged_f), words_at(s.best_x)[0]
    # Within the reference, a collection of garbage can have let another thread run.
    if not (is_open(s) and is_point(s, x) and best == number(s, s.best_f)):
        return False
    if value >= best:
        return True
    if value <= s.target or value - s.optimum <= number(s, s.above_targets):
        return False
    if not is_point(s, best_x) or words_at(words_at(best_x)[STRIDES])[0] != 8:
        return False
    better = word_from(s.PyFloat_FromDouble, (value,))
    if not better:
        perform(s.PyErr_Clear, ())
        return False
    read(s, x, numbers_at(words_at(best_x)[DATA]))
    assign(s, s.logged_x, best_x)
    assign(s, s.logged_f, better)
    assign(s, s.best_f, better)
    perform(s.Py_DecRef, (better,))
    return True


@compiled
def counted(s: State, value: float) -> int:
    """Count an evaluation, and give its value as an object."""
    count = word_from(s.PyLong_FromLongLong, (whole(s, s.evaluations) + 1,))
    if not count:
        return 0  # with a MemoryError
    assign(s, s.evaluations, count)
    assign(s, s.logged, count)
    perform(s.Py_DecRef, (count,))
    return word_from(s.PyFloat_FromDouble, (value,))


@compiled
def whole(s: State, attribute: int) -> int:
    return word_from(s.PyLong_AsLongLong, (words_at(attribute)[0],))


@compiled
def number(s: State, attribute: int) -> float:
    return number_from(s.PyFloat_AsDouble, (words_at(attribute)[0],))


@compiled
def assign(s: State, attribute: int, new: int) -> None:
    old, words_at(attribute)[0] = words_at(attribute)[0], new
    perform(s.Py_IncRef, (new,))
    perform(s.Py_DecRef, (old,))
