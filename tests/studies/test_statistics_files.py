import tomllib

import numpy as np
import pandas as pd
import pytest

import rcnb
from rcnb.studies.statistics import VARIABLES
from rcnb.studies.statistics_file import read_entries

RESULTS = pd.DataFrame({"x": np.random.default_rng(5).normal(1.3, 0.1, 40)})
OTHERS = "".join(
    f'\n[{name}]\ncov = 0.10  # ours\nmean = 1.0\ndistribution = "normal"\n'
    for name in reversed(VARIABLES[2:])
)
STEEL = (
    '\n# from the mill\n[[fy]]\nnominal = 400\ndistribution = "normal"\nmean = 480\ncov = 0.05\n'
)
TABLE = "nominal = {0}\ndistribution = 'normal'\nmean = {0}  # checked by the lab\ncov = 0.2\n"
INLINE = "{nominal = 25, distribution = 'normal', mean = 25, cov = 0.2}"
LAYOUTS = {
    "apart": f"\n[[fc]]  # old\n{TABLE.format(25)}{STEEL}{OTHERS}\n[[fc]]\n{TABLE.format(21)}# end",
    "single": f"\n# بتن\n[fc]\n{TABLE.format(25)}{STEEL}{OTHERS}",
    "inline": f"fc = [\n  {INLINE},  # checked by the lab\n]\n{STEEL}{OTHERS}",
    "one inline": f"fc = {INLINE}\n{STEEL}{OTHERS}",
    "dotted": "".join(f"fc.{pair}\n" for pair in INLINE[1:-1].split(", ")) + STEEL + OTHERS,
    "brackets in text": f"{STEEL}source = '''\n[[fc]]\n'''\n\n[[fc]]\n{TABLE.format(25)}{OTHERS}",
}


def fit(nominal):
    return rcnb.fit_strength(RESULTS * nominal, "x", nominal)


def comments(text):
    return [line.partition("#")[2] for line in text.splitlines() if "#" in line]


@pytest.mark.parametrize("nominals", [[25], [30], [30, 25]])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_fit_changes_only_its_own_entry(tmp_path, layout, nominals):
    path, before = tmp_path / "site.toml", "# mine\nformat = 1\n" + LAYOUTS[layout]
    path.write_text(before, encoding="utf-8")
    rcnb.save_statistics([fit(nominal) for nominal in nominals], path)
    after = path.read_text(encoding="utf-8")
    assert comments(after) == comments(before)
    assert STEEL in after and OTHERS in after
    means = {entry.nominal: entry.mean for entry in rcnb.get_statistics(path).listed("fc")}
    expected = {25: 25} | ({21: 21} if layout == "apart" else {})
    assert means == pytest.approx(expected | {n: n * RESULTS.x.mean() for n in nominals}, rel=1e-5)


def test_displaced_entries_leave_their_comments_and_windows_keeps_its_line_ends(tmp_path):
    path = tmp_path / "site.toml"
    rcnb.save_statistics(fit(400), path)
    before = path.read_text().replace("[[fc]]", "# above\n[[fc]] # beside")
    before = before.replace("\ncov", " # why\ncov")
    path.write_bytes(before.replace("\n", "\r\n").encode("utf-16"))
    rcnb.save_statistics(fit(25), path)
    assert sorted(comments(path.read_text())) == sorted(comments(before))
    assert path.read_bytes().count(b"\n") == path.read_bytes().count(b"\r\n")
    document = tomllib.loads(path.read_text())
    assert [table["nominal"] for table in document["fc"]] == [25]
    assert set(document) == {"format", "base", *VARIABLES}
    assert document["format"] == 1


def test_optional_entries_survive_two_fits(tmp_path):
    path, name = tmp_path / "site.toml", "europe with tehran sizes and interpolation"
    rcnb.save_statistics(fit(25), path, base=name)
    assert rcnb.save_statistics(fit(30), path).interpolate
    saved, base = rcnb.get_statistics(path), rcnb.get_statistics(name)
    assert saved.sizes == base.sizes != ()
    assert saved.listed("model_error_tension")[0].distribution == "lognormal"
    assert saved.interpolate


def test_a_guessed_code_page_and_pasted_spaces_lose_nothing(tmp_path):
    path, comment = tmp_path / "site.toml", "# проверено".encode("cp1251")
    path.write_bytes(comment + b"\rformat =\xa01\r" + LAYOUTS["inline"].encode())
    rcnb.save_statistics(rcnb.fit_strength(30 * RESULTS.add_prefix("强"), "强x", 30), path)
    assert path.read_bytes().startswith(comment)
    assert "强x" in read_entries(path).entries[1]["source"]
