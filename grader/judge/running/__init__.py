"""Runs a submission on the cases, checks its answers, and works out the verdict and the score."""
