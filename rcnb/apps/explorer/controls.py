"""The explorer's sliders and menus, wired to its picture."""

from collections.abc import Iterable, Mapping
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, NamedTuple

import ipywidgets as widgets

from rcnb.apps.explorer import downloads, markup
from rcnb.apps.explorer.picture import Canvas
from rcnb.apps.explorer.screen import View, all_notes, view
from rcnb.apps.explorer.settings import LOAD_INPUTS, NO_CODE, SECTIONS, Settings
from rcnb.concrete.blocks import EurocodeBlock
from rcnb.concrete.codes import CODES, code_factors, get_code
from rcnb.concrete.loads import LOADS
from rcnb.report.words import label
from rcnb.studies.indices import METHODS
from rcnb.studies.statistics import built_in_sets


class _Slider(NamedTuple):
    label: str
    meaning: str
    low: float
    high: float
    step: float
    readout: str = ".2f"


SLIDERS = {
    "b": _Slider("b (mm)", "width", 200, 1200, 25, ".0f"),
    "h": _Slider("h or Ø (mm)", "depth in the plane of bending", 200, 1200, 25, ".0f"),
    "cover": _Slider("cover (mm)", "from the face to the bar centres", 30, 150, 5, ".0f"),
    "rho": _Slider("steel ratio ρ", "all the steel over the gross area", 0.005, 0.08, 0.001, ".3f"),
    "bars": _Slider("bars", "round the circle", 4, 24, 1, "d"),
    "bars_b": _Slider("bars along b", "on each face, with its corners", 2, 8, 1, "d"),
    "bars_h": _Slider("bars along h", "on each face, with its corners", 2, 8, 1, "d"),
    "fc": _Slider("fc (MPa)", "nominal strength of the concrete", 15, 60, 0.5, ".1f"),
    "fy": _Slider("fy (MPa)", "nominal yield stress of the steel", 220, 550, 10, ".0f"),
    "length": _Slider("length h (mm)", "effective, in the plane of h", 0, 15000, 250, ".0f"),
    "length_b": _Slider("length b (mm)", "effective, in the plane of b", 0, 15000, 250, ".0f"),
    "end_ratio": _Slider("M1/M2", "ratio of end moments; 1 is single curvature", -1, 1, 0.1, ".1f"),
    "creep": _Slider("creep", "creep coefficient", 0, 4, 0.1, ".1f"),
    "e_over_h": _Slider("marked e/h", "the eccentricity to look at closely", 0, 1.5, 0.05),
    "e_over_b": _Slider("e/b", "the second eccentricity, along the whole curve", 0, 1.5, 0.05),
    "live_to_dead": _Slider("L/D", "nominal live load over dead load", 0, 3, 0.05),
    "wind_to_dead": _Slider("W/D", "nominal wind load over dead load", 0, 3, 0.05),
    "correlation": _Slider("correlation", "between each load's force and its moment", 0, 1, 0.05),
}
FACTORS = {
    "phi_c": _Slider("φc, concrete", "the code's factor on concrete", 0.4, 1, 0.01),
    "phi_s": _Slider("φs, steel", "the code's factor on steel", 0.4, 1, 0.01),
    "gamma_c": _Slider("γc, concrete", "the code's divisor of fc", 1, 2, 0.05),
    "gamma_s": _Slider("γs, steel", "the code's divisor of fy", 1, 2, 0.05),
    "phi_compression": _Slider("φ, tied", "the code's factor in compression", 0.4, 1, 0.01),
    "phi_spiral": _Slider("φ, spiral", "the code's factor in compression", 0.4, 1, 0.01),
    "phi_tension": _Slider("φ, tension", "the code's factor in tension", 0.4, 1, 0.01),
    "dead": _Slider("γD, dead", "the factor on dead load where live load leads", 1, 2, 0.05),
    "live": _Slider("γL, live", "the largest factor on live load", 1, 2.5, 0.05),
    "wind": _Slider("γW, wind", "the largest factor on wind", 0.8, 2.5, 0.05),
}
_PREMISE = (
    "<b>The column is always loaded to its code's limit.</b> "
    "A stronger column is given more load, so its β need not rise, and may fall."
)
GROUPS = {
    "Section": ("section", "b", "h", "cover", "rho", "bars", "bars_b", "bars_h"),
    "Materials and length": ("fc", "fy", "statistics", "length", "length_b", "end_ratio", "creep"),
    "Loads and method": ("e_over_h", "e_over_b", *LOAD_INPUTS, "method"),
    "Code and its factors": ("other_code", "code", *FACTORS),
}


def control(name: str, value: float | str | None = None) -> widgets.ValueWidget:
    """A slider or a menu. Either stretches to take a starting value that it would not offer."""
    if spec := (SLIDERS | FACTORS).get(name):
        value = spec.low if value is None else value
        slider = widgets.IntSlider if spec.readout == "d" else widgets.FloatSlider
        limits = {"min": min(spec.low, value), "max": max(spec.high, value), "step": spec.step}
        words = {"description": spec.label, "tooltip": spec.meaning, "readout_format": spec.readout}
        return slider(value=value, continuous_update=False, **limits, **words)
    menus: dict[str, tuple[str, Iterable[str]]] = {
        "section": ("shape", SECTIONS),
        "statistics": ("statistics", built_in_sets()),
        "code": ("code", CODES),
        "other_code": ("compare with", [NO_CODE, *CODES]),
        "method": ("method", [one for one in METHODS if one != "monte-carlo"]),  # too slow
    }
    title, names = menus[name]
    options = [(SECTIONS.get(str(one), label(one)), one) for one in dict.fromkeys([*names, value])]
    return widgets.Dropdown(description=title, options=options, value=value)


def own_factors(name: str) -> dict[str, float]:
    """A built-in code's factors, as it writes them. A variant has its own, and offers none."""
    if name not in CODES:
        return {}
    factors = code_factors(code := get_code(name))
    if isinstance(code.block, EurocodeBlock):
        factors |= {"gamma_c": 1 / factors.pop("phi_c"), "gamma_s": 1 / factors.pop("phi_y")}
    used = {key for key, value in factors.items() if value != 1 or key in LOADS}
    return {key: round(factors[key], 9) for key in FACTORS if key in used}


class Explorer(widgets.VBox):
    """Controls that start from `start`, over a picture that follows them.

    Parameters
    ----------
    start : Settings
        Each field but `samples` and `seed` gets a widget in `controls`, so only `MemberSettings`
        brings the lengths and e/b. The sliders of the code's factors are in `factors`.

    Examples
    --------
    >>> import rcnb
    >>> from rcnb.apps.explorer import Explorer, MemberSettings
    >>> panel = Explorer(MemberSettings(method="form"))
    >>> panel.factors["phi_c"].value = 0.65
    >>> panel.settings().code
    'aba:phi_c=0.65'
    """

    def __init__(self, start: Settings) -> None:
        self.start = start = start.tidied()
        names = [one.name for one in fields(start) if one.name not in ("samples", "seed")]
        self.controls = {name: control(name, getattr(start, name)) for name in names}
        self.factors = {name: control(name) for name in FACTORS}
        self.buttons = {
            "pin": widgets.Button(description="Pin", tooltip="keep these curves, to compare"),
            "unpin": widgets.Button(description="Unpin", tooltip="forget the pinned curves"),
            "reset": widgets.Button(description="Reset", tooltip="go back to the start"),
            "take": widgets.ToggleButton(description="Download and Python"),
        }
        self.picture = widgets.Image(format="png")
        self.notes, self.numbers = _text("notes"), _text("numbers")
        self.shares, self.downloads = _text("shares"), _text("downloads")
        self.shown = View(())
        self.pinned: View | None = None
        self._canvas, self._is_moving = Canvas(), False
        super().__init__(self._laid_out())
        self.add_class("rcnb-explorer")

        for name, widget in (self.controls | self.factors).items():
            widget.observe(self._take_own_factors if name == "code" else self.redraw, "value")
        self.buttons["pin"].on_click(lambda _: self._pin(self.shown))
        self.buttons["unpin"].on_click(lambda _: self._pin(None))
        self.buttons["reset"].on_click(self._reset)
        self.buttons["take"].observe(self._show, names="value")
        self._take_own_factors()

    def settings(self) -> Settings:
        """The settings that the controls now show. Moved factors make the code a variant."""
        values = {name: _value(widget) for name, widget in self.controls.items()}
        for key, own in self._offered_factors().items():
            if (value := _value(self.factors[key])) != own:
                values["code"] += f":{key}={value:.12g}"
        return replace(self.start, **values)

    def redraw(self, _change: object = None) -> None:
        if self._is_moving:
            return
        self._offer_what_applies()
        self.add_class("rcnb-busy")
        try:
            self.shown = view(self.settings(), pinned=self.pinned, canvas=self._canvas)
        except BaseException as error:
            # A widget swallows the error, and the last picture would pass for the answer.
            self.shown = View((f"Nothing to draw: the calculation stopped ({error!r}).",))
            raise
        finally:
            self._show()
            self.remove_class("rcnb-busy")

    def __repr__(self) -> str:
        # Saved in the notebook, so it is what a reader without a kernel sees.
        return "The controls appear here when this notebook is run in Jupyter."

    def _laid_out(self) -> list[widgets.Widget]:
        every = self.controls | self.factors
        groups = [
            widgets.VBox([widgets.HTML(f"<b>{title}</b>"), *filter(None, map(every.get, names))])
            for title, names in GROUPS.items()
        ]
        css = Path(__file__).with_name("explorer.css").read_text(encoding="utf-8")
        buttons = widgets.HBox(list(self.buttons.values())).add_class("rcnb-buttons")
        return [
            widgets.HTML(f"<style>{css}</style>", layout={"display": "none"}),
            widgets.HBox([group.add_class("rcnb-group") for group in groups]),
            _text("premise", _PREMISE),
            self.notes,
            widgets.HBox([self.picture, self.shares, self.downloads]).add_class("rcnb-stage"),
            widgets.HBox([self.numbers, buttons]),
        ]

    def _show(self, _change: object = None) -> None:
        shown, is_taking = self.shown, self.buttons["take"].value
        self.downloads.value = ""
        self.notes.value = markup.notes(all_notes(shown, self.pinned))
        self.picture.value = shown.picture
        self.numbers.value = markup.marked_table(shown, self.pinned)
        self.shares.value = markup.share_bars(shown)
        for widget in (self.picture, self.shares):
            _display(widget, bool(shown.picture) and not is_taking)
        _display(self.downloads, is_taking)
        (self.remove_class if shown.picture else self.add_class)("rcnb-refused")
        self.buttons["pin"].disabled = not shown.picture
        self.buttons["unpin"].disabled = not self.pinned
        self.buttons["take"].description = "Back to picture" if is_taking else "Download and Python"
        if is_taking:
            self.downloads.value = markup.downloads(downloads.files(shown, self.pinned))

    def _offer_what_applies(self) -> None:
        values = {name: widget.value for name, widget in self.controls.items()}
        is_round = values["section"].startswith("round")
        is_short = not (values.get("length") or values.get("length_b"))
        idle = {"b": is_round, "bars": not is_round, "end_ratio": is_short, "creep": is_short}
        idle |= dict.fromkeys(["bars_b", "bars_h"], values["section"] != "rectangle")
        for name in idle.keys() & self.controls.keys():
            self.controls[name].disabled = idle[name]
            if name.startswith("bars"):
                _display(self.controls[name], not idle[name])
        offered = self._offered_factors()
        for key, slider in self.factors.items():
            _display(slider, key in offered)

    def _offered_factors(self) -> dict[str, float]:
        factors = own_factors(self.controls["code"].value)
        is_spiral = self.controls["section"].value == "round-spiral"
        factors.pop("phi_compression" if is_spiral else "phi_spiral", None)
        return factors

    def _take_own_factors(self, _change: object = None) -> None:
        self._move(own_factors(self.controls["code"].value))

    def _pin(self, shown: View | None) -> None:
        self.pinned = shown
        self.redraw()

    def _reset(self, _button: object) -> None:
        self.pinned, self.buttons["take"].value = None, False
        start = {name: getattr(self.start, name) for name in self.controls}
        self._move(start | own_factors(self.start.code))

    def _move(self, values: Mapping[str, object]) -> None:
        """Move several controls, and redraw once."""
        was_moving, self._is_moving = self._is_moving, True
        try:
            for name, value in values.items():
                (self.controls | self.factors)[name].value = value
        finally:
            self._is_moving = was_moving
        self.redraw()


def _value(widget: widgets.ValueWidget) -> Any:
    # A browser's slider can send 0.9999999999999999 for 1.
    return round(widget.value, 9) if isinstance(widget.value, float) else widget.value


def _text(name: str, html: str = "") -> widgets.HTML:
    return widgets.HTML(html).add_class(f"rcnb-{name}")


def _display(widget: widgets.DOMWidget, is_shown: bool) -> None:
    widget.layout.display = None if is_shown else "none"
