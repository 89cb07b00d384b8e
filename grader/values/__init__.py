"""The values of attributes, the operators on them, how they are printed, and the limits that a run keeps to."""
