"""From an export to a schedule."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from os import PathLike
from typing import TypeAlias

import numpy as np
import pandas as pd

from rcnb import checks
from rcnb.apps.assessment.members import wants_steel, with_required_steel
from rcnb.apps.files.exports import cases as load_cases
from rcnb.apps.files.exports.cases import Case, Term, note_names, some, stem, written
from rcnb.apps.files.exports.contents import is_export, read_export
from rcnb.apps.files.exports.forces import Forces, end_loads
from rcnb.apps.files.exports.joints import join_columns, keep_columns
from rcnb.apps.files.exports.model import Model, assigned_sections
from rcnb.apps.files.exports.sections import ONLY_UNITS, by_cause, member_sections, needs_listing
from rcnb.apps.files.exports.tables import GIVE_UNITS, given_units
from rcnb.apps.files.schedule import MARKS, read_schedule, read_sections
from rcnb.apps.files.schedule_sections import TO_BE_DESIGNED
from rcnb.apps.files.table import Source, naming
from rcnb.concrete.blocks import highest_fc
from rcnb.concrete.codes import Code, get_code
from rcnb.user_text import for_shell, option, warn

Names: TypeAlias = str | Sequence[str] | None
_SECTION = [
    *("not_assessed", "b", "h", "diameter", "cover", "bars_b", "bars_h", "bars", "spiral"),
    *("steel_area", "rho", "fc", "fy", "length", "length_b"),
]


def export_schedule(
    source: Source,
    code: str | Code,
    *,
    dead: Names = None,
    live: Names = None,
    wind: Names = None,
    quake: Names = None,
    sections: Source | None = None,
    length_factor: float = 1.0,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    units: Names = None,
    steel: str | None = None,
    creep: float = 2.0,
) -> pd.DataFrame:
    """The schedule that `assess` makes of an ETABS or SAP2000 export, or of a table of forces.

    Parameters
    ----------
    source : path or DataFrame
        The export, or a table headed Member, Case, Station, P, M2 and M3, with P negative in
        compression.
    code : str or Code
        The design code. The export's wind is its own W, and the schedule's is the 50-year wind.
    dead, live : str or list of str
        The unfactored cases to add up. Each may have a factor, as in `"0.625*U2-0.5357*U1"`; a
        case's exact name always wins. Without `dead`, the error lists the file's cases.
    wind, quake : str or list of str
        Alternatives, each a case or a sum such as `"0.2*SX+0.06*SY"`.
    sections : path or DataFrame, optional
        Any of a schedule's section headings, in mm, mm² and MPa unless it states others. Each `id`
        is a member, a column label or a section's name. The export's own tables give the rest.
        It may instead be a file of those tables.
    length_factor : float
        The effective length over the clear length, in both planes.
    sheet, encoding, decimal : str, optional
        The sheet of forces, the text's encoding and the decimal sign, where the file is ambiguous.
    units : str, optional
        The force and the length, such as `"tonf,m"`, for whatever in the export states no unit.
        Add a moment or a stress that does not follow from them: `"kip,in,kip-ft"`.
    steel : "required", optional
        Give each column whose bars were only to be designed the least steel that meets the code.
    creep : float
        The creep coefficient, which some codes need to find that steel in a slender column.

    Returns
    -------
    DataFrame
        A row for each member, in mm, MPa, kN and kN·m, with compression positive. A member that
        cannot be assessed keeps what is known of it, and says why under `not_assessed`.
        `steel_origin` is "required", or "insufficient" where the most steel allowed still fails.
        `joined` and `joined_b` name the members that are one column in the plane of h or of b.

    Examples
    --------
    >>> import rcnb
    >>> import pandas as pd
    >>> forces = pd.DataFrame({"Member": "K1", "Case": ["G", "G", "Q", "Q"], "Station": [0, 3] * 2})
    >>> forces = forces.assign(P=[-50, -50, -20, -20], M2=0, M3=[2, -2, 1, -1])
    >>> section = dict(id="K1", b=300, h=300, cover=55, bars_b=3, bars_h=3, fc=25, fy=420)
    >>> schedule = rcnb.export_schedule(
    ...     forces, "aci318-19", dead="G", live="0.5*Q", units="tonf,m",
    ...     sections=pd.DataFrame([section]), steel="required",
    ... )
    >>> schedule[["id", "length", "p_dead", "p_live", "rho", "steel_origin"]].round(2)
       id  length  p_dead  p_live   rho steel_origin
    0  K1  3000.0  490.33   98.07  0.02     required
    """
    length_factor = checks.number("length_factor", length_factor, 0, 10)
    given, design = given_units(units), wants_steel(steel)
    texts = {"dead": dead, "live": live, "wind": wind, "quake": quake}
    named = {load: load_cases.typed_names(load, names) for load, names in texts.items()}
    # The names are not known until the file is read, so keep any case that the text may mean.
    typed = "\n".join(text for texts in named.values() for text in texts)
    notes: list[str] = []
    read = partial(read_export, notes=notes, encoding=encoding, decimal=decimal, given=given)
    listed, model = pd.DataFrame(), Model()
    if sections is not None:
        with naming(sections):
            if are_tables := is_export(sections, encoding):  # the model's, exported on their own
                _, model = read(sections, None)
        if not are_tables:
            listed, remarks = read_sections(sections, encoding=encoding, decimal=decimal)
            notes.extend(f"in the sections, {remark}" for remark in remarks)
    with naming(source):
        forces, model = read(source, lambda name: stem(name) in typed, sheet=sheet, model=model)
        cases = load_cases.classify(forces.labels, forces.min_over_max)
        members = _members(forces, model, listed, notes)
        gaps = partial(member_sections, members, model, listed, [])
        try:
            if not any(map(load_cases.split_names, named["dead"])):
                options = dict(sheet=sheet, encoding=encoding, decimal=decimal, units=units)
                command = _command(source, code, sections=sections, steel=steel, **options)
                raise ValueError(_ask_for_cases(cases, forces, gaps, design, command))
            if forces.without_units:
                raise ValueError("\n".join(_also_needed(forces, gaps(design=design).not_assessed)))
            terms = load_cases.choose(cases, named, notes)
        except ValueError as error:  # factored combinations matter more than any other fault
            raise ValueError(f"{load_cases.only_combinations(cases)}\n{error}".strip()) from None
        loads, peaked = end_loads(forces, terms)
        loads = loads.loc[members.index]
    if (loads.p_dead < 0).sum() > loads.p_dead.count() / 2:
        notes.insert(0, _tension_query(terms))
    code = get_code(code)  # only now, since the cases can be listed before a code is chosen
    bent = set(loads.index[(loads.filter(regex="^m_b_") != 0).any(axis="columns")])
    found = member_sections(members, model, listed, notes, bent_across_b=bent, design=design)
    schedule = _schedule(members, found, loads, length_factor, notes)
    if not named["live"]:
        notes.append("no live load was named, so the columns carry none")
    remark = (
        "only the ends are checked, but a larger moment lies between them, as under a load "
        "across the member"
    )
    note_names(notes, remark, schedule.id[schedule.id.isin(peaked)])
    schedule[schedule.filter(regex="^[pm].*_wind").columns] /= code.wind_conversion
    schedule = _checked(schedule.map(_rounded), code, design, creep, notes)
    if given and schedule.not_assessed.str.contains("is outside").any():
        cure = option("units", "kN,m,MPa,mm2")
        notes.append(f"values are out of range; name the stress and area units too, as in {cure}")
    for note in dict.fromkeys(notes):
        warn(note)
    return schedule


def _members(forces: Forces, model: Model, listed: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """The columns, each with its storey, its line, its label and its section's name."""
    members = pd.DataFrame(list(forces.members.values()), list(forces.members), ["storey", "line"])
    sections = assigned_sections(members.index, model)
    members = members.assign(section=sections, label=members.line, downwards=False)
    return keep_columns(members, model, set(listed.index), notes) if forces.frames else members


def _command(source: Source, code: str | Code, **options: object) -> str:
    """The command so far, with the options that the user has given."""
    file = "FILE" if isinstance(source, pd.DataFrame) else for_shell(source)
    options = {"code": code.name if isinstance(code, Code) else code} | options
    typed = {name: one for name, one in options.items() if isinstance(one, str | PathLike)}
    flags = " ".join(f"--{name} {for_shell(one)}" for name, one in typed.items())
    return f"rcnb assess {file} {flags}"


def _ask_for_cases(
    cases: list[Case], forces: Forces, gaps: Callable[..., pd.DataFrame], design: bool, command: str
) -> str:
    """The answer to an export with no names: its cases, all else that it needs, and the command."""
    faults, if_designed = gaps(design=design).not_assessed, gaps(design=True).not_assessed
    needed = {
        "--dead CASE,CASE --live CASE,CASE [--wind CASE,CASE] [--quake CASE,CASE]": True,
        "--units FORCE,LENGTH": forces.without_units or any(GIVE_UNITS in one for one in faults),
        "--sections FILE": any(map(needs_listing, if_designed)) and "--sections" not in command,
        "--steel required": any(TO_BE_DESIGNED in one for one in faults) and not design,
    }
    lines = [
        "say which of its cases are dead load, and which live. It has",
        load_cases.listing(cases),
        *_also_needed(forces, faults),
        "Fill in this command (in Python, dead=[...] and so on):",
        f"  {command} {' '.join(filter(needed.get, needed))}",
    ]
    return "\n".join(lines)


def _also_needed(forces: Forces, faults: pd.Series) -> list[str]:
    """Lines that ask at once for the units and for the sections, where either is lacking."""
    units = (
        f"under {some(forces.without_units)} it states no unit; {GIVE_UNITS}, or export it with "
        "its units (SAP2000's text has them in the table 'Program Control')"
    )
    causes = by_cause(faults[(faults != "") & ~faults.str.contains(ONLY_UNITS)].items(), 5)
    sections = "\n  ".join(["These cannot be assessed yet:", *causes])
    return [units] * bool(forces.without_units) + [sections] * bool(causes)


def _tension_query(terms: Mapping[str, list[Term]]) -> str:
    """What to ask when most columns hang: another program may well have compression positive."""
    reversed_loads = [
        option(load, written(Term(-factor, case) for factor, case in terms[load]))
        for load in ("dead", "live")
        if terms[load]
    ]
    return (
        "is compression positive in this file? P is read as negative in compression, which puts "
        "its columns in tension under dead load. Unless they truly hang, every result is wrong: "
        f"give {' and '.join(reversed_loads)} in place of the cases that you named"
    )


def _schedule(
    members: pd.DataFrame, found: pd.DataFrame, loads: pd.DataFrame, factor: float, notes: list[str]
) -> pd.DataFrame:
    """Each member's labels, the section `found` for it, its lengths times `factor`, and loads."""
    found = found.reindex(columns=_SECTION)
    found["spiral"] = found.spiral.astype(object).fillna("")
    found["not_assessed"] = loads.not_assessed.where(loads.not_assessed != "", found.not_assessed)
    two_faces = found.b.notna() & found.bars_b.isna() & (found.not_assessed == "")
    found.loc[two_faces, "length_b"] = found.length_b.fillna(0.0)
    if factor:
        remark = "without bars_b and bars_h, a column is taken as short in the plane of b"
        note_names(notes, remark, found.index[two_faces])
    lengths = ["length", "length_b"]
    loads = join_columns(members, loads, found[lengths].isna() & (factor > 0), notes)
    found[lengths] = found[lengths].fillna(factor * loads[lengths])
    parts = [members[["storey", "line", "section"]], found, loads.filter(regex="^[pm]_|_case$")]
    marks = loads.reindex(columns=MARKS, fill_value="")
    return pd.concat([*parts, marks], axis="columns").rename_axis("id").reset_index()


def _checked(
    schedule: pd.DataFrame, code: Code, design: bool, creep: float, notes: list[str]
) -> pd.DataFrame:
    """With the faults that a schedule's reader finds, and with the steel that is required."""
    limit = highest_fc(code.block)
    read, _ = read_schedule(schedule, highest_fc=limit, keep_going=True, needs_steel=not design)
    if len(read) < len(schedule):
        lost = some(schedule.id[~schedule.id.isin(read.id)])
        raise ValueError(f"in a schedule, {lost} would pass for a total or a comment; rename it")
    # A row that is skipped here must stay so, though the reader would let it be designed.
    read.loc[schedule.not_assessed != "", "not_assessed"] = schedule.not_assessed
    if design:
        read = with_required_steel(read, code, creep, notes)
        rho = read.rho[read.steel_origin != ""]
        area = rho * read.b * read.h * np.where(read.diameter > 0, np.pi / 4, 1)
        schedule = schedule.fillna({"rho": rho, "steel_area": area}).map(_rounded)
    return schedule.assign(not_assessed=read.not_assessed, steel_origin=read.steel_origin)


def _rounded(value: object) -> object:
    """To digits that a saved file gives back exactly, and without the dust of converted units."""
    return float(f"{value:.10g}") + 0.0 if isinstance(value, float) else value
