"""The operations that the formulas are built from, and the kernel carries out."""

from enum import IntEnum, auto

TILE = 5  # rows of a matrix that are multiplied together. It divides COCO's dimensions from 5 up.


class Op(IntEnum):
    """Each has two operands, a and b. One that needs only a ignores b."""

    # Coordinate by coordinate
    ADD = auto()
    SUBTRACT = auto()
    MULTIPLY = auto()
    DIVIDE = auto()
    MAXIMUM = auto()
    MINIMUM = auto()
    ABS = auto()
    SQRT = auto()
    EXP = auto()
    LOG = auto()
    COS_TURNS = auto()
    UNLESS = auto()
    T_OSZ = auto()
    T_ASY = auto()
    STEPS = auto()
    FOLDED = auto()
    WAVES = auto()
    ZIGZAGS = auto()
    # From all coordinates to one number
    DOT = auto()
    PRODUCT = auto()
    LARGEST = auto()
    PENALTY = auto()
    # From all coordinates to all
    MATRIX = auto()
