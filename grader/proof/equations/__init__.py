"""A scheme as equations: output, globals and counters become ordinary attributes."""
