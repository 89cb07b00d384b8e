"""Pages that only staff can open."""
