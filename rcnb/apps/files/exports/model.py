"""The tables that describe the model, as things to look up by name."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from rcnb.apps.files.cells import Row, key
from rcnb.apps.files.exports.tables import GIVE_UNITS, RawTable, as_cells
from rcnb.user_text import quoted

Value = str | float | ValueError  # the error says why a value is not known


class _Kind(NamedTuple):
    """A kind of table, known by patterns for its `title` and for two of its headings.

    `name` is the heading that names each row. `fields` has the (headings, quantity) of each value
    to keep; text has no quantity. A program's other spelling is one more choice in a pattern.
    """

    title: str
    name: str
    needs: str
    fields: dict[str, tuple[str, str]]


_SECTION = "sectionname|frameproperty|name"
_MATERIAL = {"material": ("material", "")}
_ASSIGNED = "sectionproperty|analysissection|analsect"
_KINDS = {
    "assignment": _Kind(
        "frame.*assign",
        "frame|label",
        _ASSIGNED,
        {
            "section": (_ASSIGNED, ""),
            "design_section": ("designsection|designsect", ""),
            "material": ("matprop", ""),
        },
    ),
    "overwrite": _Kind(
        "frame.*mat.*overwrite", "frame|label", "mat.*", {"material": ("mat.*", "")}
    ),
    "rectangle": _Kind(
        "frame.*conc(rete)?rect",
        _SECTION,
        "depth|t3",
        {**_MATERIAL, "h": ("depth|t3", "length"), "b": ("width|t2", "length")},
    ),
    "circle": _Kind(
        "frame.*conc(rete)?circ",
        _SECTION,
        "diameter|t3",
        {**_MATERIAL, "h": ("diameter|t3", "length")},
    ),
    "shape": _Kind(
        "frame(sec|prop)",
        _SECTION,
        "shape",
        {**_MATERIAL, "shape": ("shape", ""), "h": ("t3", "length"), "b": ("t2", "length")},
    ),
    "reinforcement": _Kind(
        "conc(rete)?col",
        _SECTION,
        "longitudinalbarmaterial|longrebarmaterial|rebarmatl",
        {
            "material": ("longitudinalbarmaterial|longrebarmaterial|rebarmatl", ""),
            "pattern": ("reinforcementconfiguration|longconfiguration|reinfconfig", ""),
            "purpose": ("isdesigned|designorcheck|reinftype", ""),
            "ties": ("tranrebartype|latreinf|isspiral|.*spiral.*|tie.*type", ""),
            "cover": ("clearcovertoties|cover", "length"),
            # Axis 3 runs along the width, so the bars of a face parallel to it lie along b.
            "bars_b": ("numberbars3dir|longbars3axis|numbars3dir", ""),
            "bars_h": ("numberbars2dir|longbars2axis|numbars2dir", ""),
            "bars": (".*bars.*circ.*|.*circ.*bars.*|longbars|numberbars", ""),
            "bar_size": ("longitudinalbarsize|barsizel|barsizelong", ""),
            "corner_size": ("cornerbarsize|barsizecorn", ""),
            "tie_size": ("tiebarsize|barsizec|barsizeconf", ""),
            "bar_area": ("longrebararea", "area"),
            "corner_area": ("cornerbararea", "area"),
            "tie_area": ("tranrebararea", "area"),
        },
    ),
    "beam": _Kind("conc(rete)?beam", _SECTION, _SECTION, {}),
    "concrete": _Kind(
        "mat",
        "material|name",
        "fc",
        {"fc": ("fc", "stress"), "lightweight": ("ltwtconc|(is)?lightweight(conc.*)?", "")},
    ),
    "steel": _Kind("mat", "material|name", "fy", {"fy": ("fy", "stress")}),
    "bar": _Kind(
        "bar",
        "rebarid|name",
        "diameter",
        {"area": ("area", "area"), "diameter": ("diameter", "length")},
    ),
    "frame": _Kind("connectivity", "frame", "jointi", {"i": ("jointi", ""), "j": ("jointj", "")}),
    "joint": _Kind(
        "jointcoord",
        "joint",
        "globalz|z",
        {
            "x": ("globalx|xorr", "length"),
            "y": ("globaly|y", "length"),
            "z": ("globalz|z", "length"),
        },
    ),
}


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
            raise ValueError(str(value))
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
            if re.search(kind.title, key(table.title)) and table.has(kind.name, kind.needs)
        }
        if not kinds:
            return
        rows = [(number, as_cells(values, len(table.headings))) for number, values in table.rows]
        for name, kind in kinds.items():
            naming = [at for at in map(table.place, ["story", kind.name]) if at is not None]
            owners = ["/".join(cells[at] for at in naming) for _, cells in rows]
            entries = self.entries.setdefault(name, {})
            for owner in owners:
                entries.setdefault(owner, {})
            for part, (pattern, quantity) in kind.fields.items():
                if table.has(pattern):
                    column = _column(table, rows, pattern, quantity, decimal)
                    for owner, value in zip(owners, column, strict=True):
                        _store(entries[owner], owner, part, value)


def _column(
    table: RawTable, rows: list[Row], pattern: str, quantity: str, decimal: str | None
) -> list[Value | None]:
    try:
        at = table.place(pattern) or 0
        if not quantity:
            return [str(cells[at]) or None for _, cells in rows]
        if table.without_units({at: quantity}):
            raise ValueError(f"{quoted(table.title)} states no unit; {GIVE_UNITS}")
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
