"""Demand for beds against capacity."""
