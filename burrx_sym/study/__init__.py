"""A whole equivalence study: from a small file to its tables, formulas and report."""
