"""A released import path. The code is in `grader.exercise`."""

from grader.exercise.suites import make_suite

__all__ = ["make_suite"]
