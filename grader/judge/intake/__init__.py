"""Picks the work out of the files that were handed in."""
