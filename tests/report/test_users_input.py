"""A user's own names, columns and matplotlibrc, in sentences, figures and the files beside them."""

import re
from xml.etree import ElementTree

import matplotlib as mpl
import matplotlib.pyplot as plt
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt
from matplotlib.figure import Figure

import rcnb
from rcnb import report
from rcnb.paper import Paper
from rcnb.report import escaping
from rcnb.report.pictures import figure_bytes
from rcnb.report.style import NO_WIDTH, use_style
from rcnb.report.views import view

NAMES = ["$x_$", "a$b$.toml", "_mine", r"C:\$x$", "$5 to $10"]
HOSTILE_RC = {"text.usetex": True, "font.size": 30, "savefig.bbox": "tight", "axes.ymargin": 0.4}
AGEING = pd.DataFrame(
    [(loss, age, 3 - loss * age / 7) for loss in (0.1, 0.3) for age in (5, 25, 50)],
    columns=["loss", "age", "beta"],
).assign(code="aba", pf=lambda rows: 10**-rows.beta, region=["tension", "compression"] * 3)


@pytest.fixture(autouse=True)
def styled():
    with mpl.rc_context():
        use_style()
        mpl.rcParams["svg.fonttype"] = "none"
        yield
    escaping.note_parameters([])
    plt.close("all")


def drawn(svg):
    """The texts of an SVG file. Mathematics is drawn in pieces, and so is not among them."""
    texts = ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")
    return [(text.text or "").replace(NO_WIDTH, "") for text in texts]


def saved(folder, figure, *, paper=None, **options):
    report.Output(folder, ("svg",), paper=paper).figure(figure, "one", "Title", **options)
    return folder / "figures" / "one.svg"


@pytest.mark.parametrize("name", NAMES)
def test_curves_show_any_name_as_it_was_typed(name):
    x, hue, panels = f"{name} x", f"{name} hue", f"{name} panels"
    rows = pd.DataFrame({x: [f"{name} 1", "2"], name: 3.0, hue: f"{name} a", panels: f"{name} b"})
    texts = drawn(figure_bytes(report.curves(rows, name, x, hue=hue, panels=panels), "svg"))
    assert {name, x, hue, f"{name} 1", f"{name} a", f"{name} b"} <= set(texts)


@pytest.mark.parametrize("paper", [None, Paper(160)], ids=["screen", "paper"])
def test_names_in_a_figure_drawn_by_hand_are_text_and_its_own_formula_is_not(tmp_path, paper):
    escaping.note_parameters(["sites/p$q$.toml"])
    figure, rows = Figure((7, 4)), pd.DataFrame({"id": NAMES, "beta": range(len(NAMES))})
    left, right = figure.subplots(1, 2)
    for name, style in report.line_styles(NAMES).items():
        left.plot([0, 1], [0, len(name)], **style)
    left.legend()
    left.set(xlabel="under p$q$.toml", ylabel=r"$\beta_T$")
    right.barh(rows.id, rows.beta)
    right.set_xlabel("unknown $y^$")
    right.axvline(1, color="grey", label="limit $z^$")
    texts = drawn(saved(tmp_path, figure, data=rows, paper=paper).read_bytes())
    assert [texts.count(name) for name in NAMES] == [2] * len(NAMES)
    assert {"under p$q$.toml", "unknown $y^$"} <= set(texts)
    assert not any("beta" in text for text in texts)


@settings(max_examples=60)
@given(st.text(r"ab_$\*[]<>", min_size=1, max_size=6).map("{}.csv".format))
@example("_a_.csv")
def test_a_sentence_shows_a_parameter_as_it_was_typed(name):
    escaping.note_parameters([[name], 3.0])
    for written in (name, report.literal(name)):
        text = escaping.for_markdown(f"From {written}, $x_1$ is **high**; see `{name}`.")
        parts = MarkdownIt().parseInline(text)[0].children
        assert (parts[0].content, parts[-2].content) == (f"From {name}, $x_1$ is ", name)
        assert len(re.findall(r"\$", re.sub(r"\\.|`.*`", "", text))) == 2


def test_a_matplotlibrc_changes_no_picture(tmp_path):
    def pictures():
        section = view(rcnb.thesis_column(21, 300, 0.02))["image/png"]
        use_style()
        svg = saved(tmp_path, report.curves(AGEING, x="age", hue="loss"))
        return section, svg.read_bytes(), svg.with_suffix(".png").read_bytes()

    mpl.rcdefaults()
    usual = pictures()
    mpl.rcdefaults()
    mpl.rcParams.update(HOSTILE_RC)
    assert pictures() == usual


def by_hand():
    axes = Figure().add_subplot()
    for loss, line in AGEING.groupby("loss"):
        axes.semilogy(line.age, line.pf, label=f"{loss:.0%} lost")
    return axes.figure


@pytest.mark.parametrize(
    ("draw", "options", "more"),
    [
        (lambda: report.curves(AGEING, x="age", hue="loss"), {"rows": AGEING}, []),
        (lambda: report.curves(AGEING, x="age", hue="loss"), {}, []),
        (lambda: report.curves(AGEING, "pf", "age", panels="loss"), {"rows": AGEING}, ["pf"]),
        (lambda: report.curves(AGEING, x="age", hue="loss"), {"data": AGEING[["code"]]}, []),
        (lambda: report.curves(AGEING, x="age", hue="loss"), {"rows": AGEING[["code"]]}, []),
        (by_hand, {"rows": AGEING}, ["pf"]),
    ],
)
def test_the_csv_has_every_column_that_the_figure_uses(tmp_path, draw, options, more):
    numbers = pd.read_csv(saved(tmp_path, draw(), **options).with_suffix(".csv"))
    wanted = AGEING[["code", "loss", "age", "beta", *more]]
    pd.testing.assert_frame_equal(numbers, wanted, check_like=True, rtol=1e-5)


def test_rows_whose_columns_are_named_are_saved_though_the_plot_reshaped_them(tmp_path):
    rows = pd.DataFrame({"age": [0, 50], "low": [1.5, 2.5], "high": [3.5, 4.5]})
    figure = report.curves(rows.melt("age"), "value", "age", hue="variable")
    picture = saved(tmp_path, figure, rows=rows, save=["age", "low", "high"])
    assert pd.read_csv(picture.with_suffix(".csv")).equals(rows)


def test_a_plotted_column_that_was_renamed_is_not_saved_twice(tmp_path):
    data = AGEING[["loss", "age", "beta"]].rename(columns={"beta": "index"})
    svg = saved(tmp_path, report.curves(AGEING, x="age", hue="loss"), data=data)
    assert list(pd.read_csv(svg.with_suffix(".csv"))) == ["loss", "age", "index"]


def test_curves_take_your_own_words_and_name_a_missing_column():
    words = {"age": "age (years)", "loss": "$A_s$ lost"}
    figure = report.curves(AGEING, x="age", panels="loss", labels=words)
    assert figure.axes[1].get_title() == "$A_s$ lost = 0.3"
    assert figure.axes[1].get_xlabel() == "age (years)"
    with pytest.raises(ValueError, match="no column 'e_over_h'"):
        report.curves(AGEING)
