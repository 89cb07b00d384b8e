"""One grammar whose every tree is a tree of the reference and a tree of the answer, for the same input."""
