"""One run of one notebook, as a value."""

from dataclasses import dataclass
from pathlib import Path

from rcnb.apps.runner.catalogue import Notebook
from rcnb.paper import Paper
from rcnb.parameters import Values


@dataclass(frozen=True)
class Job:
    """A notebook, the `values` to inject, and the `folder` for its results."""

    notebook: Notebook
    values: Values
    folder: Path
    paper: Paper | None = None
    html: bool = False
    directory: Path | None = None  # to work in, if not the current one
    point: tuple[tuple[str, str], ...] = ()  # in a sweep: each key, and its value as typed
    drawings: Path | None = None  # in a sweep: where its figures are kept for redrawing

    @property
    def label(self) -> str:
        return " ".join([self.notebook.name, *(f"{key}={value}" for key, value in self.point)])
