"""The errors, coverage and speed of the fitted models."""
