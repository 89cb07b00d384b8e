"""Likely mistakes in a scheme: in its grammar, its attributes and its names."""
