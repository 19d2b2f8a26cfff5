"""The notebooks: their reading order, finding one by name or path, and the values to run it at."""

import json
import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypedDict

from rcnb import resources
from rcnb.paper import Paper
from rcnb.parameters import Cell, Parameter, Values, declared, nearest, require_known

INJECTED = "injected-parameters"
NAME_HELP = "a notebook's number or name (7, aba_vs_aci), or a path to an .ipynb (default: all)"
CONTENTS = tomllib.loads((resources.NOTEBOOKS / "contents.toml").read_text("utf-8"))
OTHERS = "Other notebooks"
# By number, so that a user's copy named 07_mine sorts where the original does.
_PART_OF = {name[:3]: part for part, names in CONTENTS["parts"].items() for name in names}


class Label(TypedDict, total=False):
    """What `output.figure` notes beside each picture that it shows."""

    name: str
    title: str
    settings: str
    warnings: list[str]
    panels: list[str]


@dataclass(frozen=True)
class Notebook:
    """A notebook file, with its first heading and what its parameters cell declares."""

    path: Path
    title: str
    parameters: dict[str, Parameter]
    injected: Values = field(default_factory=dict)  # what an earlier run left in it

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def is_shipped(self) -> bool:
        return self.path.parent == resources.NOTEBOOKS.resolve()

    def settings(self, values: Values) -> Values:
        """Every parameter's value in a run with `values`, which replace any injected earlier."""
        defaults = {name: parameter.value for name, parameter in self.parameters.items()}
        return defaults | dict(values or self.injected)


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


def part(name: str) -> str:
    """The part of the book that the notebook `name`, such as `07_aba_vs_aci`, belongs to."""
    return _PART_OF.get(name[:3], OTHERS)


def place(name: str) -> tuple[int, str]:
    """A key that sorts names into reading order, with unlisted ones last."""
    return [*_PART_OF, name[:3]].index(name[:3]), name


def read_cells(path: Path) -> list[Cell]:
    """A notebook's cells as plain JSON, since nbformat is slow to load."""
    return json.loads(path.read_bytes())["cells"]


def tags(cell: Cell) -> list[str]:
    return cell["metadata"].get("tags", [])


def pictures(cells: Sequence[Cell]) -> list[tuple[Label, dict[str, str]]]:
    """Each figure that the cells show: its label, and its data by MIME type."""
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    labelled = [output for output in outputs if output.get("metadata", {}).get("rcnb")]
    return [(output["metadata"]["rcnb"], output["data"]) for output in labelled]


def shipped() -> list[Path]:
    """The notebooks that come with rcnb, in reading order."""
    return sorted(resources.NOTEBOOKS.glob("*.ipynb"), key=lambda path: place(path.stem))


def select(names: Sequence[str]) -> list[Notebook]:
    """The notebooks named, each once; with no names, all that come with rcnb."""
    paths = [_find(name) for name in names] or shipped()
    chosen: dict[str, Path] = {}
    for path in (path.resolve() for path in paths):
        if (other := chosen.setdefault(path.stem, path)) != path:
            raise ValueError(f"{other} and {path} would be saved under one name; rename one")
    return [_read(path) for path in chosen.values()]


def assign(
    notebooks: Sequence[Notebook], given: Values, formats: Sequence[str] = ()
) -> dict[str, Values]:
    """For each notebook's name, the `given` values that it declares, parsed by its own types."""
    if "output_dir" in given:
        raise ValueError("rcnb run sets output_dir itself; choose the folder with --out")
    known = [name for notebook in notebooks for name in notebook.parameters]
    for key in given:
        require_known(key, known, notebooks[0].name if len(notebooks) == 1 else "these notebooks")
    return {notebook.name: _values(notebook, given, formats) for notebook in notebooks}


def _values(notebook: Notebook, given: Values, formats: Sequence[str]) -> Values:
    from rcnb import checks  # loads NumPy, which `rcnb list` does without

    parameters = notebook.parameters
    try:
        values: Values = {
            key: parameters[key].parse(given[key]) for key in parameters if key in given
        }
        if "figure_formats" in parameters and (formats or "figure_formats" in values):
            wanted = dict.fromkeys(["png", *values.get("figure_formats", []), *formats])
            values["figure_formats"] = [
                checks.choice("figure_formats", name, ["png", "pdf", "svg"]) for name in wanted
            ]
    except ValueError as error:
        raise ValueError(f"{notebook.name}: {error}") from None
    # A folder written into an edited copy would draw the figures away from the run's own.
    if notebook.settings(values).get("output_dir") and "output_dir" in parameters:
        values = values or dict(notebook.injected)
        values["output_dir"] = ""
    return values


def _find(name: str) -> Path:
    path = Path(name).expanduser()
    if path.suffix == ".ipynb" and path.is_file():
        return path
    if path.name != name:
        raise ValueError(f"{name} is not a notebook file (.ipynb)")
    aliases = {}
    for candidate in shipped():
        number, _, words = candidate.stem.partition("_")
        for alias in (candidate.stem, words, number, number.removeprefix("0")):
            aliases[alias] = candidate
    wanted = name.lower().removesuffix(".ipynb").replace("-", "_")
    if wanted and wanted in aliases:
        return aliases[wanted]
    guess = nearest(wanted, [alias for alias in aliases if not alias.isdigit()])
    advice = f"Did you mean {aliases[guess].stem}?" if guess else "See `rcnb list`."
    raise ValueError(f"there is no notebook {name!r}. {advice}")


def _read(path: Path) -> Notebook:
    try:
        cells = read_cells(path)
        prose = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown"]
        tagged = [cell for cell in cells if "parameters" in tags(cell)]
        parameters = declared("".join(tagged[0]["source"])) if tagged else {}
        injected = {
            name: replace(parameters[name], default=given.default).value
            for cell in cells
            if INJECTED in tags(cell)
            for name, given in declared("".join(cell["source"])).items()
            if name in parameters
        }
    except SyntaxError as error:
        raise ValueError(
            f"{path}: line {error.lineno} of the parameters cell is not plain Python ({error.msg})"
        ) from None
    except (ValueError, KeyError, TypeError, AttributeError):
        raise ValueError(f"{path} is not a Jupyter notebook, or is damaged") from None
    heading = re.search(r"^# +(.+)", "\n".join(prose), re.MULTILINE)
    return Notebook(path, heading[1].strip() if heading else path.stem, parameters, injected)
