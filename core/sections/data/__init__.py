"""The counts as they were read."""
