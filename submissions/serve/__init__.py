"""Runs the broker, the workers and the site as one command."""
