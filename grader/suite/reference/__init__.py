"""What the reference says of an input: its answer, and whether it is fair to ask."""
