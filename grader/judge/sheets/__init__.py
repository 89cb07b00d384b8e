"""One hand-in for a whole sheet: finds the part that answers each question, and grades it."""
