"""The probability that one life exceeds another."""
