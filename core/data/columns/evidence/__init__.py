"""What the cells of a column show it to be, whatever its header says and in whatever language."""
