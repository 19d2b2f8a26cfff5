"""Finding a figure, and the notebook that draws it, by its number in the thesis or its name."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass

from rcnb import resources
from rcnb.apps.runner import manifest
from rcnb.apps.runner.catalogue import Notebook
from rcnb.parameters import nearest

# The thesis prints each panel of these as a figure of its own.
_PANELS = {f"fig_5_{number}": 4 for number in range(17, 23)}


@dataclass(frozen=True)
class Figure:
    name: str
    title: str
    notebook: Notebook

    @property
    def panels(self) -> list[str]:
        return [f"{self.name}_{panel + 1}" for panel in range(_PANELS.get(self.name, 0))]


def drawn_by(notebooks: Sequence[Notebook]) -> list[Figure]:
    """The figures that the notebooks' saved outputs show."""
    return [
        Figure(label["name"], re.sub(r"^Figure [\d-]+\. ", "", label["title"]), notebook)
        for notebook in notebooks
        for label in _labels(notebook)
    ]


def file_name(typed: str) -> str:
    """`5-17`, `5.17` and `Figure 5-17` are `fig_5_17`; a name is itself."""
    number = re.fullmatch(r"(?:fig(?:ure|\.)?[ _-]?)?(\d+(?:[-–_.]\d+)+)", typed.strip(), re.I)
    if not number:
        return typed.removesuffix(".png")
    return "_".join(["fig", *(str(int(part)) for part in re.findall(r"\d+", number[1]))])


def short_name(name: str) -> str:
    """The thesis's number for a file name that has one."""
    return name[4:].replace("_", "-") if re.fullmatch(r"fig(_\d+)+", name) else name


def find(typed: str, figures: Sequence[Figure]) -> tuple[str, Notebook]:
    """The file name of the figure or panel meant, and its notebook."""
    homes = {name: one.notebook for one in figures for name in (one.name, *one.panels)}
    wanted = file_name(typed)
    for name in (wanted, re.sub("[- ]", "_", wanted.lower())):
        if name in homes:
            return name, homes[name]
    guess = nearest(short_name(wanted).lower(), [short_name(name) for name in homes])
    advice = f"Did you mean {guess}? " if guess else ""
    raise ValueError(f"there is no figure {typed!r}. {advice}`rcnb figure` lists them.")


def _labels(notebook: Notebook) -> list[dict[str, str]]:
    cells = json.loads(notebook.path.read_bytes())["cells"]
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    if not outputs and notebook.is_shipped:  # cleared while it is being edited
        entry = manifest.read(resources.ROOT).get(notebook.name)
        return entry.figures if entry else []
    return [label for output in outputs if (label := output.get("metadata", {}).get("rcnb"))]
