"""All places side by side."""
