"""SAP2000's own text format (.s2k), whose rows are `Field=value` pairs, as rows of cells."""

import re
from collections.abc import Iterator

_TITLE = re.compile(r"^(TABLE:.*)", re.MULTILINE)
_OPENING = re.compile(r'^TABLE: +"[^"\n]*"\s+\w+=', re.MULTILINE)
_PAIR = re.compile(r'(?<!\S)(\w+)=(?:"([^"]*)"|(\S*))')
_UNITS = re.compile(r'CurrUnits="(\w+), *(\w+),')
_UNIT_OF = {
    name: unit
    for unit, names in {
        "{force}": "P",
        "{force}-{length}": "M2 M3",
        "{force}/{length}2": "Fc Fy",
        "{length}2": "Area",
        "{length}": "Station t2 t3 Cover Diameter XorR Y Z GlobalX GlobalY GlobalZ",
    }.items()
    for name in names.split()
}


def is_sap_text(head: str) -> bool:
    """Whether a file that begins so is in this format."""
    return bool(_OPENING.search(head))


def sap_rows(text: str) -> Iterator[tuple[int, list[str]]]:
    """Each table's title, header, units and rows. One system of units serves the whole file."""
    if not (stated := _UNITS.search(text)):
        raise ValueError("it states no units; export it with the table 'Program Control'")
    before, *pieces = _TITLE.split(text)
    number = before.count("\n") + 1
    for title, body in zip(pieces[::2], pieces[1::2], strict=True):
        # A row leaves out the fields that it has no use for.
        names = list(dict.fromkeys(pair[1] for pair in _PAIR.finditer(body)))
        units = [_UNIT_OF.get(name, "Text") for name in names]
        yield number, [title.strip()]
        yield number, names
        yield number, [unit.format(force=stated[1], length=stated[2]) for unit in units]
        row: dict[str, str] = {}
        for at, line in enumerate(body.split("\n"), number):
            row |= {name: quoted or bare for name, quoted, bare in _PAIR.findall(line)}
            if row and not line.rstrip().endswith(" _"):  # which continues a row on the next line
                yield at, [row.get(name, "") for name in names]
                row = {}
        number += body.count("\n")
