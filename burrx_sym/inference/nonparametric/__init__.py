"""Estimates of a distribution that assume no family."""
