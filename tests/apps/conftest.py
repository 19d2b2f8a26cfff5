"""A stand-in checkout, for the tests that run notebooks."""

import pytest
from tiny_notebooks import SAVE, write_notebook

from rcnb import resources


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """A checkout of two notebooks, with the working directory beside it."""
    root = tmp_path / "checkout"
    write_notebook(root / "notebooks/00_first_steps.ipynb", SAVE.format("first"))
    write_notebook(root / "notebooks/07_second.ipynb", parameters="depths: list[float] = [1.0]")
    monkeypatch.setattr(resources, "ROOT", root)
    monkeypatch.setattr(resources, "NOTEBOOKS", root / "notebooks")
    monkeypatch.setattr(resources, "IS_CHECKOUT", True)
    (tmp_path / "my {work}").mkdir()
    monkeypatch.chdir(tmp_path / "my {work}")
    return root
