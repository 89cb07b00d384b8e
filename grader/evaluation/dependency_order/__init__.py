"""Runs a definition's rules in the order of their dependencies."""
