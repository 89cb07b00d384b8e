"""`ask = "tree"`: the annotated parse tree of an input."""
