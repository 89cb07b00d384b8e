"""The fewest edits that make a wrong scheme right, and what they are worth. See docs/repairs.md."""
