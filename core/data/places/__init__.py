"""Places as one tree: which is part of which, their sums, and which of them reported."""
