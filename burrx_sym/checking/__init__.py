"""Whether two formulas are equal: proved, agreeing, refuted or undecided."""
