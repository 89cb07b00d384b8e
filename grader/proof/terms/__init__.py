"""Symbolic values in normal forms, so that most equal values are the same term."""
