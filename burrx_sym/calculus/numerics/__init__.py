"""Numerical methods, each written once for doubles and for mpmath."""
