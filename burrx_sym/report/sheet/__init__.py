"""What `burrx derive` and `burrx verify` print and write."""
