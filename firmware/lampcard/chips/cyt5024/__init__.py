"""Plain constant-current shift registers, such as the CYT5024, dimmed by bit planes."""
