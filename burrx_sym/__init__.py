"""A derivation workbench for reliability engineering."""
