"""A lifetime stated in text, the quantities derived from it, and claims about them."""
