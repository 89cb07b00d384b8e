"""The values of attributes, the operators on them, and how they are printed."""
