"""A released import path. The code is in `grader.report`."""

from grader.report.model import Report, Verdict, Verification

__all__ = ["Report", "Verdict", "Verification"]
