"""Lifetimes: families, mixtures, systems and standby arrangements."""
