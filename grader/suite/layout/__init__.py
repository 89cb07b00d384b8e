"""Inputs that look like source files: several lines, indentation and comments."""
