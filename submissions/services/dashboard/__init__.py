"""What staff learn about a whole class."""
