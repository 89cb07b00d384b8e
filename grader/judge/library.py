"""A released import path. The code is in `grader.exercise`."""

from grader.exercise.library import library_names

__all__ = ["library_names"]
