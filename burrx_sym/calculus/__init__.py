"""Exact and numerical mathematics. Nothing here knows of reliability."""
