"""The ways in which one answer can be read, and the choice of the one that hangs together."""
