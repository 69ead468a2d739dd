"""Repairable systems, as Markov chains in continuous time."""
