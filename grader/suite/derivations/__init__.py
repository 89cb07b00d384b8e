"""A grammar's derivations: all of them in order of size, or one at random."""
