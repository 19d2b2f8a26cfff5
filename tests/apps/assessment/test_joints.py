"""Columns that pass a level with no beam. The forces come from a small frame analysis here."""

import warnings
from itertools import product

import numpy as np
import pandas as pd
import pytest
from export_files import write
from hypothesis import given, settings
from hypothesis import strategies as st

import rcnb

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
SECTION = dict(b=400, h=400, cover=55, bars_b=3, bars_h=3, rho=0.015, fc=25, fy=420)
STOREY, SPANS = 3.5, ([0, 6, 12], [0, 5, 10])  # m
# On beams (kN/m), down the columns (kN/m), and along x and y at each joint that has a beam (kN).
LOADS = {"G": (25, 4, 0, 0), "Q": (9, 0, 0, 0), "WX": (0, 0, 6, 0), "WY": (0, 0, 0, 6)}


def bar(length, axes, inertia, torsion):
    """A prismatic member's stiffness in its own axes, and the rotation into them (E = 1)."""
    k, n = np.zeros((12, 12)), length
    for at, stiffness in [(0, 0.16 / n), (3, 0.4 * torsion / n)]:
        k[np.ix_([at, at + 6], [at, at + 6])] = stiffness * np.array([[1, -1], [-1, 1]])
    bending = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
    for at, sign in [([1, 5, 7, 11], 1), ([2, 4, 8, 10], -1)]:
        arms = np.array([1, sign * n, 1, sign * n])
        k[np.ix_(at, at)] = inertia / n**3 * bending * np.outer(arms, arms)
    return k, np.kron(np.eye(4), axes)


def analyse(storeys=3, missing=(), stiffness=1.0, offset=0.0, spans=SPANS):
    """A frame's table of forces. `missing` has the (i, j, level, direction) that lack beams.

    Beams have no torsion or sideways stiffness, so each holds a column in its own plane only.
    """
    grid = list(product(range(len(spans[0])), range(len(spans[1]))))
    nodes = {(*at, level): n for n, (level, at) in enumerate(product(range(storeys + 1), grid))}
    stiff, loads = np.zeros((6 * len(nodes),) * 2), np.zeros((6 * len(nodes), len(LOADS)))
    on_beams, own, *pushes = np.array(list(LOADS.values()), float).T
    columns, held = {}, set()

    def add(ends, k, turn, fixed):
        at = np.concatenate([6 * nodes[end] + np.arange(6) for end in ends])
        stiff[np.ix_(at, at)] += turn.T @ k @ turn
        loads[at] -= turn.T @ fixed
        return lambda moved: k @ turn @ moved[at] + fixed

    for (i, j), level in product(grid, range(1, storeys + 1)):
        fixed = np.zeros((12, len(LOADS)))
        fixed[[0, 6]] = own * STOREY / 2
        upright = bar(STOREY, np.eye(3)[[2, 0, 1]], 0.002, 0.003)
        columns[i, j, level] = add([(i, j, level - 1), (i, j, level)], *upright, fixed)
        for way, far in enumerate([(i + 1, j, level), (i, j + 1, level)]):
            ends = [(i, j, level), far]
            if far in nodes and not {(*end, "xy"[way]) for end in ends} & set(missing):
                span = spans[way][far[way]] - spans[way][(i, j)[way]]
                axes = np.array([np.eye(3)[way], [0, 0, 1], np.cross(np.eye(3)[way], [0, 0, 1])])
                k, turn = bar(span, axes, 0.003 * stiffness, 0)
                k[[2, 4, 8, 10]] = 0
                fixed = np.zeros((12, len(LOADS)))
                fixed[[1, 5, 7, 11]] = np.outer([1, span / 6, 1, -span / 6], on_beams * span / 2)
                add(ends, k, turn, fixed)
                held |= {(6 * nodes[end] + way, way) for end in ends}
    for at, way in held:
        loads[at] += pushes[way]
    moved, free = np.zeros_like(loads), slice(6 * len(grid), None)
    moved[free] = np.linalg.solve(stiff[free, free], loads[free])
    rows = []
    for (i, j, level), forces in sorted(columns.items(), key=lambda one: -one[0][2]):
        clear = STOREY - offset * any((6 * nodes[i, j, level] + way, way) in held for way in (0, 1))
        for case, (p, v2, v3, _, m2, m3), weight in zip(LOADS, -forces(moved)[:6].T, own):  # noqa: B905
            for x in (0, clear):
                actions = [p + weight * x, v2, v3, -m2 - v3 * x, m3 - v2 * x]
                rows.append([f"L{level}", f"C{i}{j}", case, x, *np.round(actions, 2)])
    headings = ["Story", "Column", "Output Case", "Station", "P", "V2", "V3", "M2", "M3"]
    return pd.DataFrame(rows, columns=headings)


def convert(forces, ids=None, wind="WX,WY", listed=None, **options):
    """The schedule, and what was said about joints."""
    sections = pd.DataFrame({"id": forces.Column.unique() if ids is None else ids} | SECTION)
    options = {"units": "kN,m", "sections": pd.concat([sections, listed]), **options}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        schedule = rcnb.export_schedule(forces, "aba", dead="G", live="Q", wind=wind, **options)
    told = [str(one.message) for one in caught if "beam holds" in str(one.message)]
    return schedule.set_index("id"), "\n".join(told)


def open_at(*levels, ways="xy", place=(0, 0)):
    return [(*place, level, way) for level in levels for way in ways]


@settings(max_examples=12, deadline=None, derandomize=True)
@given(
    st.integers(2, 6),
    st.sampled_from([0.1, 0.3, 1, 5]),
    st.sampled_from([0, 0.5]),
    st.sampled_from([SPANS, ([0, 6, 10], [0, 4]), ([0, 6, 12.3], [0])]),
    st.sampled_from([None, "WX,WY"]),
)
def test_an_ordinary_frame_draws_no_alarm(storeys, stiffness, offset, spans, wind):
    """Among them are symmetric interior columns, and plane frames with no M2."""
    wind = wind and ("WX,WY" if len(spans[1]) > 1 else "WX")
    schedule, told = convert(analyse(storeys, (), stiffness, offset, spans), wind=wind)
    assert told == ""
    assert set(schedule.length) | set(schedule.length_b) == {3500 - 1000 * offset}


def test_the_example_building_draws_no_alarm():
    examples = rcnb.resources.DATA / "examples"
    path, sections = examples / "building_forces.csv", examples / "building_sections.csv"
    with pytest.warns(UserWarning) as caught:
        rcnb.export_schedule(path, "aba", dead="Dead", live="Live", sections=sections)
    assert not [one for one in caught if "beam" in str(one.message)]


@pytest.mark.parametrize("shears", [["V2", "V3"], []])
@pytest.mark.parametrize("offset", [0, 0.5])
@pytest.mark.parametrize(("ways", "planes"), [("xy", (1, 1)), ("x", (1, 0)), ("y", (0, 1))])
def test_the_whole_length_is_used_in_each_plane_with_no_beam(ways, planes, offset, shears):
    forces = analyse(missing=open_at(1, ways=ways), offset=offset)
    schedule, told = convert(forces.drop(columns=shears))
    expected = [3500 * (1 + joined) - 1000 * offset for joined in planes]
    for member in ("L1/C00", "L2/C00"):
        assert list(schedule.loc[member, ["length", "length_b"]]) == pytest.approx(expected, abs=20)
    marks = schedule[["joined", "joined_b"]]
    assert list(marks.loc["L2/C00"]) == ["L1/C00 + L2/C00" * joined for joined in planes]
    assert (marks != "").sum(axis=None).sum() == 2 * sum(planes)
    assert "L1/C00 + L2/C00" in told
    assert "unclear" not in told


def test_a_chain_has_the_moments_of_its_own_ends_in_any_order_of_rows():
    forces = analyse(4, open_at(1, 2))
    schedule, _ = convert(forces.sample(frac=1, random_state=0))
    dead = forces[(forces.Column == "C00") & (forces["Output Case"] == "G")].set_index("Story")
    for member in ("L1/C00", "L2/C00", "L3/C00"):
        row = schedule.loc[member]
        assert (row.length, row.joined) == (10_500, "L1/C00 + L2/C00 + L3/C00")
        assert (row.m_dead, row.m_dead_top) == (dead.M3["L1"].iloc[0], dead.M3["L3"].iloc[1])
    assert schedule.length["L4/C00"] == 3500


def test_a_listed_length_wins_and_the_factor_acts_on_the_whole():
    forces = analyse(missing=open_at(1))
    listed = pd.DataFrame([{"id": "L1/C00", "length": 4000}])
    schedule, _ = convert(forces, listed=listed, length_factor=0.8)
    assert list(schedule.loc["L1/C00", ["length", "length_b", "joined"]]) == [4000, 5600, ""]
    assert schedule.length["L2/C00"] == 5600
    assert convert(forces, length_factor=0)[1] == ""


def test_a_column_whose_label_changes_is_matched_by_its_forces():
    forces = analyse(missing=open_at(1))
    forces.loc[(forces.Column == "C00") & (forces.Story == "L2"), "Column"] = "C00-1"
    schedule, _ = convert(forces)
    assert sorted(schedule.index[schedule.length == 7000]) == ["L1/C00", "L2/C00-1"]


def as_frames(forces):
    frames = forces.assign(Frame=forces.Story + forces.Column)
    return frames.drop(columns=["Story", "Column"]), frames.Frame.unique()


def test_frames_with_no_joints_are_matched_by_their_forces():
    forces = analyse(missing=open_at(1))
    twin = forces[forces.Column == "C00"].assign(Column="D")
    schedule, told = convert(*as_frames(pd.concat([forces, twin])))
    assert sorted(schedule.index[schedule.length == 7000]) == ["L1C00", "L1D", "L2C00", "L2D"]
    assert "unclear" not in told
    assert convert(*as_frames(analyse()))[1] == ""
    schedule, told = convert(*as_frames(analyse(missing=open_at(1, ways="x"))))
    assert told.startswith("it is unclear")
    assert told.endswith(": L2C00 and L1C00")
    assert set(schedule.length) == {3500}


def test_a_frame_that_was_drawn_downwards(tmp_path):
    forces, ids = as_frames(analyse(missing=open_at(1, ways="y")))
    points = {f"{name[2:]}@{z}": [name[3], name[4], 3.5 * z] for name in ids for z in range(4)}
    ends = {name: [f"{name[2:]}@{int(name[1]) - up}" for up in (1, 0)] for name in ids}

    def schedule():
        written = {
            "forces": [["TABLE:  Element Forces - Frames"], list(forces), *forces.values.tolist()],
            "frames": [["TABLE:  Connectivity - Frame"], ["Frame", "JointI", "JointJ"]],
            "joints": [["TABLE:  Joint Coordinates"], ["Joint", "XorR", "Y", "Z"]],
        }
        written["frames"] += [[name, *pair] for name, pair in ends.items()]
        written["joints"] += [[name, *point] for name, point in points.items()]
        return convert(write(tmp_path / "a.csv", written), ids)[0]

    upright = schedule()
    assert list(upright.loc["L2C00", ["length", "length_b"]]) == [3500, 7000]
    ends["L2C00"].reverse()
    turned = forces.Frame == "L2C00"
    forces.loc[turned, "Station"] = 3.5 - forces.Station
    forces.loc[turned, ["M2", "V2"]] *= -1
    pd.testing.assert_frame_equal(schedule(), upright)


def two_storeys(lower, upper):
    """Each member is (P, M3 at its foot, M3 at its head), for both dead and live load."""
    rows = [
        [storey, "K", case, x, -p, 0, moment]
        for storey, (p, *moments) in [("U", upper), ("L", lower)]
        for case in "GQ"
        for x, moment in zip((0, 3.5), moments, strict=True)
    ]
    return pd.DataFrame(rows, columns=["Story", "Column", "Case", "Station", "P", "M2", "M3"])


@pytest.mark.parametrize(
    ("lower", "upper", "unclear"),
    [
        ((900, 0, 0), (450, 0, 0), False),  # a floor bears on it, and nothing bends it
        ((900, -20, 20), (900, -20, 20), False),  # a weightless beam
        ((900, 0, 30), (450, 30, 0), False),  # a floor props it through pinned beams
        ((900, 0, 30), (900, 30, 0), True),  # a prop, or else a load from the side
        ((900, 0, 21), (450, 17, 40), True),  # a slight beam
        ((900, 0, 0), (900, 0, 0), True),  # no floor, and no moment to confirm it
    ],
)
def test_unclear_evidence_is_a_warning_that_names_the_members(lower, upper, unclear):
    schedule, told = convert(two_storeys(lower, upper), wind=None)
    assert set(schedule.length) == set(schedule.length_b) == {3500}
    assert told.endswith("U/K and L/K") if unclear else told == ""


def test_the_neighbour_of_a_member_with_bad_forces_is_not_passed_in_silence():
    forces = two_storeys((900, 0, 21), (900, 21, 42)).iloc[:-2]
    with pytest.warns(UserWarning, match="missing beam may be overlooked.*: U/K$"):
        rcnb.export_schedule(forces, "aba", dead="G", live="Q", units="kN,m")


def test_wind_on_the_face_keeps_its_moment_at_mid_height():
    """A pinned column of 7 m under 2 kN/m has w l² / 8 there, and no shear."""
    forces = two_storeys((900, 0, 21), (900, 21, 42)).assign(V2=-6.0)
    wind = forces[forces.Case == "G"].assign(Case="W", P=0, M3=[12.25, 0, 0, 12.25])
    schedule, _ = convert(pd.concat([forces, wind.assign(V2=[0, 7, -7, 0])]), wind="W")
    assert (
        schedule[["length", "m_wind", "m_wind_top"]].values.tolist() == [[7000, 12.25, 12.25]] * 2
    )
