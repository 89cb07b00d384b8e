"""Guesses how the attributes of the two sides relate, and proves it by induction on the tree."""
