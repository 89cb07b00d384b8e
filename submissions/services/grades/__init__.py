"""What an attempt scores, which one counts, and who may see it."""
