"""Where the members stand, and which of them pass a level with no beam to hold them.

A program cuts a column at every storey. A beam or a slab there makes the shear and the moment
jump. Where they run on unbroken in every load, the pieces are one column in that plane.
"""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from rcnb.apps.files.exports.cases import note_names
from rcnb.apps.files.exports.model import Model
from rcnb.apps.files.schedule_loads import load_names
from rcnb.checks import Array, Index, Mask
from rcnb.user_text import option

_MOST_LEAN = math.radians(20)
_PLANES = {"h": "", "b": "_b"}  # and the ending of each one's headings
_UNBROKEN, _NEARLY_UNBROKEN = 0.03, 0.3  # a jump, over the larger moment of the two members
_EXACT = 0.005  # among thousands of unplaced members, a looser match may be chance
_SLOPED = 0.15  # a change of moment along a member, over the largest, that shows a shear
_MINOR_LOAD = 0.2  # a load with less than this share of the largest moment is judged by that share
_SAME_FORCE = 0.002  # of P; less than any floor adds
_NO_MOMENT = 0.002  # m; so small an eccentricity tells nothing by itself
_ROUNDING = 0.05  # kN or kN·m
_DEEPEST_BEAM = 1.2  # m; the stations stop short of a beam in either plane
_JOINED = (
    "no beam holds these columns between their members in the plane of {}, since the forces run "
    "unbroken, so the whole length was used"
)
_UNCLEAR = (
    "it is unclear from the forces whether a beam holds the joint between these members, so each "
    f"kept its own length. If none does, give length and length_b with {option('sections')}"
)
_UNJUDGED = "a missing beam may be overlooked here, since a member above or below has bad forces"
_LIKELIEST = 16  # members tried above each one, by their forces


def keep_columns(
    members: pd.DataFrame, model: Model, named: set[str], notes: list[str]
) -> pd.DataFrame:
    """SAP2000's frames without beams and braces, unless `named`.

    If the joints are given, each gets its `storey` and `line`, and may be drawn `downwards`.
    """
    others, unplaced, levels = [], [], {}
    members = members.copy()
    for frame, section in members.section.items():
        if ends := _points(model, frame):
            foot, head = sorted(ends, key=lambda point: point[2])
            is_column = math.atan2(math.dist(foot[:2], head[:2]), head[2] - foot[2]) <= _MOST_LEAN
            x, y, levels[frame] = (round(value / 1000, 2) + 0.0 for value in (*foot[:2], head[2]))
            place = [f"z = {levels[frame]:g} m", f"{x:g}, {y:g}", foot != ends[0]]
            members.loc[frame, ["storey", "line", "downwards"]] = place
        else:
            is_column = model.has("reinforcement", section) or not model.has("beam", section)
            unplaced.append(frame)
        if not is_column and frame not in named:
            others.append(frame)
    note_names(notes, f"{len(others)} frames were left out as beams or braces", others)
    if set(unplaced) - set(others) - named:
        notes.append(
            "without the tables 'Connectivity - Frame' and 'Joint Coordinates', any frame that has "
            "a column's section is taken as a column, even a beam or a brace; and a column that "
            "passes a level with no beam may be missed"
        )
    if len(others) == len(members):
        raise ValueError("none of its frames is a column")
    kept = members.index.drop(others)
    return members.loc[sorted(kept, key=lambda frame: -levels.get(frame, 0))]


def _points(model: Model, frame: str) -> list[list[float]]:
    """A frame's two ends, or nothing if the tables do not place both."""
    known = model.entries.get("joint", {})
    joints = [known.get(model.text("frame", frame, end), {}) for end in "ij"]
    ends = [[one for axis in "xyz" if isinstance(one := at.get(axis), float)] for at in joints]
    return ends if len(ends[0]) == len(ends[1]) == 3 else []


class _Ends(NamedTuple):
    """Forces in kN and kN·m, with the axes member, plane, end (foot, head) and load."""

    p: Array  # with one plane
    m: Array
    v: Array
    length: Array  # m

    def of(self, members: Index, loads: Mask) -> "_Ends":
        p, m, v = (part[members][..., loads] for part in self[:3])
        return _Ends(p, m, v, self.length[members])


def join_columns(
    members: pd.DataFrame, loads: pd.DataFrame, open_lengths: pd.DataFrame, notes: list[str]
) -> pd.DataFrame:
    """`loads` with `length_b` beside `length`, and with `joined` and `joined_b`.

    Members that are one column in a plane each get its whole length and its end moments there, and
    name one another. That is done only where `open_lengths`, by those two headings, is true.
    """
    names = [name for name in load_names(loads.columns) if f"p_{name}" in loads]
    signed = ~np.char.startswith(names, "spectrum")
    ends = _upright(loads, names, signed, members.downwards.to_numpy(bool))
    pairs = _neighbours(members.line, ends.of(np.arange(len(loads)), signed))
    lower, upper, placed = (pairs[name].to_numpy() for name in ("lower", "upper", "placed"))
    unbroken, unclear, gap = _judge(ends.of(lower, signed), ends.of(upper, signed), placed[:, None])
    # A label may change along a column. To overrule the labels, both planes must run unbroken.
    has_line = (members.line != "").to_numpy()
    apart = ~placed & has_line[lower] & has_line[upper] & ~unbroken.all(axis=1)
    unbroken[apart] = unclear[apart] = False
    loads = loads.assign(length_b=loads.length, joined="", joined_b="")
    ids, doubts = loads.index.to_numpy(), []
    for plane, (side, ending) in enumerate(_PLANES.items()):
        is_open = open_lengths[f"length{ending}"].to_numpy()
        columns = _chains(pairs.assign(gap=gap[:, plane])[unbroken[:, plane]])
        found = []
        for chain, gaps in dict.fromkeys(columns.values()):
            if rows := [member for member in chain if is_open[member]]:
                whole = 1000 * (ends.length[list(chain)].sum() + gaps)
                ends.m[rows, plane] = _end_moments(ends.m[list(chain), plane])
                found.append(" + ".join(ids[list(chain)]))
                loads.loc[ids[rows], [f"length{ending}", f"joined{ending}"]] = [whole, found[-1]]
        note_names(notes, _JOINED.format(side), found)
        for one, other in zip(lower[unclear[:, plane]], upper[unclear[:, plane]], strict=True):
            if is_open[[one, other]].any() and other not in columns.get(one, [()])[0]:
                doubts.append(" and ".join(ids[sorted([one, other])]))
    in_doubt = members.line[(loads.not_assessed != "") & (members.line != "")]
    note_names(notes, _UNJUDGED, ids[members.line.isin(in_doubt) & (loads.not_assessed == "")])
    note_names(notes, _UNCLEAR, doubts)
    changed = ((loads.joined != "") | (loads.joined_b != "")).to_numpy()
    values = np.concatenate([ends.p, ends.m], axis=1)[changed]
    headings = _headings(["p", "m", "m_b"], names)
    loads.loc[changed, headings] = values.reshape(-1, len(headings))
    return loads


def _headings(parts: list[str], loads: list[str]) -> list[str]:
    return [f"{part}_{load}{end}" for part in parts for end in ("", "_top") for load in loads]


def _upright(loads: pd.DataFrame, names: list[str], signed: Mask, downwards: Mask) -> _Ends:
    """The forces as if every member were drawn upwards. Shears not given come from the moments."""
    headings = _headings(["p", "m", "m_b", "v", "v_b"], names)
    forces = loads[headings].to_numpy(float, copy=True).reshape(len(loads), 5, 2, len(names))
    # Turning a member over keeps its axis 2 and reverses 1 and 3, and so M2 and V2.
    signs = np.where(signed, np.reshape([1, 1, -1, -1, 1], (5, 1, 1)), 1)
    forces[downwards] = signs * forces[downwards, :, ::-1]
    p, m, v = np.split(forces, [1, 3], axis=1)
    length = (loads.length.where(loads.not_assessed == "") / 1000).to_numpy()
    chord = -np.diff(m, axis=2) / length.reshape(-1, 1, 1, 1)
    is_given = abs(v).sum(axis=2, keepdims=True) > 0
    return _Ends(p, m, np.where(is_given, v, chord), length)


def _neighbours(lines: pd.Series, ends: _Ends) -> pd.DataFrame:
    """The pairs of members that may meet, as `lower` and `upper`, and whether both are `placed`.

    On a column line, the one with the next smaller dead load stands above. Every member is also
    tried under those whose forces at the foot are nearest to its own at the head.
    """
    from scipy.spatial import KDTree  # slow to load, and a schedule has no need of it

    members = pd.DataFrame({"line": lines.to_numpy(), "p": ends.p[:, 0, :, 0].mean(axis=1).round()})
    members = members[np.isfinite(ends.length)].rename_axis("lower").reset_index()
    lower = members[members.line != ""]
    lower = lower.assign(level=lower.groupby("line").p.rank(method="dense"))
    upper = lower.rename(columns={"lower": "upper"})
    upper = pd.concat([upper, upper.assign(level=upper.level + 1)])  # equal loads share a level
    pairs = [lower.merge(upper, on=["line", "level"]).assign(placed=True)]
    for plane in range(2):
        bent = abs(ends.m[:, plane]).max(axis=(1, 2)) > _ROUNDING
        if len(loose := np.flatnonzero(bent & np.isfinite(ends.length))) > 1:
            foot, head = np.dstack([ends.m[loose, plane], ends.v[loose, plane]]).swapaxes(0, 1)
            nearest = KDTree(foot).query(head, min(_LIKELIEST, len(loose)))[1]
            found = {"lower": loose.repeat(nearest.shape[1]), "upper": loose[nearest].ravel()}
            pairs.append(pd.DataFrame(found).assign(placed=False))
    every = pd.concat(pairs)[["lower", "upper", "placed"]].drop_duplicates(["lower", "upper"])
    return every[every.lower != every.upper].astype({"lower": int, "upper": int, "placed": bool})


def _judge(lower: _Ends, upper: _Ends, placed: Mask) -> tuple[Mask, Mask, Array]:
    """For each joint and plane: whether it is surely unbroken, or unclear, and its gap in m.

    Members that are not `placed` may not meet at all, so they need stronger evidence.
    """
    moments = np.maximum(abs(lower.m), abs(upper.m)).max(axis=2)
    largest, axial = moments.max(axis=2), abs(lower.p).max(axis=(2, 3))
    scale = np.maximum(moments, _MINOR_LOAD * largest[..., None] + _ROUNDING)
    below, above = lower.m[:, :, 1], upper.m[:, :, 0]
    length = lower.length.reshape(-1, 1, 1)
    slope = (below - lower.m[:, :, 0]) / length
    # Across the depth of a beam in the other plane, the moment goes on along its slope.
    gap = (slope * (above - below)).sum(axis=2) / ((slope**2).sum(axis=2) + 1e-12)
    gap = np.clip(gap, 0, _DEEPEST_BEAM * placed)
    jumps = [above - below - gap[..., None] * slope, (upper.v[:, :, 0] - lower.v[:, :, 1]) * length]
    jump = (np.abs(jumps) / scale).max(axis=(0, 3))
    step = (lower.p - upper.p[:, :, ::-1])[:, :, 1]
    no_floor = abs(step).max(axis=2) < _SAME_FORCE * axial + _ROUNDING
    bent = largest > _NO_MOMENT * axial + _ROUNDING
    sheared = abs(slope * length).max(axis=2) > _SLOPED * largest

    runs_on = (jump < np.where(placed | no_floor, _UNBROKEN, _EXACT)) & (largest > _ROUNDING)
    unbroken = runs_on & np.where(placed, no_floor | (bent & sheared), no_floor & sheared)
    # Where no floor bears on the joint, a plane with no moments has no beam either.
    unbroken |= no_floor & ~bent & unbroken[:, ::-1]
    # Beams bend the members above and below them in opposite senses.
    agreement = (bent[..., None] * below * above).sum(axis=(1, 2))
    sizes = np.linalg.norm(below, axis=(1, 2)) * np.linalg.norm(above, axis=(1, 2))
    unexplained = no_floor & ((agreement >= -sizes / 2) & ~unbroken.any(axis=1))[:, None]
    likely = runs_on & sheared & (step[..., 0] > 0)
    nearly = bent & np.where(placed, jump < _NEARLY_UNBROKEN, likely)
    return unbroken, ~unbroken & (nearly | (placed & unexplained)), np.round(gap * runs_on, 2)


def _chains(joints: pd.DataFrame) -> dict[int, tuple[tuple[int, ...], float]]:
    """Each joined member's column: its members from the bottom, and the sum of their gaps."""
    columns: dict[int, tuple[tuple[int, ...], float]] = {}
    for joint in joints.sort_values("gap", kind="stable").itertuples():
        under, gaps_under = columns.get(joint.lower, ((joint.lower,), 0.0))
        over, gaps_over = columns.get(joint.upper, ((joint.upper,), 0.0))
        if under != over and (under[-1], over[0]) == (joint.lower, joint.upper):
            column = (under + over, gaps_under + joint.gap + gaps_over)
            columns |= dict.fromkeys(under + over, column)
    return columns


def _end_moments(moments: Array) -> Array:
    """A column's moments at its two ends, from those of its members as (member, end, load).

    A load that bends it most at a joint, as wind on its face does, has that moment throughout.
    """
    along = moments.reshape(-1, moments.shape[2])
    ends, peak = along[[0, -1]], along[abs(along).argmax(axis=0), np.arange(along.shape[1])]
    return np.where(abs(peak) > (1 + _UNBROKEN) * abs(ends).max(axis=0), peak, ends)
