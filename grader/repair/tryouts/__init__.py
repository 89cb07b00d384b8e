"""Tries an edited scheme on a few short inputs, much faster than grading it."""
