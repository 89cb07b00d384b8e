"""A term from its start to its end: who is in which section, who has how much time, and what is left after it."""
