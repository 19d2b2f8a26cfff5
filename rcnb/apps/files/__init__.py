"""Users' files: one reader for CSV, TSV, xlsx, xls and ods as people save them, and one writer."""

from rcnb import lazy

__getattr__, __dir__ = lazy.attach(__name__, {})
