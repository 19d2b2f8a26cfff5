"""What is asked of a figure for a paper. `report.printing` does the drawing.

A command passes this on to its notebooks, and should not wait for matplotlib to load.
"""

import json
import os
import shutil
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Paper:
    """How to draw for a paper: `width` in mm, the `language` of the labels ("en" or "fa"), a
    matplotlib `style` file, and the name of the `only` figure that is wanted."""

    width: float = 160.0
    language: str = "en"
    style: str | None = None
    only: str | None = None

    def __post_init__(self) -> None:
        from rcnb import checks

        object.__setattr__(self, "width", checks.number("width", self.width, 40, 500, unit="mm"))
        object.__setattr__(self, "language", checks.choice("language", self.language, ["en", "fa"]))
        self.style_settings()

    @classmethod
    def from_environment(cls) -> "Paper | None":
        """What the JSON in the environment variable `RCNB_PAPER` asks for, if it is set."""
        if not (text := os.environ.get("RCNB_PAPER")):
            return None
        try:
            return cls(**json.loads(text))
        except (TypeError, json.JSONDecodeError):
            example = '{"width": 85}'
            raise ValueError(f"RCNB_PAPER must be JSON such as {example}, not {text}") from None

    def style_settings(self) -> dict[str, object]:
        """The matplotlib settings in the style file."""
        if not self.style:
            return {}
        if not Path(self.style).is_file():
            raise ValueError(f"there is no style file {self.style}")
        from matplotlib import rc_params_from_file

        try:
            own = rc_params_from_file(self.style, fail_on_error=True, use_default_template=False)
        except (ValueError, KeyError, OSError) as error:
            raise ValueError(f"{self.style} is not a matplotlib style file: {error}") from None
        if not own:
            raise ValueError(f"{self.style} holds no matplotlib setting, such as `font.size: 9`")
        if own.get("text.usetex") and not shutil.which("latex"):
            raise ValueError(f"{self.style} sets text.usetex, but LaTeX is not installed")
        return dict(own.items())
