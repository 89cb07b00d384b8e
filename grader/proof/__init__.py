"""Proves that a scheme gives the reference's answer on every input. docs/proofs.md has the method."""
