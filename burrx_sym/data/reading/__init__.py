"""Data files as people save them.

A source becomes a grid of cells (`sources`), then a table of named columns (`layout`). The columns
get their roles (`column_roles`, `paired_columns`, `tallies`, `truncation`), and their cells become
arrays (`units`). What is left over is then examined (`ignored_columns`, `pooling`).
"""

from burrx_sym.data.reading.failure_counts import read_failure_counts
from burrx_sym.data.reading.lives import read_life_data

__all__ = ["read_failure_counts", "read_life_data"]
