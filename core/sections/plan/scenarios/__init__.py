"""Scenarios beside no action."""
