"""What the languages build with: the folder in the sandbox, compilers, and repairs for common habits."""
