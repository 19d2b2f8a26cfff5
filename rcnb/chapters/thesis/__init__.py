"""What only the chapters of the thesis, 01 to 11, compute and draw."""
