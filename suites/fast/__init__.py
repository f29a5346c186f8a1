"""The engine `fast`: the bbob suite in NumPy, a batch at a time, under cocoex's authority."""

from .objective import FastObjective

__all__ = ["FastObjective"]
