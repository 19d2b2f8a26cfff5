"""Which of SAP2000's frames are columns, and where they stand."""

import math

import pandas as pd

from rcnb.apps.files.exports.cases import some
from rcnb.apps.files.exports.model import Model

_MOST_LEAN = math.radians(20)


def keep_columns(
    members: pd.DataFrame, model: Model, named: set[str], notes: list[str]
) -> pd.DataFrame:
    """Without beams and braces, unless `named`; with storeys and lines, if joints are given."""
    others, unplaced, levels = [], [], {}
    members = members.copy()
    for frame in members.index:
        ends = _ends(model, frame)
        if ends is None:
            section = members.section[frame]
            is_column = model.has("reinforcement", section) or not model.has("beam", section)
            unplaced.append(frame)
        else:
            foot, head = sorted(ends, key=lambda point: point[2])
            is_column = math.atan2(math.dist(foot[:2], head[:2]), head[2] - foot[2]) <= _MOST_LEAN
            x, y, levels[frame] = (round(value / 1000, 2) + 0.0 for value in (*foot[:2], head[2]))
            members.loc[frame, ["storey", "line"]] = [f"z = {levels[frame]:g} m", f"{x:g}, {y:g}"]
        if not is_column and frame not in named:
            others.append(frame)
    if others:
        notes.append(f"{len(others)} frames were left out as beams or braces: {some(others, 20)}")
    if set(unplaced) - set(others) - named:
        notes.append(
            "without the tables 'Connectivity - Frame' and 'Joint Coordinates', any frame that has "
            "a column's section is taken as a column, even a beam or a brace"
        )
    kept = members.index.drop(others)
    return members.loc[sorted(kept, key=lambda frame: -levels.get(frame, 0))]


def _ends(model: Model, frame: str) -> list[list[float]] | None:
    try:
        joints = [model.get("frame", frame, end) for end in "ij"]
        ends = [[model.get("joint", joint, axis) for axis in "xyz"] for joint in joints]
    except ValueError:
        return None
    return None if None in ends[0] + ends[1] else ends
