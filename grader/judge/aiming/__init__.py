"""Draws further inputs from a submission itself: its grammar, its token patterns and its constants."""
