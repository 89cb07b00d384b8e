"""Assignments, their questions, and each question's exercise."""
