"""`ask = "output"`: what the scheme prints or computes for an input."""
