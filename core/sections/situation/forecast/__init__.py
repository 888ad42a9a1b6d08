"""The forecast and its track record."""
