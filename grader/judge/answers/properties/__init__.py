"""`ask = "properties"`: which attributes are inherited, and whether it is S-attributed, L-attributed or circular."""
