"""Grading stored submissions again, with a preview and an undo."""
