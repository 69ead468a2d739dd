"""A paper as a list of claims, and a computed verdict for each."""
