"""What the compiled code for single points knows of a trial, and of Python's objects."""

import numpy as np

# In NumPy's C interface, these words follow the header of an array, whose last word is its type.
DATA = object.__basicsize__ // 8
TYPE, RANK, SHAPE, STRIDES, DTYPE = DATA - 1, DATA + 1, DATA + 2, DATA + 3, DATA + 5
# Of a dtype: the word with its scalar type, and the byte with its byte order.
SCALAR, ORDER = DATA, 8 * (DATA + 1) + 2
NATIVE = ord("="), ord("<" if np.little_endian else ">")

# Functions of Python's C interface. The code is given their addresses, and so needs no linking.
PYTHON = (
    *("PyDict_Size", "PyErr_Clear", "PyFloat_AsDouble", "PyFloat_FromDouble"),
    *("PyLong_AsLongLong", "PyLong_FromLongLong", "PyObject_Call", "PyObject_CallOneArg"),
    *("PyTuple_GetItem", "PyTuple_Size", "Py_DecRef", "Py_IncRef"),
)
# Fields that hold the address of an attribute of the `Problem`, or of its `Logger`.
OF_PROBLEM = {
    "inside": "_inside",
    "limit": "_limit",
    "evaluations": "_evaluations",
    "best_f": "_best_f",
    "best_x": "_best_x",
}
OF_LOGGER = {
    "target_hit": "target_hit",
    "due": "due",
    "logged": "evaluations",
    "logged_f": "best",
    "logged_x": "_best_x",
    "above_targets": "_above_targets",
}
WORDS = (
    *PYTHON,
    *OF_PROBLEM,
    *OF_LOGGER,
    *("ndarray", "float64", "gate", "reference"),  # objects. `reference` may be 0.
    *("code", "entries", "cells"),  # a `PointProgram`
    *("table", "mask", "room"),  # the set of estimates in whose place the reference was given
    "owed",  # whether the point that `judge` saw last gets the reference's value
)
NUMBERS = (
    *("optimum", "target", "error", "tolerance"),
    "overflow",  # the set is full, and stands for all estimates up to this too
)
STATE = np.dtype([(name, np.int64) for name in WORDS] + [(name, float) for name in NUMBERS])
