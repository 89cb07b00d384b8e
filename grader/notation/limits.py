"""How much the reader takes. Real homework stays far below each of these."""

MAX_CHARACTERS = 200_000  # of the whole text, prose included
MAX_WORDS = 40_000  # words and marks, in all sections that may hold a production
MAX_SECTIONS = 300  # later labels do not cut the text
MAX_CANDIDATES = 24  # that are read; those least like the exercise are left out
MAX_LINES = 2000  # that are not blank, in one section
MAX_LINE = 5000  # characters in one line
MAX_PRODUCTIONS = 500  # in one answer; twice as many in a file
MAX_BODY = 100  # symbols in one body
MAX_SYMBOLS = 3000  # in all bodies together
MAX_NAME = 100  # characters in one word
MAX_ACTION_WORDS = 8000  # names, numbers and marks in all actions together
MAX_NESTING = 100  # levels of an action's tree, so later stages may recurse on it; `a + b + c` has one an operator
MAX_FAULTS = 25  # reported at once
