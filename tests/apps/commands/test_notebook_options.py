"""A file for -f gives what -p makes of the same text, and a value may be negative."""

from argparse import Namespace
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rcnb.apps.commands import cli, notebook_options
from rcnb.parameters import Parameter

REFUSED = "refused"


def parsed(kind, value):
    try:
        return Parameter("x", kind, "").parse(value)
    except ValueError:
        return REFUSED


def from_file(kind, text):
    with TemporaryDirectory() as folder:
        path = Path(folder, "p.yaml")
        path.write_text(f"first: &first 030\nx: {text}\n")
        given = notebook_options.parameters(Namespace(parameters_file=[path], parameter=[]))
    return parsed(kind, given["x"])


@pytest.mark.parametrize(
    ("kind", "text", "expected"),
    [
        ("float", "030", 30.0),
        ("int", "-060", -60),
        ("float", "1:2", REFUSED),
        ("float", "1:30.5", REFUSED),
        ("int", "0x1E", REFUSED),
        ("int", "0b11", REFUSED),
        ("int", "1_000", 1000),
        ("float", "1e3", 1000.0),
        ("float", ".inf", REFUSED),
        ("float", "yes", REFUSED),
        ("bool", "no", False),
        ("bool", "On", True),
        ("str", "no", "no"),
        ("str", "true", "true"),
        ("str", "null", "null"),
        ("str", "007", "007"),
        ("str", "1.10", "1.10"),
        ("str", "1:2", "1:2"),
        ("str", "2024-01-02", "2024-01-02"),
        ("str", "=", "="),
        ("list[float]", "[030, 060]", [30.0, 60.0]),
        ("list[float]", "030,060", [30.0, 60.0]),
        ("list[float]", "[1:2]", REFUSED),
        ("list[str]", "[no, 010, 1_0]", ["no", "010", "1_0"]),
        ("float | None", "null", None),
        ("any", "030", "030"),
        ("list", "[1e-4, 2, '3']", [0.0001, 2, "3"]),
    ],
)
def test_a_file_and_the_command_line_agree(kind, text, expected):
    assert repr(from_file(kind, text)) == repr(parsed(kind, text)) == repr(expected)


@given(
    st.sampled_from(["int", "float", "bool", "str", "list[int]", "float | str"]),
    st.from_regex(r"[-+]?[0-9][0-9_:.exob]{0,5}[0-9]", fullmatch=True),
)
def test_they_agree_on_anything_that_looks_like_a_number(kind, text):
    assert repr(from_file(kind, text)) == repr(parsed(kind, text))


@pytest.mark.parametrize(
    ("kind", "text", "expected"),
    [
        ("list[int]", "\n  - 030\n  - 8", [30, 8]),
        ("int", "*first", 30),
        ("float | None", "~", None),
        ("float | None", "", None),
        ("dict", "{a: 0.50, 2: [true, null, 1:2]}", {"a": 0.5, 2: [True, None, "1:2"]}),
    ],
)
def test_yaml_keeps_its_own_structures(kind, text, expected):
    assert repr(from_file(kind, text)) == repr(expected)


@pytest.mark.parametrize("command", ["run", "figure", "explore"])
@pytest.mark.parametrize("value", ["-1e-4", "-0.5,0.5", "-.5", "-2"])
def test_a_negative_value_is_not_taken_for_an_option(command, value):
    words = notebook_options.shield_negatives(
        [command, "-p", "x", value, "--parameter", "y", value]
    )
    assert cli.build().parse_args(list(words)).parameter == [["x", value], ["y", value]]
