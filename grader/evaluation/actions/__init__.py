"""A scheme's actions compiled to closures, and the state that they work on."""
