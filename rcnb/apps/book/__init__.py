"""The web book: a results folder's notebooks, the manual and a reference, built by Sphinx."""
