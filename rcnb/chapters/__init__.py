"""Helpers that released notebooks import. Closed to new code: a new study is a new notebook."""
