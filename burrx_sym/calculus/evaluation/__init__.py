"""Numbers from formulas, each either accurate or refused."""
