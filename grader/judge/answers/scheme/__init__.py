"""A translation scheme as an answer."""
