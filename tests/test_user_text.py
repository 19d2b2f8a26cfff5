import shlex
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rcnb.user_text import for_shell, option


@pytest.mark.parametrize("platform", ["linux", "win32"])
def test_suggested_words_get_double_quotes_or_none(monkeypatch, platform):
    monkeypatch.setattr(sys, "platform", platform)
    assert for_shell("data/model-2.xlsx") == "data/model-2.xlsx"
    assert for_shell(r"C:\My files\Ali's (2).csv") == r'''"C:\My files\Ali's (2).csv"'''
    assert option("where", "age!=7").startswith('--where "age!=7" ')


@pytest.mark.parametrize("path", [r"\\server\c$\a b.csv", "C:\\My files\\", "a `b`!.csv"])
def test_windows_never_gets_single_quotes(monkeypatch, path):
    monkeypatch.setattr(sys, "platform", "win32")
    assert for_shell(path) == subprocess.list2cmdline([path])


@given(st.text("ab \\'\"$`!=;&*~#ب"))
def test_a_posix_shell_gets_the_word_back(word):
    if sys.platform != "win32":
        assert shlex.split(for_shell(word)) == [word]
        assert "$" not in word or for_shell(word).startswith("'")
