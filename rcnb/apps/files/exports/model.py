"""The tables that describe the model, as things to look up by name.

Their titles and headings are listed in data/export_tables.toml.
"""

import re
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass, field

from rcnb.apps.files.cells import Row, key
from rcnb.apps.files.exports.tables import GIVE_UNITS, RawTable, as_cells
from rcnb.resources import DATA
from rcnb.user_text import quoted

Value = str | float | ValueError  # the error says why a value is not known
_KINDS = tomllib.loads((DATA / "export_tables.toml").read_text("utf-8"))
_QUANTITIES = ("text", "length", "area", "stress")


class NoUnit(ValueError):
    """A value that the tables do give, but with no unit."""


@dataclass
class Model:
    """Entries by kind and name. A value that could not be read is the error that says why."""

    entries: dict[str, dict[str, dict[str, Value]]] = field(default_factory=dict)

    def has(self, kind: str, name: str) -> bool:
        return name in self.entries.get(kind, {})

    def get(self, kind: str, name: str, part: str) -> str | float | None:
        """One value, or None if the tables do not give it."""
        value = self.entries.get(kind, {}).get(name, {}).get(part)
        if isinstance(value, ValueError):
            raise type(value)(str(value))
        return value

    def text(self, kind: str, name: str, part: str) -> str:
        """One word or name, empty if the tables do not give it, or give two."""
        value = self.entries.get(kind, {}).get(name, {}).get(part)
        return value if isinstance(value, str) else ""

    def add(self, table: RawTable, decimal: str | None) -> None:
        """Take in a table, if it is of a kind that is needed."""
        kinds = {
            name: kind
            for name, kind in _KINDS.items()
            if re.search(kind["title"], key(table.title)) and table.has(kind["name"], kind["needs"])
        }
        if not kinds:
            return
        rows = [(number, as_cells(values, len(table.headings))) for number, values in table.rows]
        for name, kind in kinds.items():
            naming = [at for at in map(table.place, ["story", kind["name"]]) if at is not None]
            owners = ["/".join(cells[at] for at in naming) for _, cells in rows]
            entries = self.entries.setdefault(name, {})
            for owner in owners:
                entries.setdefault(owner, {})
            parts = [(one, *part) for one in _QUANTITIES for part in kind.get(one, {}).items()]
            for quantity, part, pattern in parts:
                if table.has(pattern):
                    column = _column(table, rows, pattern, quantity, decimal)
                    for owner, value in zip(owners, column, strict=True):
                        _store(entries[owner], owner, part, value)


def assigned_sections(members: Iterable[str], model: Model) -> list[str]:
    """The name of each member's section, empty where the tables give none, or two."""
    return [model.text("assignment", member, "section") for member in members]


def _column(
    table: RawTable, rows: list[Row], pattern: str, quantity: str, decimal: str | None
) -> list[Value | None]:
    try:
        at = table.place(pattern) or 0
        if quantity == "text":
            return [str(cells[at]) or None for _, cells in rows]
        if table.without_units({at: quantity}):
            raise NoUnit(f"its table states no unit; {GIVE_UNITS}")
        values, faults = table.numbers(rows, {at: quantity}, decimal)
    except ValueError as error:
        return [error] * len(rows)
    errors = {row: ValueError(f"{quoted(table.title)}, {fault}") for row, fault in faults.items()}
    return [
        errors.get(row, value) if cells[at] else None
        for (row, cells), value in zip(rows, values[at], strict=True)
    ]


def _store(entry: dict[str, Value], owner: str, part: str, value: Value | None) -> None:
    if value is not None and entry.setdefault(part, value) != value:
        entry[part] = ValueError(f"the tables give {quoted(owner)} two values of {part}")
