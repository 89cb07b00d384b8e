"""The edits that are worth trying on a scheme, the likeliest first."""
