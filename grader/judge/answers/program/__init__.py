"""A program as an answer."""
