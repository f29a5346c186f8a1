"""From an output folder's data to its report: the summary page, the tables and cocopp's pages."""

from .compare import comparisons
from .report import build_report

__all__ = ["build_report", "comparisons"]
