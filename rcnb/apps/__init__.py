"""Tools built on the helper: file readers, assessment, runner, book, explorer and commands."""
