"""The commands that plan beds and measures."""
