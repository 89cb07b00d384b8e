"""Taking a student's work."""
