"""The ways to find inputs, valid ones and ones to reject."""
