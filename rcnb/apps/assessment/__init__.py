"""Assessing a user's own test results, columns and buildings."""
