"""LaTeX documents, tables and displays. Single formulas are set in `notation.printing`."""
