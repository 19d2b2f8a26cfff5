"""`run.yaml`: what made a folder's results, so that `rcnb run --repeat` can make them again."""

import hashlib
import os
import platform
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import yaml

from rcnb import resources
from rcnb.apps.runner import catalogue
from rcnb.apps.runner.catalogue import Job
from rcnb.atomic import write_file
from rcnb.paper import Paper
from rcnb.parameters import literal_or_itself
from rcnb.user_text import warn

FILE = "run.yaml"
_OPENING = "# To repeat this run:  rcnb run --repeat THIS_FOLDER --out ANOTHER_FOLDER\n"
_LIBRARIES = ["rcnb", "numpy", "scipy", "pandas", "matplotlib"]


class _Loader(yaml.SafeLoader):
    """Leaves `030` and `1:2` as text in a record that was edited, where YAML has 24 and 62."""


for _tag in ("tag:yaml.org,2002:int", "tag:yaml.org,2002:float"):
    _Loader.add_constructor(_tag, lambda _, node: literal_or_itself(node.value))


def require_room(folder: Path) -> None:
    """Refuse a folder in which a file of the user's has the record's name."""
    path = folder / FILE
    if path.exists() and not path.read_bytes().startswith(_OPENING.strip().encode()):
        raise ValueError(f"the run's record would overwrite {path}; rename it, or change --out")


def add(job: Job) -> None:
    """Record `job` in its folder, beside the other notebooks that have results there."""
    notebooks = earlier(job.folder)["notebooks"] | {job.notebook.name: describe(job)}
    write(job.folder, {"notebooks": dict(sorted(notebooks.items()))})


def describe(job: Job) -> dict[str, Any]:
    """Every parameter's value, the options, the versions, and a digest of each file named."""
    notebook, directory = job.notebook, job.directory or Path.cwd()
    parameters = notebook.settings(job.values)
    parameters.pop("output_dir", None)
    named = [*_texts(list(parameters.values())), *_texts(job.paper and job.paper.style)]
    files = {name: directory / os.path.expanduser(name) for name in named}
    files = {k: v for k, v in files.items() if os.path.isfile(v) and os.access(v, os.R_OK)}
    return {
        "notebook": notebook.name if notebook.is_shipped else str(notebook.path),
        "parameters": _plain(parameters),
        "paper": job.paper and {k: v for k, v in asdict(job.paper).items() if k != "only"},
        "html": job.html,
        "directory": str(directory),
        "versions": dict(_versions()),
        "digests": {"the notebook's code": _code_digest(notebook.path)}
        | {name: _digest(path.read_bytes()) for name, path in files.items()},
    }


def write(folder: Path, content: Mapping[str, object]) -> None:
    text = yaml.safe_dump(content, sort_keys=False, allow_unicode=True)
    write_file(folder / FILE, (_OPENING + text).encode())


def read(folder: Path) -> dict[str, Any]:
    path = folder / FILE
    if not path.is_file():
        raise ValueError(f"{folder} has no {FILE}, so there is no record of a run to repeat")
    with suppress(yaml.YAMLError, TypeError, KeyError, AttributeError):
        content = yaml.load(path.read_bytes(), _Loader)
        if all(isinstance(one["parameters"], dict) for one in content["notebooks"].values()):
            return content
    raise ValueError(f"{path} is damaged")


def earlier(folder: Path) -> dict[str, Any]:
    """The record in `folder`; an empty one if it is missing or damaged."""
    with suppress(ValueError):
        return read(folder)
    return {"notebooks": {}}


def restore(recorded: dict[str, Any], folder: Path) -> Job:
    """The job that `describe` recorded, into `folder`. Warns of what has changed since."""
    try:
        (notebook,) = catalogue.select([recorded["notebook"]])
        paper = recorded["paper"] and Paper(**recorded["paper"])
        directory, html = Path(recorded["directory"]), recorded["html"]
        then = recorded["versions"] | recorded["digests"]
    except (KeyError, TypeError):
        raise ValueError(f"the {FILE} to repeat is damaged") from None
    # A default that is computed was recorded as its source, and must not be injected as text.
    defaults = notebook.settings({"output_dir": ""})
    given = {
        name: value
        for name, value in recorded["parameters"].items()
        if name in notebook.injected or name not in defaults or _plain(defaults[name]) != value
    }
    values = catalogue.assign([notebook], given)[notebook.name]
    job = Job(notebook, values, folder, paper, html, directory if directory.is_dir() else None)
    described = describe(job)
    now = described["versions"] | described["digests"]
    for name in (name for name in then if then[name] != now.get(name)):
        change = f"{name} has changed" if name in now else f"{name} is missing"
        if name in described["versions"]:
            change = f"{name} was {then[name]} and is {now[name]}"
        elif name == "the notebook's code":
            change = f"the code of {notebook.name} has changed"
        warn(f"{change}, so the results may differ from the recorded run's")
    return job


@cache
def _versions() -> dict[str, str]:
    """rcnb's number stays the same between releases, so its code and data get a digest too."""
    files = [*Path(resources.__file__).parent.rglob("*.py"), *resources.DATA.glob("*.csv")]
    contents = sorted(path.read_bytes().replace(b"\r\n", b"\n") for path in files)
    versions = {"python": platform.python_version()} | {name: version(name) for name in _LIBRARIES}
    return versions | {"rcnb": f"{versions['rcnb']}+{_digest(b''.join(contents))}"}


def _code_digest(path: Path) -> str:
    cells = catalogue.read_cells(path)
    code = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    return _digest("\n".join(code).encode())


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]


def _plain(value: object) -> object:
    """`value` in types that YAML holds, with no object shared between two places."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value if isinstance(value, str | int | float | None) else repr(value)


def _texts(value: object) -> list[str]:
    if isinstance(value, list):
        return [text for item in value for text in _texts(item)]
    return [value] if isinstance(value, str) and value else []
