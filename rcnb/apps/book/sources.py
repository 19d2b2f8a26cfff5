"""The files that Sphinx reads: notebooks with their folds, the manual, contents and reference."""

import inspect
import json
import re
import shutil
from collections import defaultdict
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path

import rcnb
from rcnb import resources
from rcnb.apps.runner import catalogue
from rcnb.apps.runner.catalogue import CONTENTS, OTHERS
from rcnb.parameters import Cell

ORIGINS = "origins.json"  # for each page, the folder that its pictures' paths start from
_TITLE = re.compile(r"^# +(?=\S)", re.MULTILINE)
_SPHINX_OWN = {"index", "search", "genindex", "self"}
_SUBJECTS = {
    "concrete": "Sections, strength and design codes",
    "studies": "The reliability of columns",
    "reliability": "Reliability methods",
    "report": "Showing and saving results",
}
_TOOLS = "Files, buildings and calibration"


def page_name(notebook: str) -> str:
    """A notebook's page has its name, unless the book needs that for itself."""
    name = re.sub(r"[<>]", "_", notebook.strip())
    return f"{name}_notebook" if name.lower() in _SPHINX_OWN else name


def write(notebooks: Mapping[Path, Path], folder: Path) -> None:
    """Fill `folder`. `notebooks` maps each executed one to the folder that it came from."""
    (folder / "docs").mkdir(parents=True)
    shipped = {path.stem for path in catalogue.shipped()}
    parts: dict[str, list[str]] = {part: [] for part in [*CONTENTS["parts"], OTHERS]}
    origins = {}
    for path in sorted(notebooks, key=lambda path: catalogue.place(path.stem)):
        page = page_name(path.stem)
        parts[catalogue.part(path.stem) if path.stem in shipped else OTHERS].append(page)
        origins[page] = str(notebooks[path])
        (folder / f"{page}.ipynb").write_text(json.dumps(_chapter(path)), encoding="utf-8")
    for path in resources.DOCS.glob("*.md"):
        shutil.copyfile(path, folder / "docs" / path.name)
        origins[f"docs/{path.stem}"] = str(resources.DOCS)
    (folder / "docs" / "reference.rst").write_text(_reference(), encoding="utf-8")
    pages = sorted(path.stem for path in (folder / "docs").iterdir())
    manual = [name for name in CONTENTS["manual"] + pages if name not in CONTENTS["reference"]]
    for part, names in {"Manual": manual, "Reference": CONTENTS["reference"]}.items():
        parts[part] = [f"docs/{name}" for name in dict.fromkeys(names) if name in pages]
    (folder / "index.md").write_text(_front_page(parts), encoding="utf-8")
    (folder / ORIGINS).write_text(json.dumps(origins), encoding="utf-8")


def _front_page(parts: Mapping[str, list[str]]) -> str:
    lines = [Path(__file__).with_name("front.md").read_text("utf-8").format(cover=_cover())]
    for part, pages in parts.items():
        if pages:
            lines += ["```{toctree}", f":caption: {part}", ":maxdepth: 1", ""]
            lines += [*(f"/{page}" for page in pages), "```", ""]
    return "\n".join(lines)


def _cover() -> str:
    """From the notebook as it was shipped, so that a book of any chapters has the picture."""
    for path in catalogue.shipped():
        for label, data in catalogue.pictures(catalogue.read_cells(path)):
            if label["name"] == CONTENTS["cover"]:
                return f"![{label['title']}]({_address('image/png', data['image/png'])})"
    return ""


def _reference() -> str:
    """The docstrings by subject, each subject under a table of its names."""
    subjects = defaultdict(list)
    for module in (rcnb, import_module("rcnb.report")):
        for name in sorted(module.__all__, key=str.lower):
            thing = getattr(module, name)
            subject = _SUBJECTS.get(thing.__module__.split(".")[1], _TOOLS)
            subjects[subject].append((f"{module.__name__}.{name}", inspect.isclass(thing)))
    lines = ["Functions and classes", "=" * 21, "", (rcnb.__doc__ or "").partition("\n\n")[2]]
    for subject in [*_SUBJECTS.values(), _TOOLS]:
        lines += [subject, "-" * len(subject), "", ".. autosummary::", "   :nosignatures:", ""]
        lines += [*(f"   ~{name}" for name, _ in subjects[subject]), ""]
        for name, is_class in subjects[subject]:
            entry = ".. autoclass:: {}\n   :members:\n" if is_class else ".. autofunction:: {}\n"
            lines.append(entry.format(name))
    return "\n".join(lines)


def _chapter(path: Path) -> dict[str, object]:
    notebook = json.loads(path.read_bytes())
    prose = [cell for cell in notebook["cells"] if cell["cell_type"] == "markdown"]
    for cell in notebook["cells"]:
        cell["source"] = "".join(cell["source"])
        if cell["cell_type"] == "code":
            _fold_code(cell)
    for cell in prose:
        _embed_attachments(cell)
        _fold_prose(cell)
    name = re.sub(r"[^\w\s]|_", lambda sign: f"&#{ord(sign[0])};", path.stem)
    titled = any(_TITLE.search(cell["source"]) for cell in prose)
    opening = f"*From the notebook {name}*" if titled else f"# {name}"
    notebook["cells"].insert(0, dict(cell_type="markdown", id="_", metadata={}, source=opening))
    metadata = {key: notebook["metadata"][key] for key in ("kernelspec", "language_info")}
    return notebook | {"metadata": metadata}


def _fold_code(cell: Cell) -> None:
    metadata = cell["metadata"]
    tags = set(catalogue.tags(cell))
    if "solution" in tags:
        fold, what = "hide-cell", "the solution"
    elif "parameters" in tags:
        fold, what = "hide-input", "the default parameters"
    elif catalogue.INJECTED in tags:
        fold, what = "hide-input", "this run's parameters"
    elif "report.start(" in cell["source"]:
        fold, what = "hide-input", "the imports"
    elif metadata.get("jupyter", {}).get("source_hidden") and "hide-cell" not in tags:
        fold, what = "hide-input", "the code"
    else:
        return
    metadata["tags"] = sorted(tags | {fold})
    metadata["mystnb"] = {"code_prompt_show": f"Show {what}", "code_prompt_hide": f"Hide {what}"}


def _fold_prose(cell: Cell) -> None:
    tags = catalogue.tags(cell)
    if "solution" in tags or "hide-cell" in tags:
        fence = "`" * (3 + max(map(len, re.findall("`+", cell["source"])), default=0))
        title = "Solution" if "solution" in tags else "More"
        opening = f"{fence}{{admonition}} {title}\n:class: dropdown"
        cell["source"] = f"{opening}\n\n{cell['source']}\n{fence}"


def _embed_attachments(cell: Cell) -> None:
    for name, forms in cell.pop("attachments", {}).items():
        for kind, data in forms.items():
            cell["source"] = cell["source"].replace(f"attachment:{name}", _address(kind, data))


def _address(kind: str, data: str | list[str]) -> str:
    """A link's target that holds the picture itself."""
    return f"data:{kind};base64,{''.join(''.join(data).split())}"
