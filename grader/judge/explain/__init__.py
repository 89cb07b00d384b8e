"""Says what is wrong with a submission, from runs that may be shown."""
