"""Choosing a code's factors, or a column's steel, for a target index."""
