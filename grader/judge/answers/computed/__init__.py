"""What the kinds of answer share whose question is the reference itself."""
