"""The report must not mislead. Most results are made up, since only their telling is tested."""

import re

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rcnb
from rcnb.apps.assessment import building_text as words
from rcnb.apps.assessment.building_map import building_map
from rcnb.apps.assessment.building_page import building_page
from rcnb.apps.assessment.worst_columns import worst_columns
from rcnb.apps.commands.cli import main

ROW = {"id": "A", "b": 400, "h": 400, "cover": 60, "rho": 0.02, "fc": 28, "fy": 420}
ROW |= {"p_dead": 900, "m_dead": 90, "p_live": 400, "m_live": 40}
KINDS = {
    "sound": {"utilisation": 0.5, "beta": 4.2},
    "shaken": {"utilisation": 0.97, "beta": 7.31, "quake_governs": True},
    "skipped": {"utilisation": np.nan, "beta": np.nan, "status": "not assessed: no section"},
    "low": {"utilisation": 0.8, "beta": 2.996},
    "over": {"utilisation": 1.004, "beta": 6.42},
    "hopeless": {"utilisation": 1.9, "beta": 3.3, "steel_origin": "insufficient"},
    "designed": {"utilisation": 1.0, "beta": 3.4, "steel_origin": "required"},
    "tall": {"utilisation": 0.6, "beta": 4.0, "joined_b": "L1/K1 + L2/K1"},
}


@pytest.fixture(scope="module")
def made_up():
    real = rcnb.assess(pd.DataFrame([ROW | {"storey": "L1", "line": "K"}]), "aba").iloc[0]
    real = {**real, "steel_origin": "", "joined": "", "joined_b": ""}

    def results(*kinds):
        rows = pd.DataFrame([real | {"id": kind, "line": kind} | KINDS[kind] for kind in kinds])
        return rows.assign(below_target=rows.beta < 3)

    yield results
    plt.close("all")


def in_order(text, *parts):
    places = [text.index(part) for part in parts]
    return places == sorted(places)


def test_the_terminal_opens_with_the_worst_news_and_sorts_by_need(made_up):
    results = made_up(*KINDS)
    opening, _, table = words.terminal_report(results, "Settings.").split("\n\n")
    assert opening.splitlines()[:4] == [
        "2 of 8 columns fail the code (utilisation up to 1.90): hopeless, over.",
        "1 of 8 columns cannot be saved by any steel that the code allows: hopeless.",
        "1 of 8 columns is below the target (β of 3): low.",
        "1 of 8 columns was not assessed, and may be unsafe: skipped.",
    ]
    rows = {line.split()[0]: line.split(" | ") for line in table.splitlines()[2:]}
    assert " ".join(rows) == "hopeless over low skipped designed shaken tall sound"
    assert (rows["over"][1][:5], rows["over"][2][:7]) == ("1.004", "above 5")
    assert rows["low"][2].startswith("2.996")
    marks = {"hopeless": "no steel", "designed": "required steel", "tall": "joined length"}
    assert all(mark in rows[kind][3] for kind, mark in marks.items())
    assert list(results.id) == list(KINDS)


def test_only_an_id_is_guarded_against_a_spreadsheet(made_up):
    line = words.text_table(made_up("over").assign(id="=A1", beta=-0.35)).splitlines()[2]
    assert line.startswith("'=A1") and "| -0.35" in line


def test_good_news_is_not_overstated(made_up):
    assert words.headline(made_up("sound", "sound")) == (
        "No column fails the code; the highest utilisation is 0.50. "
        "No column is below the target β of 3; the lowest is 4.20."
    )
    shaken = words.headline(made_up("shaken", "shaken"))
    assert shaken.startswith("2 of 2 columns are governed by earthquake")
    assert "target" not in shaken
    assert in_order(words.headline(made_up("sound", "skipped")), "not assessed", "No assessed")


def test_an_index_is_not_hidden_below_a_target_above_5():
    assert [words.beta_text(beta, 6) for beta in (5.5, 6.5, np.inf)] == ["5.50", *["above 6"] * 2]


def test_the_page_puts_doubts_and_the_map_before_the_table(made_up):
    warned = ["the file seems to hold only factored combinations", "<b>$x</b>"]
    page = building_page(made_up(*KINDS), rcnb.get_code("aba"), "$a.csv", {}, warned, 1)
    page = re.sub(r"(?s)<head>.*</head>|base64,[^\"]*", "", page)
    assert in_order(page, "factored", "fail the code", "&lt;b&gt;$x", "<img", "<table")
    assert in_order(page, "the code's check", "reliability, without earthquake")
    assert "L1/K1 + L2/K1" in page
    assert (page.count("above 5"), "7.31" in page, "6.42" in page) == (2, False, False)


def test_the_map_paints_as_safe_only_what_is(made_up):
    def box(kind):
        (boxes,) = building_map(made_up(kind)).axes[0].collections
        return boxes.get_facecolor()[0, :3]

    colours = {kind: box(kind) for kind in ("over", "low", "shaken", "sound", "skipped")}
    assert [kind for kind, (red, _, blue) in colours.items() if blue > red] == ["sound"]
    greys = [colour @ [0.3, 0.59, 0.11] for colour in colours.values()]
    assert min(np.diff(greys)) > 0.08
    legend = " ".join(one.get_text() for one in building_map(made_up(*KINDS)).legends[0].texts)
    assert all(mark in legend for mark in ["earthquake", "no steel", "required steel", "joined"])


def test_a_shared_place_shows_the_worse_column_and_says_so(made_up):
    (axes,) = building_map(made_up("low", "over").assign(line="K")).axes
    assert [one.get_text() for one in axes.texts] == ["u 1.004\nβ > 5"]
    assert axes.get_title().startswith("1 of 2 columns")


def test_the_diagrams_are_of_the_columns_in_most_need(made_up):
    figure = worst_columns(made_up("sound", "shaken", "skipped", "over"), "aba", 2, by_need=True)
    over, shaken = (axes.get_title("left") for axes in figure.axes)
    assert in_order(over, "over", "1.004", "β above 5", "FAILS CODE")
    assert "β above 5, without earthquake" in shaken


def test_the_diagrams_are_of_the_lowest_index_unless_asked_otherwise(made_up):
    (axes,) = worst_columns(made_up("sound", "skipped", "over", "low"), "aba", 1).axes
    assert axes.get_title("left").startswith("low")


@given(st.lists(st.tuples(st.integers(0, 90), st.text("12", max_size=3), st.integers(0, 90))))
def test_labels_that_are_cut_still_differ(parts):
    names = {"a" * before + middle + "a" * after for before, middle, after in parts}
    assert len(set(words.short_labels(names, 12).values())) == len(names)


def test_long_names_differ_on_both_figures(made_up):
    names = [f"Parking basement, tower {n}, north wing by the old ramp" for n in (1, 2)]
    assert len(words.short_labels(names[:1], 20)[names[0]]) == 21
    results = made_up("sound", "sound").assign(id=names, storey=names, line=names)
    placed, unplaced = (building_map(one).axes[0] for one in (results, results.assign(line="")))
    titles = [axes.get_title("left") for axes in worst_columns(results, "aba").axes]
    assert len(set(titles)) == 2
    for texts in (placed.get_xticklabels(), placed.get_yticklabels(), unplaced.texts):
        assert len({one.get_text() for one in texts}) == 2


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_neither_a_users_settings_nor_a_dollar_changes_what_is_saved(tmp_path):
    schedule, log = tmp_path / "$a_$.csv", tmp_path / "log.csv"
    pd.DataFrame([ROW | dict.fromkeys(["id", "storey", "line"], "$x_$")]).to_csv(schedule)
    pd.DataFrame({"$x_$": [24, 27, 29, 31, 35]}).to_csv(log)
    own = {"text.usetex": True, "font.size": 30, "savefig.bbox": "tight", "svg.fonttype": "none"}
    own |= {"savefig.facecolor": "red", "lines.linewidth": 9, "axes.titlelocation": "right"}

    def saved(folder):
        page, plot, chart, fit = (folder / name for name in ("r.html", "p.svg", "m.png", "f.pdf"))
        assess = [
            "assess",
            schedule,
            "--code",
            "aba",
            "--out",
            page,
            "--plot",
            plot,
            "--map",
            chart,
        ]
        for line in (assess, ["fit", log, "--column", "$x_$", "--nominal", 25, "--plot", fit]):
            assert main(list(map(str, line))) == 0
        return [path.read_bytes() for path in (page, plot, chart, fit)]

    usual = saved(tmp_path / "usual")
    with mpl.rc_context(own):
        assert saved(tmp_path / "own") == usual
