"""How large a user's file may be. Each limit is far above any real file of its kind."""

MOST_UNPACKED_BYTES = 100_000_000
MOST_ROWS = 200_000
MOST_CELLS = 5_000_000

# An analysis program writes every combination: about a thousand rows for each column.
MOST_EXPORT_BYTES = 500_000_000
MOST_EXPORT_UNPACKED_BYTES = 1_000_000_000
MOST_EXPORT_ROWS = 4_000_000
MOST_EXPORT_SHEET_CELLS = 25_000_000
MOST_MEMBERS = 20_000
MOST_ALTERNATIVES = 50  # of wind, and of earthquake


class TooLarge(ValueError):
    """A file beyond a limit, as opposed to a damaged one."""


def check_count(count: float, most: float, what: str, cure: str = "split the file") -> None:
    """Refuse more than the `most` of `what` that the caller allows."""
    if count > most:
        raise TooLarge(f"too large: the limit is {most:,.10g} {what}; {cure}")


def check_size(rows: int = 0, cells: int = 0) -> None:
    """Refuse a table beyond the usual limits."""
    check_count(rows, MOST_ROWS, "rows")
    check_count(cells, MOST_CELLS, "cells")
