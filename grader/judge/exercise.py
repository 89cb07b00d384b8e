"""A released import path. The code is in `grader.exercise`."""

from grader.exercise.model import Exercise, find_exercise, load_exercise

__all__ = ["Exercise", "find_exercise", "load_exercise"]
