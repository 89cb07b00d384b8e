"""What a grading or a check found, and the forms in which it is stored and handed on."""
