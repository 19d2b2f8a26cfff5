"""The files that Sphinx reads: notebooks with their folds, the manual, contents and reference."""

import inspect
import json
import re
import shutil
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import rcnb
from rcnb import resources
from rcnb.apps.runner import catalogue, contents

ORIGINS = "origins.json"  # for each page, the folder that its pictures' paths start from
_TITLE = re.compile(r"^# +(?=\S)", re.MULTILINE)
_SPHINX_OWN = {"index", "search", "genindex", "self"}
_MANUAL = ["running", "explorer", "figures", "buildings", "file-formats", "interface", "model"]
_MANUAL += ["methods", "codes", "members", "calibration", "companions", "validation"]
_MANUAL += ["performance", "contributing"]
_BACK_MATTER = ["notation", "bibliography", "reference"]
_SUBJECTS = {
    "concrete": "Sections, strength and design codes",
    "studies": "The reliability of columns",
    "reliability": "Reliability methods",
}
_OPENING = """\
How safe is a reinforced-concrete column that just meets its code?
==================================================================

Each chapter is a notebook, shown as it last ran into this results folder. To change a number and
see what follows, run it again: ``rcnb run NAME -p KEY VALUE --html``.
"""


def page_name(notebook: str) -> str:
    """A notebook's page has its name, unless the book needs that for itself."""
    name = re.sub(r"[<>]", "_", notebook.strip())
    return f"{name}_notebook" if name.lower() in _SPHINX_OWN else name


def write(notebooks: Mapping[Path, Path], folder: Path) -> None:
    """Fill `folder`. `notebooks` maps each executed one to the folder that it came from."""
    (folder / "docs").mkdir(parents=True)
    shipped = {path.stem for path in catalogue.shipped()}
    parts: dict[str, list[str]] = {part: [] for part in [*contents.PARTS, contents.OTHERS]}
    origins = {}
    for path in sorted(notebooks, key=lambda path: contents.place(path.stem)):
        page = page_name(path.stem)
        parts[contents.part(path.stem) if path.stem in shipped else contents.OTHERS].append(page)
        origins[page] = str(notebooks[path])
        (folder / f"{page}.ipynb").write_text(json.dumps(_chapter(path)), encoding="utf-8")
    for path in resources.DOCS.glob("*.md"):
        shutil.copyfile(path, folder / "docs" / path.name)
        origins[f"docs/{path.stem}"] = str(resources.DOCS)
    (folder / "docs" / "reference.rst").write_text(_reference(), encoding="utf-8")
    pages = sorted(path.stem for path in (folder / "docs").iterdir())
    manual = dict.fromkeys(name for name in _MANUAL + pages if name not in _BACK_MATTER)
    for part, names in {"Manual": list(manual), "Reference": _BACK_MATTER}.items():
        parts[part] = [f"docs/{name}" for name in names if name in pages]
    (folder / "index.rst").write_text(_index(parts), encoding="utf-8")
    (folder / ORIGINS).write_text(json.dumps(origins), encoding="utf-8")


def _index(parts: Mapping[str, list[str]]) -> str:
    lines = [_OPENING]
    for part, pages in parts.items():
        if pages:
            lines += [".. toctree::", f"   :caption: {part}", "   :maxdepth: 1", ""]
            lines += [*(f"   /{page}" for page in pages), ""]
    return "\n".join(lines)


def _reference() -> str:
    subjects = defaultdict(list)
    for name in sorted(vars(rcnb)["__all__"], key=str.lower):
        thing = getattr(rcnb, name)
        entry = f".. autofunction:: rcnb.{name}\n"
        if inspect.isclass(thing):
            entry = f".. autoclass:: rcnb.{name}\n   :members:\n"
        subjects[_SUBJECTS.get(thing.__module__.split(".")[1], "Data and files")].append(entry)
    lines = ["Functions and classes", "=" * 21, "", (rcnb.__doc__ or "").partition("\n\n")[2]]
    for subject in dict.fromkeys([*_SUBJECTS.values(), *subjects]):
        lines += [subject, "-" * len(subject), "", *subjects[subject]]
    return "\n".join(lines)


def _chapter(path: Path) -> dict[str, Any]:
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
    titled = next((cell for cell in prose if _TITLE.search(cell["source"])), None)
    if titled and (number := re.match(r"(\d+)_", path.stem)):  # chapters cite each other by number
        titled["source"] = _TITLE.sub(f"# {number[1]} · ", titled["source"], count=1)
    opening = f"*Notebook {name}*" if titled else f"# {name}"
    notebook["cells"].insert(0, dict(cell_type="markdown", id="_", metadata={}, source=opening))
    notebook["metadata"] = {
        key: notebook["metadata"][key] for key in ("kernelspec", "language_info")
    }
    return notebook


def _fold_code(cell: dict[str, Any]) -> None:
    metadata = cell["metadata"]
    tags = set(metadata.get("tags", []))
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


def _fold_prose(cell: dict[str, Any]) -> None:
    tags = cell["metadata"].get("tags", [])
    if "solution" in tags or "hide-cell" in tags:
        fence = "`" * (3 + max(map(len, re.findall("`+", cell["source"])), default=0))
        title = "Solution" if "solution" in tags else "More"
        opening = f"{fence}{{admonition}} {title}\n:class: dropdown"
        cell["source"] = f"{opening}\n\n{cell['source']}\n{fence}"


def _embed_attachments(cell: dict[str, Any]) -> None:
    for name, forms in cell.pop("attachments", {}).items():
        for kind, data in forms.items():
            address = f"data:{kind};base64,{''.join(''.join(data).split())}"
            cell["source"] = cell["source"].replace(f"attachment:{name}", address)
