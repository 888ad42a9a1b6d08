"""Seasons, alerts and late reports, as charts, tables and sentences."""
