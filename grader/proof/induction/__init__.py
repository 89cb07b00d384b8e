"""Proves relations between the attributes of the two sides, by induction on the tree."""
