"""Beds, and measures against the spread."""
