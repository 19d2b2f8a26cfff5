"""Which picture a sweep makes of a figure, and that it shows each run's own numbers."""

import pytest
from matplotlib.figure import Figure

from rcnb.apps.runner import sweep_pictures
from rcnb.apps.runner.catalogue import Job
from rcnb.apps.runner.sweep_pictures import NOT_SHARED, SHARED, UNCHANGED
from rcnb.report.pictures import pickled


@pytest.fixture
def swept(tmp_path, monkeypatch):
    """Sweeps `draw(axes, k)` over k. Gives the figures drawn, and the note if it is a sheet."""

    def sweep(draw, points=((("k", "1"),), (("k", "3"),))):
        jobs, labels, drawn = [], [], []
        for place, point in enumerate(points):
            folder, k = tmp_path / str(place), int(point[-1][1])
            folder.mkdir()
            figure = Figure()
            draw(figure.add_subplot(), k)
            (folder / "a.png").write_bytes(bytes(k))
            (folder / "a.pickle").write_bytes(pickled(figure))
            jobs.append(Job(None, {}, folder, point=point, drawings=folder))
            about = {"settings": f"fc 21 MPa, k {k}; US", "warnings": ["weak"] * (k == 3)}
            labels.append({"name": "a", "title": "Figure 5-17. Low"} | about)
        monkeypatch.setattr(sweep_pictures, "png_bytes", lambda one: drawn.append(one))
        monkeypatch.setattr(sweep_pictures, "_side_by_side", lambda files, jobs, note: note)
        return drawn, sweep_pictures.picture("a.png", jobs, labels)

    return sweep


def two_curves(axes, k):
    axes.plot([0, 1], [0, k], label="up")
    axes.plot([0, 1], [0, -k], label="down")
    axes.fill_between([0, 1], 0, 0.1)
    axes.axhline(0.5)


def test_each_curve_gets_a_panel_with_every_run_in_it(swept):
    (figure,), note = swept(two_curves)
    ends = {axes.get_title(): [line.get_ydata()[1] for line in axes.lines] for axes in figure.axes}
    assert note is None and ends == {"up": [1, 3], "down": [-1, -3]}
    assert all(axes.get_ylim()[0] < -3 and axes.get_ylim()[1] > 3 for axes in figure.axes)
    assert [text.get_text() for text in figure.legends[0].get_texts()] == ["k = 1", "k = 3"]
    title, settings, warning, *_ = figure.get_suptitle().splitlines()
    assert (title, settings) == ("After Figure 5-17. Low", "fc 21 MPa, US")
    assert warning.endswith("weak")


def test_an_overlay_keeps_steps_and_says_what_a_bare_number_is(swept):
    def draw(axes, k):
        axes.step([0, 1], [0, k], label="21")
        axes.legend(title="fc (MPa)")

    ((axes,),) = [figure.axes for figure in swept(draw)[0]]
    assert axes.get_title() == "fc (MPa): 21" and axes.lines[0].get_drawstyle() == "steps-pre"


def test_two_keys_are_told_apart_by_colour_and_marker(swept):
    points = [(("j", j), ("k", k)) for j in "ab" for k in "13"]
    (figure,), _ = swept(lambda axes, k: axes.plot([0, k], label=f"code {k}"), points)
    (axes,) = figure.axes
    colours, markers = zip(*((n.get_color(), n.get_marker()) for n in axes.lines), strict=True)
    assert colours[:2] == colours[2:] and len(set(colours)) == 2
    assert markers[::2] == markers[1::2] and len(set(markers)) == 2
    assert axes.get_title() == ""


@pytest.mark.parametrize(
    "draw",
    [
        lambda axes, k: axes.bar(["a", "b"], [1, k]),
        lambda axes, k: axes.scatter([0, 1], [0, k]),
        lambda axes, k: axes.plot(["a", "b"], [0, k]),
        lambda axes, k: axes.plot([[0, 0], [1, k]]),
        lambda axes, k: axes.plot([[0, 0], [1, k]], label=["same", f"other {k}"]),
        lambda axes, k: (axes.plot([0, k]), axes.set_title(f"panel {k}")),
        lambda axes, k: (axes.plot([0, 1]), axes.plot([0, 1], [k, k], "o")),
    ],
)
def test_what_cannot_be_overlaid_is_drawn_to_one_scale(swept, draw):
    (low, high), note = swept(draw)
    assert note == SHARED
    assert low.axes[0].get_ylim() == high.axes[0].get_ylim() and low.axes[0].get_ylim()[1] >= 3


def test_a_figure_that_the_sweep_leaves_alone_is_shown_once(swept):
    assert swept(two_curves, [(("j", j), ("k", "1")) for j in "ab"]) == ([], UNCHANGED)


def test_an_axis_that_points_down_still_does(swept):
    (figure,), _ = swept(lambda axes, k: (axes.plot([0, k]), axes.set_ylim(k, 0)))
    assert figure.axes[0].get_ylim() == (3, 0)


@pytest.mark.parametrize(
    "draw",
    [
        lambda axes, k: axes.imshow([[0, k]]),
        lambda axes, k: (axes.plot([0, k]), axes.set_ylabel(f"load {k}")),
        lambda axes, k: [axes.figure.add_subplot() for _ in range(k)],
    ],
)
def test_scales_that_cannot_be_shared_are_said_to_differ(swept, draw):
    assert swept(draw) == ([], NOT_SHARED)
