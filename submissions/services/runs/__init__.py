"""Run: a member tries their work on the examples or on an input of their own, at no attempt."""
