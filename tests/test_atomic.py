"""Several files are saved together, or none is."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rcnb.atomic import all_or_none, write_file

NAMES = st.sampled_from(["a", "b", "in/c", "in/d", "in/deep/e"])


def contents(folder):
    """Each file's bytes, and False for each folder."""
    paths = folder.rglob("*")
    return {p.relative_to(folder).as_posix(): p.is_file() and p.read_bytes() for p in paths}


def refusing(name):
    """As Windows treats a file that is open in Excel: it is neither replaced nor deleted."""

    def guard(action):
        def guarded(*paths):
            if Path(paths[-1]).name == Path(name).name:
                raise PermissionError(13, "In use")
            return action(*paths)

        return guarded

    return mock.patch.multiple(os, replace=guard(os.replace), unlink=guard(os.unlink))


@given(st.dictionaries(NAMES, st.binary()), st.dictionaries(NAMES, st.none() | st.binary()), NAMES)
def test_every_change_is_made_or_none(earlier, changes, in_use):
    with TemporaryDirectory() as name:
        folder = Path(name)
        for file, content in earlier.items():
            (folder / file).parent.mkdir(parents=True, exist_ok=True)
            (folder / file).write_bytes(content)
        before = contents(folder)
        try:
            with refusing(in_use), all_or_none():
                for file, content in changes.items():
                    write_file(folder / file, content)
        except PermissionError as error:
            assert error.filename == str(folder / in_use)
            assert contents(folder) == before
        else:
            assert in_use not in changes
            files = {k: v for k, v in contents(folder).items() if v is not False}
            assert files == {k: v for k, v in (earlier | changes).items() if v is not None}


def test_an_error_in_the_block_saves_nothing(tmp_path):
    with pytest.raises(ZeroDivisionError), all_or_none():
        write_file(tmp_path / "new/a", b"1")
        write_file(tmp_path / "b", bytes(1 // 0))
    assert contents(tmp_path) == {}
    write_file(tmp_path / "c", b"3")
    assert contents(tmp_path) == {"c": b"3"}


@pytest.mark.parametrize("blocked", ["folder", "file/below"])
def test_a_folder_or_file_in_the_way_is_left_alone(tmp_path, blocked):
    (tmp_path / "folder").mkdir()
    (tmp_path / "file").write_bytes(b"mine")
    with pytest.raises(OSError, match=Path(blocked).name), all_or_none():
        write_file(tmp_path / "file", b"new")
        write_file(tmp_path / blocked, b"new")
    assert contents(tmp_path) == {"folder": False, "file": b"mine"}
