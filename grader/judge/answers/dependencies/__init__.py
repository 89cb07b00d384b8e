"""`ask = "dependencies"`: the dependency graph of an input, and an order of evaluation."""
