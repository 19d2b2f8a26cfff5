"""The index of a results folder's figures, in Markdown."""

import html
import re
from urllib.parse import quote

from rcnb.apps.runner.contents import place
from rcnb.apps.runner.manifest import Entry

_BESIDE_A_FIGURE = {"csv": "Numbers (CSV)", "txt": "Caption", "pdf": "PDF", "svg": "SVG"}


def figure_index(entries: dict[str, Entry]) -> str:
    """Markdown that shows every figure under its notebook, with links to its numbers."""
    contents, sections = [], []
    for name, entry in sorted(entries.items(), key=lambda item: place(item[0])):
        tables = [file for file in entry.files if file.startswith("tables/")]
        if not entry.figures and not tables:
            continue
        anchor = quote(re.sub(r"[^\w -]", "", name.lower()).replace(" ", "-"))
        contents.append(
            f"| [{_text(name)}](#{anchor}) | {_text(entry.title)} | {len(entry.figures)} |"
        )
        sections += [f"## {_text(name)}", _link(entry.title, f"../notebooks/{name}.ipynb")]
        if tables:
            links = [_link(file.removeprefix("tables/"), f"../{file}") for file in tables]
            sections.append(f"Tables: {', '.join(links)}")
        for figure in entry.figures:
            sections += _figure_section(figure, entry.files)
    table = "\n".join(["| notebook | subject | figures |", "| --- | --- | ---: |", *contents])
    opening = "Each figure as its notebook last drew it. `rcnb run` writes this page."
    return "\n\n".join(["# Figures", opening, table, *sections]) + "\n"


def _figure_section(figure: dict[str, str], files: list[str]) -> list[str]:
    name, title = figure["name"], figure["title"]
    links = [
        _link(label, f"{name}.{suffix}")
        for suffix, label in _BESIDE_A_FIGURE.items()
        if f"figures/{name}.{suffix}" in files
    ]
    picture = "!" + _link(title, f"{name}.png")
    parts = [f"### {_text(title)}", picture, _text(figure["settings"]), " · ".join(links)]
    return [part for part in parts if part]


def _link(text: str, target: str) -> str:
    return f"[{_text(text)}]({quote(target)})"


def _text(text: str) -> str:
    """`text` on one line, with nothing that Markdown would take for markup."""
    plain = html.escape(" ".join(text.split()), quote=False)
    return re.sub(r"[\\`*\[\]|#$~]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", plain)
