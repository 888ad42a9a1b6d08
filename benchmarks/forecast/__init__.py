"""The skill and speed of the outlook, and the tuning of its daily members."""
