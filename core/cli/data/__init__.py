"""The commands that fetch, print and check counts."""
