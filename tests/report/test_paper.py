"""The paper form of a figure, read back from its files."""

import re

import figure_checks
import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from PIL import Image

from rcnb import report
from rcnb.paper import Paper
from rcnb.report.output import Output
from rcnb.report.printing import paper as printing
from rcnb.report.printing import persian
from rcnb.report.printing.legibility import problems
from rcnb.report.style import use_style
from rcnb.resources import read_data

ROWS = (
    pd.MultiIndex.from_product(
        [[0.01, 0.02], ["aba", "aci318-05"], [0.1, 0.5, 1.5]], names=["rho", "code", "e_over_h"]
    )
    .to_frame(index=False)
    .assign(beta=np.linspace(2, 4, 12))
)


@pytest.fixture(autouse=True)
def styled():
    with mpl.rc_context():
        use_style()
        yield


def save(folder, paper, formats=("png",)):
    printing.use_style(paper)
    figure = report.curves(ROWS, hue="code", panels="rho")
    output = Output(folder, formats, paper=paper)
    output.figure(figure, "fig_5_17", "Two codes", rows=ROWS, panels="rho", thesis=False)
    return folder / "figures"


def test_the_files_have_the_width_and_real_fonts(tmp_path, capsys):
    saved = save(tmp_path, Paper(85, "fa", only="fig_5_17"), ("pdf", "svg"))
    with Image.open(saved / "fig_5_17.png") as picture:
        assert picture.width == 1004 and picture.mode != "P"
        assert picture.info["dpi"][0] == pytest.approx(300, abs=0.01)
    pdf = (saved / "fig_5_17.pdf").read_bytes()
    assert float(re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", pdf)[1]) == pytest.approx(85 / 25.4 * 72)
    assert b"/FontFile2" in pdf and b"/Type3" not in pdf
    assert "Two codes" not in (saved / "fig_5_17.svg").read_text(encoding="utf-8")
    assert capsys.readouterr().err == ""


def test_a_panel_alone_has_its_own_caption_and_numbers(tmp_path):
    saved = save(tmp_path, Paper(only="fig_5_17_2"))
    assert {path.stem for path in saved.iterdir()} == {"fig_5_17_2"}
    caption = (saved / "fig_5_17_2.txt").read_text(encoding="utf-8")
    assert caption == "After Figure 5-17-2. Two codes.\nρ 0.02.\n"
    assert list(pd.read_csv(saved / "fig_5_17_2.csv").rho) == [0.02] * 6


def test_a_style_sets_colours_and_sizes_but_not_the_width(tmp_path):
    style = tmp_path / "journal.mplstyle"
    style.write_text("font.size: 10\naxes.prop_cycle: cycler(color='kr')\nsavefig.bbox: tight\n")
    paper = Paper(120, style=str(style))
    printing.use_style(paper)
    figure = report.curves(ROWS[ROWS.rho == 0.01], hue="code")
    printing.lay_out(paper, figure)
    (axes,) = figure.axes
    assert [mpl.colors.to_hex(line.get_color()) for line in axes.lines] == ["#000000", "#ff0000"]
    assert axes.xaxis.label.get_fontsize() == 10
    assert int.from_bytes(printing.files(figure, [])["png"][16:20]) == 1417


def test_the_check_finds_each_fault_and_the_layout_mends_it():
    figure = Figure((3, 2))
    axes = figure.add_subplot()
    axes.plot([0, 1], [0, 1], label="a line")
    axes.legend(loc="center")
    axes.set_xlabel("a label that is a great deal too long for so narrow a figure as this one")
    axes.set_ylabel("small", fontsize=4)
    found = " ".join(problems(figure))
    assert "clipped" in found and "under 7 pt" in found and "legend lies on the data" in found
    assert printing.lay_out(Paper(85), figure) == ("", [])


def test_persian_fills_in_numbers_and_reports_what_it_lacks():
    assert persian.translated("correlation = 0.25") == "ضریب همبستگی = 0.25"
    assert persian.translated("ACI 318-05, US") == "ACI 318-05، آمریکا"
    assert persian.translated("Part 9 (1399)") == "مبحث نهم (1399)"
    figure = Figure((3, 2))
    figure.add_subplot().set_xlabel("ABA, painted blue")
    assert printing.lay_out(Paper(85, "fa"), figure)[1] == [
        'there is no Persian for "ABA, painted blue"'
    ]
    assert persian.translated("Iran medium+ 31.5/400") == "ایران متوسط+ 31.5/400"
    assert "\u200e-480" in persian.directed(persian.translated("bars -480"))
    table = read_data("persian_labels")
    assert table.english.is_unique
    assert list(table.english.str.count("{}")) == list(table.persian.str.count("{}"))


def test_panels_get_letters_symbols_get_subscripts_and_every_line_an_entry():
    figure = report.curves(ROWS, hue="code", panels="rho")
    figure.axes[0].set(title="eb = 153 mm, fc = 21 MPa", xlabel="web of fc.csv")
    figure.axes[1].axvline(0.4, color="grey", label="balanced eccentricity")
    assert printing.lay_out(Paper(), figure) == ("", [])
    assert [axes.get_title() for axes in figure.axes] == [
        r"(a) $\mathregular{e_{b}}$ = 153 mm, $\mathregular{f_{c}}$ = 21 MPa",
        "(b) ρ = 0.02",
    ]
    assert figure.axes[0].get_xlabel() == "web of fc.csv"
    (legend,) = figure.legends
    entries = [text.get_text() for text in legend.get_texts()]
    assert entries == ["ABA", "ACI 318-05", "balanced eccentricity"]


def test_a_caption_explains_a_band_and_a_guess(tmp_path):
    rows = ROWS[ROWS.rho == 0.01].assign(beta_error=0.05)
    figure = report.curves(rows, hue="code", band="beta_error")
    Output(tmp_path, paper=Paper()).figure(figure, "fig_5_30", "Loads", rows=rows)
    title, settings, guess = (tmp_path / "figures/fig_5_30.txt").read_text("utf-8").splitlines()
    assert title == "After Figure 5-30. Loads."
    assert "band is the 95 % range" in settings and "does not state the code" in guess


def test_common_labels_stand_clear_of_the_legend():
    figure = Figure((7, 3), layout="constrained")
    for axes in figure.subplots(1, 2):
        axes.plot([0, 1], label="a line")
    figure.supxlabel("across")
    figure.supylabel("up")
    assert printing.lay_out(Paper(85), figure) == ("", [])
    assert len(figure.legends) == 1


def test_the_guard_of_the_thesis_figures_finds_each_fault():
    figure = report.curves(ROWS, hue="code", panels="rho")
    figure.axes[0].set_title("Iran medium+ 31.5/400")
    assert figure_checks.faults(figure) == []
    figure.axes[0].axhline(3, color="red")
    figure.axes[0].set_title("painted blue")
    assert len(figure_checks.faults(figure)) == 2


def test_bad_requests_are_refused(tmp_path, monkeypatch):
    with pytest.raises(ValueError, match="width"):
        Paper(3.3)
    with pytest.raises(ValueError, match="no style file"):
        Paper(style=str(tmp_path / "none.mplstyle"))
    (style := tmp_path / "tex.mplstyle").write_text("text.usetex: True")
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(ValueError, match="LaTeX is not installed"):
        Paper(style=str(style))
