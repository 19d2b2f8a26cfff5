"""Users' files: one reader for CSV, TSV and xlsx as people really save them, and one writer."""

from rcnb import lazy

__getattr__, __dir__ = lazy.attach(__name__, {})
