"""Users' files: one reader for CSV, TSV, xlsx, xls and ods as people save them, and one writer."""
