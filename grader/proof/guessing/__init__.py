"""Relations among the attributes of a pair that hold on every sample. Nothing here has to be right."""
