"""One run of one notebook, as a value."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rcnb.apps.runner.catalogue import Notebook


@dataclass(frozen=True)
class Paper:
    """Figures for print: `width` in mm, the path of a `style`, and perhaps `only` one figure."""

    width: float = 160.0
    language: str = "en"
    style: str | None = None
    only: str | None = None


@dataclass(frozen=True)
class Job:
    """A notebook, the `values` to inject, and the `folder` for its results."""

    notebook: Notebook
    values: dict[str, Any]
    folder: Path
    paper: Paper | None = None
    html: bool = False
    directory: Path | None = None  # to work in, if not the current one
    point: tuple[tuple[str, str], ...] = ()  # in a sweep: each key, and its value as typed

    @property
    def label(self) -> str:
        return " ".join([self.notebook.name, *(f"{key}={value}" for key, value in self.point)])
