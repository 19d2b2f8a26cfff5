"""The web book, built from two small notebooks."""

import os
import re
import shutil
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output
from PIL import Image
from tiny_notebooks import SAVE, in_use, snapshot, write_notebook

from rcnb import resources
from rcnb.apps.book import building
from rcnb.apps.commands.cli import main
from rcnb.apps.runner import catalogue

PROSE = """\
[Start](00_first_steps.ipynb), [not run](07_second.ipynb), [rule](../docs/codes.md#abas-rule),
[notebook 00](00_first_steps.ipynb),
[data](../data/statistics.csv), [no heading](../docs/codes.md#gone), $\\beta^2$.

![site](site.png) ![lost](lost.png) ![remote](https://example.invalid/a.png)
"""
SAY = "display({'text/markdown': 'Column <s>C1</s> <u id=mine>C2</u>\\n\\n<h6>C3</h6>'}, raw=True)"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


def broken_addresses(html):
    """Links that lead nowhere, and anything but a link that needs a network."""
    pages = {path.resolve(): Page(path) for path in [*html.glob("*.html"), *html.glob("docs/*")]}
    for path, page in pages.items():
        for tag, attributes in page.tags:
            address = attributes.get("href") or attributes.get("src") or ""
            if address.startswith("http" if tag == "a" else "data:"):
                continue
            file, _, anchor = address.partition("#")
            target = (path.parent / unquote(file.partition("?")[0])).resolve() if file else path
            ids = [one.get("id") for _, one in pages[target].tags] if target in pages else []
            if not target.exists() or (anchor and unquote(anchor) not in ids):
                yield path.name, address


@pytest.fixture
def manual(checkout, monkeypatch):
    (checkout / "docs").mkdir()
    (checkout / "docs/codes.md").write_text("# Codes\n\n## ABA's rule\n\n[Home](../README.md)")
    monkeypatch.setattr(resources, "DOCS", checkout / "docs")
    notebook = nbformat.read(checkout / "notebooks/07_second.ipynb", 4)
    label = {"rcnb": {"name": catalogue.CONTENTS["cover"], "title": "Cover"}}
    notebook.cells[1].outputs = [new_output("display_data", {"image/png": "AAAA"}, metadata=label)]
    nbformat.write(notebook, checkout / "notebooks/07_second.ipynb")


def test_a_book_of_a_few_notebooks_stands_alone_and_follows_later_runs(manual, monkeypatch, capsys):
    path = Path("mine/index.ipynb")
    write_notebook(path, SAY, SAVE.format("mine"), title="Mine <u id=mine> & co")
    notebook = nbformat.read(path, 4)
    notebook.cells.append(new_markdown_cell(PROSE))
    notebook.cells.append(new_markdown_cell("Folded prose", metadata={"tags": ["solution"]}))
    notebook.cells.append(new_code_cell("6 * 7", metadata={"tags": ["solution"]}))
    nbformat.write(notebook, path)
    Image.new("RGB", (4, 4)).save("mine/site.png")
    html = Path("results/html")
    html.mkdir(parents=True)
    (html / "notes.txt").touch()
    assert main(["run", str(path), "0", "--html"]) == 0

    assert list(broken_addresses(html)) == []
    for name in ("index", "index_notebook", "00_first_steps", "docs/codes"):
        page = Page(html / f"{name}.html")
        assert "Mine <u id=mine> & co" in page.text
        assert not {"u", "s", "h6"} & {tag for tag, _ in page.tags}
    assert "Column <s>C1</s> <u id=mine>C2</u>" in Page(html / "index_notebook.html").text
    source = (html / "index_notebook.html").read_text(encoding="utf-8")
    assert 'href="00_first_steps.html">Start' in source and "not run" in source
    assert re.search(r'href="docs/codes.html#[\w-]+">rule', source)
    assert "Show the solution" in source and 'class="dropdown admonition"' in source
    assert "_images/site.png" in source and "tex-chtml.js" in source
    assert 'href="00_first_steps.html">A title</a>,' in source and "00 ·" not in source
    front = Page(html / "index.html")
    assert "Dezyani" in front.text and "lost its pictures" in front.text
    assert ("img", {"alt": "Cover", "src": "data:image/png;base64,AAAA"}) in front.tags
    reference = Page(html / "docs/reference.html")
    ids = {attributes.get("id") for _, attributes in reference.tags}
    assert {"rcnb.Load", "rcnb.member_reliability", "rcnb.report.curves"} <= ids
    assert "-----" not in reference.text and ">>>" in reference.text

    # Sphinx is slow, so from here on a stand-in copies the book that it has built.
    built = shutil.copytree(html, "built", ignore=shutil.ignore_patterns("notes.txt", "_static"))
    Path(built, "docs/codes.html").write_text("changed")
    monkeypatch.setattr(building, "_sphinx", lambda to, _: shutil.copytree(built, to / "html"))
    before = snapshot(html)
    with in_use(".book-files.json"):
        assert main(["run", "0", "--html"]) == 1
    assert "In use" in capsys.readouterr().err and snapshot(html) == before

    def fail(*_):
        raise building.BookError("no room")

    before = snapshot(html)
    monkeypatch.setattr(building, "_sphinx", fail)
    assert main(["run", str(path), "--html", "-p", "ratio", "2"]) == 1
    assert "could not be built (no room)" in capsys.readouterr().err
    assert Path("results/tables/mine.csv").read_text() == "2.0"
    assert snapshot(html) == before

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(building, "_sphinx", interrupt)
    assert main(["run", "0", "--html"]) == 130
    assert "interrupted" in Page(html / "00_first_steps.html").text
    assert {file.name for file, _ in snapshot(html).items() - before.items()} == {
        "00_first_steps.html"
    }

    assert main(["run", str(path), "0"]) == 0
    assert os.listdir(html) == ["notes.txt"]
