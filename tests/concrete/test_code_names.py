"""Names as people write them, and variants of a code written as text."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rcnb
from rcnb import checks
from rcnb.concrete.codes import describe_variant

SETS = ["us", "iran-medium", "iran-medium+", "iran-medium-"]


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ("ACI 318-19", "aci318-19"),
        ("ACI 318M–14", "aci318-14"),
        ("aci_318_2005", "aci318-05"),
        (" ABA ", "aba"),
        ("Eurocode 2", "eurocode2"),
        ("EC2", "eurocode2"),
    ],
)
def test_codes_as_people_write_them(written, name):
    assert rcnb.get_code(written).name == name


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ("US", "us"),
        ("Iran Medium", "iran-medium"),
        ("Iran medium +", "iran-medium+"),
        ("IRAN_MEDIUM−", "iran-medium-"),
        ("Iran (medium-)", "iran-medium-"),
    ],
)
def test_a_closing_sign_is_part_of_a_name(written, name):
    assert checks.choice("statistics", written, SETS) == name


@pytest.mark.parametrize("written", ["ACI", "ACI 318", "ACI 318-11", "", None, 19])
def test_an_edition_is_never_guessed(written):
    with pytest.raises(ValueError, match="code must be one of"):
        rcnb.get_code(written)


def test_names_that_differ_only_in_case_must_be_exact():
    assert checks.choice("name", "Fy", ["fy", "Fy"]) == "Fy"
    with pytest.raises(ValueError, match="must be one of"):
        checks.choice("name", "FY", ["fy", "Fy"])


def test_a_variant_is_the_code_with_its_changes():
    aba, aci, eurocode = map(rcnb.get_code, ["aba", "aci318-19", "eurocode2"])
    assert rcnb.get_code("ABA: φc = .650") == replace(aba, name="aba:phi_c=0.65", phi_c=0.65)
    assert rcnb.get_code("ACI 318-19:cap=0.85:phi=0.7") == replace(
        aci,
        name="aci318-19:phi_compression=0.7:axial_cap=0.85",
        phi=rcnb.Phi(0.7, 0.9, 0.75, "past-yield"),
        axial_cap=0.85,
    )
    assert rcnb.get_code("EC2:alpha_cc=0.85:gamma_c=1.25") == replace(
        eurocode,
        name="eurocode2:gamma_c=1.25:alpha_cc=0.85",
        phi_c=0.8,
        block=rcnb.EurocodeBlock(0.85),
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("aba:live=1.6", "1.25D + 1.6L; D + 1.2L + 1.2W; 0.85D + 1.2W"),
        ("aba:wind=1.4", "1.25D + 1.5L; D + 1.2L + 1.4W; 0.85D + 1.4W"),
        ("aci318-19:dead=1.3", "1.4D; 1.3D + 1.6L; 1.3D + L + W; 0.9D + W"),
        ("aba:1.2d + 1.6l:1.4D", "1.4D; 1.2D + 1.6L; D + 1.2L + 1.2W; 0.85D + 1.2W"),
        ("aci318-19:1.2D+1.7L", "1.4D; 1.2D + 1.7L; 1.2D + L + W; 0.9D + W"),
    ],
)
def test_which_combinations_change(text, expected):
    assert "; ".join(map(str, rcnb.get_code(text).combinations)) == expected


def test_earthquake_combinations_stay_apart():
    code = rcnb.get_code("eurocode2:D+0.6L+E")
    assert code.combinations == rcnb.get_code("eurocode2").combinations
    assert code.quake_combinations == (rcnb.Combination(1, 0.6, quake=1),)


def test_a_change_that_a_wind_combination_would_hide_warns():
    with pytest.warns(UserWarning, match=r"1.2D \+ 1.6L \+ 0.8W governs even with no wind"):
        rcnb.get_code("aci318-05:1.2D+1.4L")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("aba:phi_cc=0.65", "Did you mean 'phi_c'"),
        ("aci318-19:phi_c=0.7", "factor of aci318-19 must be one of phi_compression"),
        ("aba:phi_c=0,65", "with a point"),
        ("aba:phi_c=65", "at most 1.5"),
        ("aba:phi_c=nan", "phi_c must be above 0"),
        ("aba:phi_c=0.6:phi_c=0.7", "twice"),
        ("eurocode2:phi_c=0.6:gamma_c=1.4", "twice"),
        ("aba:", "a factor such as"),
        ("aba:1.6L", "that has D"),
        ("aba:D+L+L", "once each"),
        ("aba:12D+1.6L", "at most 5"),
        ("aba:D+W+E", "not both"),
        ("abba:phi_c=0.6", "Did you mean 'aba'"),
    ],
)
def test_a_bad_variant_is_refused(text, message):
    with pytest.raises(ValueError, match=message):
        rcnb.get_code(text)


def test_a_variant_in_symbols():
    assert describe_variant("ABA:1.2D+1.6L:phi_c=0.65") == ("aba", ("φc = 0.65", "1.2D + 1.6L"))
    assert describe_variant("EC2") == ("eurocode2", ())
    assert describe_variant("mine: new") == ("mine: new", ())


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.permutations(["phi_c={}", "phi_s={}", "cap={}", "1.3D+1.5L"]), st.integers(1, 1000))
def test_a_variant_is_found_again_by_its_name(changes, thousandths):
    code = rcnb.get_code(":".join(["aba", *changes]).replace("{}", str(thousandths / 1000)))
    assert rcnb.get_code(code.name) == code
    assert code.name.startswith("aba:phi_c=")


def test_a_changed_copy_says_what_changed_and_keeps_its_name():
    aba, variant = rcnb.get_code("aba"), rcnb.get_code("aba:live=1.6666666666666667")
    codes = [aba, replace(aba, phi_c=0.7), variant, replace(variant, block=rcnb.WhitneyBlock())]
    column = rcnb.thesis_column()
    rows = rcnb.column_strength(column, [*codes, replace(aba, name="mine", phi_c=0.7)])
    assert list(rows.code[:2]) == ["aba", "aba (2)"]
    titles = ["aba", "aba with phi_c=0.7", variant.name, f"{variant.name} with other block", "mine"]
    assert list(rows.code_title) == titles
    assert "code_title" not in rcnb.column_strength(column, [aba, variant])
