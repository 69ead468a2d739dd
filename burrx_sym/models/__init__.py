"""`Lifetime`, what all its kinds share, and a folder for each group of kinds."""
