"""The outlook beyond its near periods, up to the end of the next season."""
