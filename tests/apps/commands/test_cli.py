"""How the command line ends, whatever the command."""

import ast
import io
import os
import signal
import subprocess
import sys
import time
import tomllib
import warnings

import pytest

import rcnb
from rcnb import resources
from rcnb.apps.commands import listing
from rcnb.apps.commands.cli import main


@pytest.fixture
def status_of(monkeypatch):
    """Run `rcnb list` with its work replaced by `action`."""

    def run(action):
        monkeypatch.setattr(listing, "run", lambda _: action() or 0)
        return main(["list"])

    return run


def test_version_is_the_projects(capsys):
    project = tomllib.loads((resources.ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"rcnb {project['version']}\n"


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (ValueError("b must be above 0"), 1, "rcnb: error: b must be above 0\n"),
        (PermissionError(13, "Denied", "a.csv"), 1, "rcnb: error: a.csv: Denied\n"),
        (KeyboardInterrupt(), 130, "rcnb: interrupted\n"),
    ],
)
def test_an_error_ends_in_one_message(status_of, capsys, error, status, message):
    def fail():
        raise error

    assert status_of(fail) == status
    assert capsys.readouterr().err == message


def test_a_warning_is_one_plain_line_shown_once(status_of, capsys):
    def warn():
        warnings.simplefilter("always")
        for _ in range(2):
            warnings.warn("only 5\nresults", stacklevel=1)

    assert status_of(warn) == 0
    assert capsys.readouterr().err == "rcnb: warning: only 5 results\n"


def test_a_console_without_greek_gets_the_letters_spelt(status_of, monkeypatch):
    screen = io.BytesIO()
    screen.isatty = lambda: True
    console = io.TextIOWrapper(screen, encoding="ascii", newline="\n")
    monkeypatch.setattr(sys, "stdout", console)
    assert status_of(lambda: print("β ≥ 3, 5 kN·m, س")) == 0
    assert console.buffer.getvalue() == b"beta >= 3, 5 kN.m, \\u0633\n"


@pytest.mark.skipif(os.name == "nt", reason="Windows reports a closed pipe as another error")
def test_a_closed_pipe_ends_quietly(status_of, monkeypatch, capsys):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w") as pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        assert status_of(lambda: print("unread")) == 141
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize("command", ["list", "run", "figure", "copy", "fit", "assess"])
def test_every_command_has_help(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    assert f"usage: rcnb {command}" in capsys.readouterr().out


@pytest.mark.parametrize("encoding", ["cp1256", "cp1252", "ascii"])
@pytest.mark.parametrize("stream", ["stdout", "stderr"])
def test_persian_survives_a_pipe(status_of, monkeypatch, encoding, stream):
    pipe = io.TextIOWrapper(io.BytesIO(), encoding=encoding, newline="\n")
    monkeypatch.setattr(sys, stream, pipe)
    assert status_of(lambda: print("ستون میانی ۱۲ β", file=pipe, flush=True)) == 0
    assert pipe.buffer.getvalue().decode() == "ستون میانی ۱۲ β\n"


def test_ctrl_c_that_a_loading_library_turns_into_another_error_is_quiet(status_of, capsys):
    def load():
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            raise ImportError("the C extension failed") from None

    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert status_of(load) == 130
    finally:
        signal.signal(signal.SIGINT, earlier)
    assert capsys.readouterr().err == "rcnb: interrupted\n"


def test_ctrl_c_in_a_finaliser_still_ends_the_command(status_of, capsys):
    class Dying:
        def __del__(self):
            signal.raise_signal(signal.SIGINT)

    def work():
        Dying()
        for _ in range(3000):
            time.sleep(0.01)
        print("went on")

    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert status_of(work) == 130
    finally:
        signal.signal(signal.SIGINT, earlier)
    assert capsys.readouterr() == ("", "rcnb: interrupted\n")


def fresh_python(code):
    return subprocess.check_output([sys.executable, "-c", code], text=True).splitlines()[-1]


def test_listing_loads_no_numerical_library():
    code = "import sys; from rcnb.apps.commands.cli import main; main(['list']); main(['figure']); "
    assert fresh_python(code + "print({'numpy', 'pandas', 'yaml'} & set(sys.modules))") == "set()"


def test_names_and_modules_load_when_first_used():
    code = """
import rcnb, sys
assert set(rcnb.__all__) <= set(dir(rcnb)) and "numpy" not in sys.modules
assert rcnb.rectangle is rcnb.concrete.columns.rectangle
assert rcnb.studies.assessment.assess is rcnb.assess
assert not hasattr(rcnb, "rectangel") and not hasattr(rcnb.concrete, "colums")
from rcnb import *
print(rcnb.apps.files.units.__name__, lognormal.__name__)
"""
    assert fresh_python(code) == "rcnb.apps.files.units lognormal"


def test_type_checkers_see_the_names_that_load_late():
    tree = ast.parse((resources.ROOT / "rcnb/__init__.pyi").read_bytes())
    seen = {alias.asname: line.module for line in tree.body for alias in line.names}
    assert seen == {name: getattr(rcnb, name).__module__ for name in rcnb.__all__}
