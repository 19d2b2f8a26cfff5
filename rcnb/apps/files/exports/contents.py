"""One pass through an export, and the quick look that tells it from a schedule."""

from collections.abc import Callable
from itertools import islice

from rcnb.apps.files import units
from rcnb.apps.files.cells import TooLarge, key
from rcnb.apps.files.exports.forces import Forces, gather, lacking
from rcnb.apps.files.exports.model import Model
from rcnb.apps.files.exports.sheets import raw_sheets
from rcnb.apps.files.exports.tables import as_cell, tables_in
from rcnb.apps.files.schedule_sections import SECTION_FIELDS
from rcnb.apps.files.table import Source
from rcnb.user_text import option, quoted

_LOOKED_AT = 100  # rows
_ID_HEADINGS = {key(name) for name in (SECTION_FIELDS[0].name, *SECTION_FIELDS[0].aliases)}


def is_export(source: Source, encoding: str | None) -> bool:
    """Whether it begins like a program's tables, and holds no schedule."""
    found = False
    try:
        for sheet in raw_sheets(source, encoding, [], _LOOKED_AT):
            for _, values in islice(sheet.rows, _LOOKED_AT):
                cells = [as_cell(value) for value in values[:1000] if isinstance(value, str)]
                names = {key(units.split_heading(cell)[0]) for cell in cells}
                if names & _ID_HEADINGS and len(names) > 5:
                    return False
                found |= {"p", "m2", "m3"} <= names or any(one[:6] == "TABLE:" for one in cells)
    except TooLarge:
        raise
    except ValueError:
        pass  # the schedule's reader will say what is wrong
    return found


def read_export(
    source: Source,
    wanted: Callable[[str], bool],
    notes: list[str],
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    model: Model | None = None,
) -> tuple[Forces, Model]:
    """The forces of the `wanted` cases, from `sheet` if several have forces, and the model."""
    forces, model = Forces(), model or Model()
    for raw in raw_sheets(source, encoding, notes):
        for table in tables_in(raw):
            if absent := lacking(table):
                if len(absent) <= 2 and table.has("p|m3"):
                    forces.near_misses.append(f"{quoted(table.title)} lacks {', '.join(absent)}")
                model.add(table, decimal)
            elif sheet is None or key(sheet) == key(raw.name):
                gather(forces, table, wanted, decimal)
    if len(forces.sheets) > 1:
        names = ", ".join(map(quoted, sorted(forces.sheets)))
        raise ValueError(f"several sheets hold forces: {names}; choose one with {option('sheet')}")
    return forces, model
