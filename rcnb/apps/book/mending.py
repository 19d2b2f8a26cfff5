"""A Sphinx extension: no dead link, no picture from the web, and no user's text taken for HTML."""

import html
import json
import re
import shutil
from pathlib import Path, PurePosixPath
from urllib.parse import unquote

from docutils import nodes
from sphinx.application import Sphinx

from rcnb.apps.book.sources import ORIGINS, page_name
from rcnb.apps.runner import catalogue, skip_slow_checker

# The only HTML in Markdown that is obeyed: it says what Markdown cannot, and does no harm.
_HARMLESS = re.compile(r"</?(br|sub|sup|bdi) ?/?>|<!--((?!--|>).)*-->\s*", re.DOTALL)
_BY_NUMBER = re.compile(r"(notebook |chapter )?\d\d(_\w+)?", re.IGNORECASE)
_ON_THE_WEB = re.compile(r"(https?|mailto):", re.IGNORECASE)


def setup(app: Sphinx) -> dict[str, bool]:
    skip_slow_checker()
    # These two go before Sphinx's own handlers, which copy the titles and look for the pictures.
    app.connect("doctree-read", _keep_text_as_text, priority=100)
    app.connect("doctree-read", _gather_pictures, priority=100)
    app.connect("doctree-resolved", _resolve_links)
    app.connect("html-page-context", _escape_title, priority=900)
    return {"parallel_read_safe": True}


def _escape_title(
    _: Sphinx, page: str, template: str, context: dict[str, str], tree: object
) -> None:
    """The theme writes this copy of the title, for printing, as it is."""
    context["pagetitle"] = html.escape(context.get("pagetitle", ""))


def _keep_text_as_text(_: Sphinx, tree: nodes.document) -> None:
    for sign in list(tree.findall(nodes.problematic)):  # in a docstring |x| is a size, not markup
        sign.replace_self(nodes.inline(text=sign.astext()))
    for words in list(tree.findall(nodes.Text)):
        if words.startswith((" -- ", ") -- ")):  # napoleon's dash, between a name and its meaning
            words.parent.replace(words, nodes.Text(words.replace("--", "–", 1)))
    for raw in list(tree.findall(nodes.raw)):
        text = raw.astext()
        in_prose = raw["format"] == "html" and "output" not in raw["classes"]
        if in_prose and not _HARMLESS.fullmatch(text.strip()):
            inline = isinstance(raw.parent, nodes.TextElement)
            raw.replace_self(nodes.Text(text) if inline else nodes.paragraph(text=text))


def _gather_pictures(app: Sphinx, tree: nodes.document) -> None:
    page, sources = app.env.docname, Path(app.srcdir)
    origin = json.loads((sources / ORIGINS).read_bytes()).get(page, sources)
    captions = iter(_captions(sources / f"{page}.ipynb"))
    for count, picture in enumerate(list(tree.findall(nodes.image))):
        address = unquote(picture["uri"])
        if "jupyter_execute" in address:
            if address.endswith(".png"):
                picture["alt"] = next(captions, "")
        elif address.startswith("data:"):
            continue
        elif (file := Path(origin, address)).is_file():
            copy = sources / "_pictures" / page / str(count) / file.name
            copy.parent.mkdir(parents=True)
            shutil.copyfile(file, copy)
            picture["uri"] = f"/{copy.relative_to(sources).as_posix()}"
        else:
            words = picture.get("alt") or address
            picture.replace_self(nodes.reference("", words, refuri=picture["uri"]))


def _captions(notebook: Path) -> list[str]:
    cells = catalogue.read_cells(notebook) if notebook.exists() else []
    return [
        output.get("metadata", {}).get("rcnb", {}).get("title", "")
        for cell in cells
        for output in cell.get("outputs", [])
        if "image/png" in output.get("data", {})
        and not {"text/html", "image/svg+xml"} & output["data"].keys()
    ]


def _resolve_links(app: Sphinx, tree: nodes.document, page: str) -> None:
    """Links are written as for the repository. One that leads out of the book becomes text.

    The book shows no numbers, so a link that names a chapter by its number gets the title.
    """
    for link in list(tree.findall(nodes.reference)):
        if link.get("internal") or "refuri" not in link or _ON_THE_WEB.match(link["refuri"]):
            continue
        path, _, heading = unquote(link["refuri"]).partition("#")
        target = _page_of(PurePosixPath(path)) if path else page
        if target not in app.env.found_docs:
            link.replace_self(nodes.inline("", "", *link.children))
            continue
        if path.endswith(".ipynb") and _BY_NUMBER.fullmatch(link.astext()):
            link[:] = [nodes.Text(app.env.titles[target].astext())]
        headings = app.env.metadata[target].get("myst_slugs", {})
        found = headings.get(re.sub(r"[^\w-]", "", heading.lower()))
        address = app.builder.get_relative_uri(page, target) + (f"#{found[1]}" if found else "")
        link["refuri"], link["internal"] = address or "#", True


def _page_of(path: PurePosixPath) -> str | None:
    if path.suffix == ".ipynb":
        return page_name(path.stem)
    if path.as_posix() == "../README.md":
        return "index"
    return f"docs/{path.stem}" if path.suffix == ".md" else None
