"""Formulas from plain text and from LaTeX.

A scanner for each notation gives the same tokens, and all that follows is shared: brackets are
matched, scripts are joined to their names, the formula is cut from its left-hand side and its
conditions, one grammar gives a tree, and the tree is read. No text reaches `eval` or `sympify`.
"""

from burrx_sym.notation.parsing.parse import (
    parse_conditions,
    parse_either,
    parse_formula,
    parse_latex,
    parse_statement,
)

__all__ = ["parse_conditions", "parse_either", "parse_formula", "parse_latex", "parse_statement"]
