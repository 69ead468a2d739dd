"""LaTeX, HTML, JSON, CSV and notebook displays, written from an audit's findings."""

from burrx_sym.report.notebook import show
from burrx_sym.report.to_latex import latex
from burrx_sym.report.writing import write_report

__all__ = ["latex", "show", "write_report"]
