"""The kinds of answer, a folder each."""
