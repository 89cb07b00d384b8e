"""Grades submissions against an exercise."""

from grader.judge.grading import grade

__all__ = ["grade"]
