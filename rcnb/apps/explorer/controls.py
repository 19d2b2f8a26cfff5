"""The explorer's ipywidgets controls, wired to its picture."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields, replace
from importlib.resources import files
from typing import Any

import ipywidgets as widgets

from rcnb.apps.explorer import knobs, markup, takeaway
from rcnb.apps.explorer.canvas import Canvas
from rcnb.apps.explorer.screen import View, all_notes, view
from rcnb.apps.explorer.settings import Settings


class Explorer(widgets.VBox):
    """Controls that start from `start`, over a picture that follows them.

    `controls` holds a widget for each field of `start` but `samples` and `seed`, so only
    `MemberSettings` brings the lengths and e/b. `factors` holds the sliders of the code's factors.
    """

    def __init__(self, start: Settings) -> None:
        self.start = start = start.tidied()
        names = [one.name for one in fields(start) if one.name not in ("samples", "seed")]
        self.controls = {name: knobs.control(name, getattr(start, name)) for name in names}
        self.factors = {name: knobs.control(name) for name in knobs.FACTORS}
        self.buttons = {
            "pin": widgets.Button(description="Pin", tooltip="keep these curves, to compare"),
            "unpin": widgets.Button(description="Unpin", tooltip="forget the pinned curves"),
            "reset": widgets.Button(description="Reset", tooltip="go back to the start"),
            "take": widgets.ToggleButton(description="Download and Python"),
        }
        self.picture = widgets.Image(format="png")
        self.notes, self.numbers, self.shares, self.takeaway = (
            _classed(widgets.HTML(), name) for name in ("notes", "numbers", "shares", "takeaway")
        )
        self.shown = View(())
        self.pinned: View | None = None
        self._canvas, self._is_moving = Canvas(), False
        super().__init__(self._laid_out())
        self.add_class("rcnb-explorer")

        self.controls["code"].observe(self._take_own_factors, names="value")
        for control in (self.controls | self.factors).values():
            if control is not self.controls["code"]:
                control.observe(self.redraw, names="value")
        self.buttons["pin"].on_click(lambda _: self._pin(self.shown))
        self.buttons["unpin"].on_click(lambda _: self._pin(None))
        self.buttons["reset"].on_click(self._reset)
        self.buttons["take"].observe(self._show, names="value")
        self._take_own_factors()

    def settings(self) -> Settings:
        """The settings that the controls now show. Moved factors make the code a variant."""
        values = {name: _value(control) for name, control in self.controls.items()}
        for key, own in self._offered_factors().items():
            if (value := _value(self.factors[key])) != own:
                values["code"] += f":{key}={value:.12g}"
        return replace(self.start, **values)

    def redraw(self, _change: Any = None) -> None:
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
            for title, names in knobs.GROUPS.items()
        ]
        css = files("rcnb.apps.explorer").joinpath("explorer.css").read_text(encoding="utf-8")
        buttons = _classed(widgets.HBox(list(self.buttons.values())), "buttons")
        return [
            widgets.HTML(f"<style>{css}</style>", layout={"display": "none"}),
            widgets.HBox([_classed(group, "group") for group in groups]),
            self.notes,
            _classed(widgets.HBox([self.picture, self.shares, self.takeaway]), "stage"),
            widgets.HBox([self.numbers, buttons]),
        ]

    def _show(self, _change: Any = None) -> None:
        shown, is_taking = self.shown, self.buttons["take"].value
        self.takeaway.value = ""
        self.notes.value = markup.notes(all_notes(shown, self.pinned))
        self.picture.value = shown.picture
        self.numbers.value = markup.marked_table(shown, self.pinned)
        self.shares.value = markup.share_bars(shown)
        for widget in (self.picture, self.shares):
            _display(widget, bool(shown.picture) and not is_taking)
        _display(self.takeaway, is_taking)
        (self.remove_class if shown.picture else self.add_class)("rcnb-refused")
        self.buttons["pin"].disabled = not shown.picture
        self.buttons["unpin"].disabled = not self.pinned
        self.buttons["take"].description = "Back to picture" if is_taking else "Download and Python"
        if is_taking:
            self.takeaway.value = markup.downloads(takeaway.files(shown, self.pinned))

    def _offer_what_applies(self) -> None:
        values = {name: control.value for name, control in self.controls.items()}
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
        factors = knobs.own_factors(self.controls["code"].value)
        is_spiral = self.controls["section"].value == "round-spiral"
        factors.pop("phi_compression" if is_spiral else "phi_spiral", None)
        return factors

    def _take_own_factors(self, _change: Any = None) -> None:
        with self._one_redraw():
            for key, value in knobs.own_factors(self.controls["code"].value).items():
                self.factors[key].value = value

    def _pin(self, shown: View | None) -> None:
        self.pinned = shown
        self.redraw()

    def _reset(self, _button: Any) -> None:
        with self._one_redraw():
            self.pinned, self.buttons["take"].value = None, False
            for name, control in self.controls.items():
                control.value = getattr(self.start, name)
            self._take_own_factors()

    @contextmanager
    def _one_redraw(self) -> Iterator[None]:
        was_moving, self._is_moving = self._is_moving, True
        try:
            yield
        finally:
            self._is_moving = was_moving
        self.redraw()


def _value(control: widgets.ValueWidget) -> Any:
    # A browser's slider can send 0.9999999999999999 for 1.
    return round(control.value, 9) if isinstance(control.value, float) else control.value


def _classed(widget: Any, name: str) -> Any:
    return widget.add_class(f"rcnb-{name}")


def _display(widget: widgets.DOMWidget, is_shown: bool) -> None:
    widget.layout.display = None if is_shown else "none"
