"""Formulas to and from text and LaTeX."""
