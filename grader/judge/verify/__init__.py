"""Checks an exercise before students meet it."""

from grader.judge.verify.checks import verify

__all__ = ["verify"]
