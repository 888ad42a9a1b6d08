"""The commands that forecast a series, and tell whether it is unusual."""
