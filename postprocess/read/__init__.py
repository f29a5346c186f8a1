"""Readers of trials: our store, COCO's and IOH's logs, entrants' files and tables.

Each gives `SolverData`, and nothing later knows where that came from.
"""
