"""The inputs that are aimed at a program, and what it is not blamed for on them."""
