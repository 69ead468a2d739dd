"""Tables, laid out once for every format, and as CSV."""
