"""What only the companion studies, 13 to 16, compute and draw."""
