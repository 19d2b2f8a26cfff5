"""Reruns, captions, words and views, as a notebook meets them."""

import json
import sys
import warnings
from dataclasses import replace

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from matplotlib.figure import Figure
from PIL import ImageColor
from traitlets.config import Config

import rcnb
from rcnb import jupyter, report, resources
from rcnb.concrete.codes import CODES
from rcnb.concrete.rules.built_in_codes import TITLES
from rcnb.report.probability_plot import probability_plot
from rcnb.report.style import CODE_LABELS, use_style
from rcnb.report.views import view
from rcnb.report.words import reworded
from rcnb.studies.statistics import PredictiveStrength

CELLS = json.loads((resources.NOTEBOOKS / "07_aba_vs_aci.ipynb").read_bytes())["cells"]
PARAMETERS = next("".join(cell["source"]) for cell in CELLS if cell["cell_type"] == "code")
START = """
import warnings, pandas as pd, rcnb
from matplotlib.figure import Figure
from rcnb import report
output = report.start(globals())
def draw(name="fig_5_24", **options):
    output.figure(Figure((3, 1)), name, "Title", **options)
"""


@pytest.fixture
def run(monkeypatch):
    """Run cells in a fresh IPython, and return what they showed."""
    monkeypatch.delenv("RCNB_OUTPUT_DIR", raising=False)
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # IPython replaces it
    shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))

    def cells(*sources):
        with capture_output() as shown:
            for source in sources:
                shell.run_cell(source, store_history=True).raise_error()
        return shown.outputs

    with warnings.catch_warnings(), mpl.rc_context():
        warnings.resetwarnings()
        yield cells
    InteractiveShell.clear_instance()


def captions(shown):
    return [one.metadata["rcnb"] for one in shown if "rcnb" in one.metadata]


@pytest.mark.parametrize(
    "cells",
    [
        [PARAMETERS, "# Parameters\nb = 500\n"],
        [PARAMETERS.replace("b: float = 400.0", "b: float = 500")],
    ],
    ids=["papermill", "edited"],
)
def test_a_rerun_opens_with_both_values_and_is_after_the_thesis(run, cells):
    opening, figure = run(*cells, START, "draw()")
    assert opening.metadata["rcnb_changed"] == ["b"]
    assert "| 500 | 400 |" in opening.data["text/markdown"]
    assert captions([figure])[0]["title"] == "After Figure 5-24. Title"
    run("assert output.at_defaults('h') and output.at_defaults(but=['b'])")
    run("assert not output.at_defaults('h', 'b')")
    with pytest.raises(ValueError, match="Did you mean 'cover'"):
        run("output.at_defaults('cuver')")


def test_an_edit_saved_in_the_checkout_is_still_a_change(run, tmp_path, monkeypatch):
    saved = (resources.NOTEBOOKS / "07_aba_vs_aci.ipynb").read_text(encoding="utf-8")
    edit = "b: float = 400.0", "b: float = 500"
    (tmp_path / "07_aba_vs_aci.ipynb").write_text(saved.replace(*edit), encoding="utf-8")
    monkeypatch.setattr(resources, "NOTEBOOKS", tmp_path)
    _, figure = run(PARAMETERS.replace(*edit), START, "draw()")
    assert captions([figure])[0]["title"] == "After Figure 5-24. Title"


def test_another_spelling_or_seed_is_still_the_thesis_case(run):
    opening, figure = run(PARAMETERS, "codes = ['ABA', 'ACI 318-05']; seed = 3", START, "draw()")
    assert opening.metadata["rcnb_changed"] == ["seed"]
    assert captions([figure])[0]["title"] == "Figure 5-24. Title"


def test_rows_decide_whose_case_a_figure_shows(run):
    rows = """
columns = [rcnb.thesis_column(fc, 300, 0.01) for fc in (21, 28, 35)]
rows = rcnb.column_reliability(columns, "aci318-05", [0.1, 1.5], method="hybrid", live_to_dead=0.45)
draw(rows=rows); draw("fig_5_25", rows=rows); draw(rows=rows[rows.fc < 30])
"""
    shown = captions(run(PARAMETERS, "square_sizes = [600.0]", START, rows))
    assert [one["title"].startswith("After") for one in shown] == [False, True, True]
    assert shown[0]["settings"] == (
        "ACI 318-05, 400 × 400 mm, cover 60 mm, fy 300 MPa, ρ 0.01, L/D 0.45; "
        "US statistics; hybrid method"
    )


def test_a_warning_reaches_only_the_figures_computed_from_it(run):
    compute = """
def solve(doubtful):
    if doubtful:
        warnings.warn("far away")
    return pd.DataFrame({"beta": [3.0]})
bad = solve(True)
good = solve(False)
again = solve(True)
parts = []
parts.append(bad)
def show_again():
    draw(data=again)
"""
    uses = ["rows = pd.concat(parts)\ndraw(data=rows)", "rows = good\ndraw(data=rows)"]
    shown = captions(run(PARAMETERS, START, compute, *uses, "show_again()"))
    warned = ["Warning: far away."]
    assert [one.get("warnings") for one in shown] == [warned, None, warned]


def test_dropped_rows_are_counted_in_the_figures_that_lose_them(run):
    compute = """
table = pd.DataFrame({"fc": [21, 21, 21, 28], "beta": 3.0, "status": ["ok", "lost", "lost", "ok"]})
kept = output.reliable(table)
for _, rows in kept.groupby("fc"):
    draw(rows=rows)
"""
    first, second = captions(run(PARAMETERS, START, compute))
    assert first["warnings"] == ["2 points are left out, with no reliable index: lost."]
    assert "warnings" not in second


@pytest.mark.filterwarnings("ignore:no failure in")
def test_values_show_themselves_without_a_start(run):
    jupyter.register_views()
    values = [
        rcnb.thesis_column(21, 300, 0.02),
        rcnb.get_code("aba"),
        rcnb.get_statistics("us with tehran sizes"),
        rcnb.form(lambda R, S: R - S, {"R": rcnb.normal(10, 0.3), "S": rcnb.normal(5, 0.8)}),
        rcnb.monte_carlo(lambda R: R, {"R": rcnb.normal(10, 0.01)}, samples=100),
        rcnb.fit_strength(pd.DataFrame({"<b>": range(20, 60)}), "<b>", 30),
    ]
    formatter = InteractiveShell.instance().display_formatter
    column, *pages = (formatter.format(value)[0] for value in values)
    assert "image/png" in column
    wanted = ["1.25D + 1.5L", "19.3 MPa", "β = 1.000", "Not reliable", "in &lt;b&gt;"]
    assert [text in page["text/html"] for text, page in zip(wanted, pages, strict=True)] == [
        True
    ] * 5


def test_every_code_has_a_label_and_no_name_raises():
    assert set(CODE_LABELS) == set(CODES)
    assert CODE_LABELS["aba:phi_c=0.65"] == "ABA, φc = 0.65"
    assert CODE_LABELS["my own"] == "my own"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("aba, us", "ABA, US"),
        ("iran-medium+ statistics; form method", "Iran medium+ statistics; FORM method"),
        ("the closed form, which tells us", "the closed form, which tells us"),
        ("sites/iran-poor.toml and kebaba", "sites/iran-poor.toml and kebaba"),
    ],
)
def test_only_program_names_are_reworded(text, words):
    assert reworded(text) == words


def test_a_worded_table_has_units_and_no_negative_zero():
    frame = pd.DataFrame({"code": ["aba"], "p_design": [1234.56], "gap": [-1e-9], "id": ["us"]})
    shown = report.worded(frame, 2, gap="gap in β")
    assert shown.iloc[0].to_dict() == {
        "code": "ABA",
        "Pd (kN)": "1235",
        "gap in β": "0.00",
        "member": "us",
    }


def test_a_thing_keeps_its_colour_and_neighbours_differ():
    with mpl.rc_context():
        use_style()
    first = report.line_styles(["shear", "torsion"])
    second = report.line_styles(["torsion", "flexure"])
    together = report.line_styles(["flexure", "shear", "torsion"])
    assert together == first | second
    assert len({style["color"] for style in together.values()}) == 3


def test_a_form_result_shows_why_it_cannot_be_trusted():
    variables = {"x": rcnb.normal(1, 1), "y": rcnb.normal(1, 1)}
    with pytest.warns(UserWarning, match="cannot be trusted"):
        result = rcnb.form(lambda x, y: 4 - np.maximum(x, y), variables)
    assert "Not reliable: pf cannot be trusted" in view(result)["text/plain"]


def test_a_new_code_gets_a_label_and_a_style_of_its_own(monkeypatch):
    monkeypatch.setitem(CODES, "csa-19", replace(CODES["aba"], name="csa-19"))
    monkeypatch.setitem(TITLES, "csa-19", "CSA A23.3-19")
    assert report.label("csa-19:phi_c=0.7") == "CSA A23.3-19, φc = 0.7"
    assert len({style["color"] for style in report.line_styles(CODES).values()}) == len(CODES)


def test_the_editions_of_aci_differ_without_their_colours():
    styles = report.line_styles(code for code in CODES if code.startswith("aci"))
    for key in ("marker", "linestyle"):
        assert len({style[key] for style in styles.values()}) == len(styles) == 4
    grey = {code: ImageColor.getcolor(style["color"], "L") for code, style in styles.items()}
    assert all(grey[code] - grey["aci318-19"] > 50 for code in styles if code != "aci318-19")


def test_a_variant_of_statistics_says_what_changed():
    us = rcnb.get_statistics("us")
    corroded = us.changed("steel_area", mean=0.7)
    column, words = rcnb.thesis_column(21, 300, 0.02), "US with steel area mean 0.7"
    rows = rcnb.column_reliability(column, "aba", 0.3, statistics=[us, corroded], method="form")
    assert report.label(corroded) == words
    assert "US statistics with steel area mean 0.7" in report.settings(rows[1:])
    (legend,) = report.curves(rows, hue="statistics").legends
    assert [text.get_text() for text in legend.get_texts()] == ["US", words]
    assert list(report.worded(rows).statistics) == ["US", words]
    assert "mine statistics" in report.settings(rows[1:].assign(statistics="mine"))


def test_a_changed_copy_of_a_code_says_what_changed():
    codes, words = ["aba", replace(CODES["aba"], phi_c=0.7)], "ABA with φc=0.7"
    column = rcnb.thesis_column(21, 300, 0.02)
    rows = rcnb.column_reliability(column, codes, 0.3, method="form")
    assert report.settings(rows[1:]).startswith(words)
    (legend,) = report.curves(rows, hue="code").legends
    assert [text.get_text() for text in legend.get_texts()] == ["ABA", words]
    report.draw_diagram(axes := Figure().add_subplot(), rcnb.interaction_diagram(column, codes))
    assert axes.get_legend_handles_labels()[1] == ["nominal", "ABA", words]
    assert list(report.code_table(codes)) == ["ABA", words]


def test_a_predictive_strength_is_shown_without_a_mean():
    us = rcnb.get_statistics("us")
    cores = PredictiveStrength("fc", 28, "predictive", 23.4, log_std=0.151, n=3, in_place_cov=0)
    site = replace(us, name="site", entries=(cores, *(e for e in us.entries if e.variable != "fc")))
    shown = view(site)["text/plain"]
    assert "none; median 23.4 MPa" in shown and "3 results" in shown
    assert "inf" not in shown and "nan" not in shown.lower()


def test_a_figure_whose_case_we_guessed_is_after_the_thesis(run):
    stated, guessed = captions(run(PARAMETERS, START, "draw(); draw('fig_5_30', thesis=True)"))
    assert (stated["title"], guessed["title"]) == ("Figure 5-24. Title", "After Figure 5-30. Title")


def test_a_probability_plot_may_be_drawn_in_a_subfigure():
    figure = Figure()
    axes = figure.subfigures(1, 2)[0].add_subplot()
    assert probability_plot([27.1, 29.4, 30.2, 31.8, 33.0, 35.7], axes=axes) is figure
