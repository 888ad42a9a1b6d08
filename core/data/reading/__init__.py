"""What surrounds the reading of a file: its state and limits, remembered choices, and earlier editions."""
