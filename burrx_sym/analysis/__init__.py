"""Questions that involve more than one lifetime."""
