"""Chooses which of the inputs become probes and hidden cases."""
