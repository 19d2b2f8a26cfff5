"""One pass through an export, and the quick look that tells it from a schedule."""

from collections.abc import Callable, Mapping
from itertools import islice

from rcnb.apps.files import limits, units
from rcnb.apps.files.cells import key
from rcnb.apps.files.exports.cases import some
from rcnb.apps.files.exports.forces import HEADINGS, Forces, gather, lacking
from rcnb.apps.files.exports.model import Model
from rcnb.apps.files.exports.sheets import NotAnExport, raw_sheets
from rcnb.apps.files.exports.tables import tables_in
from rcnb.apps.files.schedule_sections import SECTION_FIELDS
from rcnb.apps.files.table import Source
from rcnb.apps.files.workbook import as_cell
from rcnb.user_text import option, quoted

_LOOKED_AT = 100  # rows
_ENOUGH = 3  # of the six headings of forces, to take a table as meant for one
_NAMES = {one.name: set(map(key, (one.name, *one.aliases))) for one in SECTION_FIELDS}
_OF_A_SECTION = _NAMES["cover"] | _NAMES["fc"] | _NAMES["fy"] | _NAMES["rho"] | _NAMES["steel_area"]
_NO_FORCES = (
    "it has no table of column forces with rows in it{where}.\n"
    "If it is a schedule, give no cases, --sections, --length-factor or --units: it states its "
    "units in its headings, as in 'p_dead (tonf)'.\n"
    "From ETABS export 'Element Forces - Columns' or 'Column Forces', and from SAP2000 'Element "
    "Forces - Frames', as a workbook or delimited text.\n"
    f"From any other program, head a table {', '.join(HEADINGS)}, with a row for each end of each "
    "member in each case. M3 bends across the depth h, and M2 across the width b. P is negative "
    'in compression; if yours is positive, name the cases like --dead="-1*G" --live="-1*Q"'
)


def is_export(source: Source, encoding: str | None) -> bool:
    """Whether it begins like a program's tables or a table of forces, and holds no schedule."""
    found = False
    try:
        for sheet in raw_sheets(source, encoding, [], _LOOKED_AT):
            for _, values in islice(sheet.rows, _LOOKED_AT):
                cells = [as_cell(value) for value in values[:1000] if isinstance(value, str)]
                names = {key(units.split_heading(cell)[0]) for cell in cells}
                if names & _NAMES["id"] and names & _OF_A_SECTION:
                    return False
                known = [one for one in HEADINGS.values() if names & set(one.split("|"))]
                found |= len(known) >= _ENOUGH or any(cell[:6] == "TABLE:" for cell in cells)
    except (limits.TooLarge, NotAnExport):
        raise
    except ValueError:
        pass  # the schedule's reader will say what is wrong
    return found


def read_export(
    source: Source,
    wanted: Callable[[str], bool] | None,
    notes: list[str],
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    model: Model | None = None,
    given: Mapping[str, str] | None = None,
) -> tuple[Forces, Model]:
    """The forces of the `wanted` cases, from `sheet` if several have forces, and the model.

    With no `wanted`, only the model is read. `given` has the units for columns that state none.
    """
    forces, model, misses = Forces(), model or Model(), []
    for raw in raw_sheets(source, encoding, notes):
        for table in tables_in(raw, given):
            if absent := lacking(table):
                model.add(table, decimal)
                has = f"{quoted(table.title)} has {some(filter(None, table.headings), 15)}"
                misses += [f"; {has}, and lacks {', '.join(absent)}"] * (len(absent) <= _ENOUGH)
            elif wanted and (sheet is None or key(sheet) == key(raw.name)):
                gather(forces, table, wanted, decimal)
    if len(forces.sheets) > 1:
        names = ", ".join(map(quoted, sorted(forces.sheets)))
        raise ValueError(f"several sheets hold forces: {names}; choose one with {option('sheet')}")
    if wanted and not (forces.members and forces.labels):
        where = f" on the sheet {sheet!r}" * bool(sheet) + "".join(misses[:3])
        raise ValueError(_NO_FORCES.format(where=where))
    if forces.other_units:
        notes.append(
            f"the forces state their own units ({some(forces.other_units)}), which were kept; "
            f"{option('units')} disagrees, and serves only where the file states none"
        )
    return forces, model
