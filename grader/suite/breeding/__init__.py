"""Grows whole programs a step at a time, where most random ones break a rule or never end."""
