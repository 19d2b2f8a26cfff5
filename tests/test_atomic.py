"""Several files are saved together, or none is."""

from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from hypothesis import given
from hypothesis import strategies as st
from tiny_notebooks import in_use

from rcnb.atomic import all_or_none, write_file

NAMES = st.sampled_from(["a", "b", "in/c", "in/d", "in/deep/e"])


def contents(folder):
    """Each file's bytes, and False for each folder."""
    paths = folder.rglob("*")
    return {p.relative_to(folder).as_posix(): p.is_file() and p.read_bytes() for p in paths}


@given(st.dictionaries(NAMES, st.binary()), st.dictionaries(NAMES, st.none() | st.binary()), NAMES)
def test_every_change_is_made_or_none(earlier, changes, open_file):
    with TemporaryDirectory() as name:
        folder = Path(name)
        for file, content in earlier.items():
            (folder / file).parent.mkdir(parents=True, exist_ok=True)
            (folder / file).write_bytes(content)
        before = contents(folder)
        try:
            with in_use(Path(open_file).name), all_or_none():
                for file, content in changes.items():
                    write_file(folder / file, content)
        except PermissionError as error:
            assert error.filename == str(folder / open_file)
            assert contents(folder) == before
        else:
            assert open_file not in changes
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
