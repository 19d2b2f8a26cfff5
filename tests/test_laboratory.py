"""The comparison with laboratory tests, on made-up rows whose answers are worked by hand."""

import runpy

import numpy as np
import pytest

from rcnb.resources import ROOT

SCRIPT = runpy.run_path(str(ROOT / "benchmarks/laboratory.py"))

# Under a central load the bars reach a strain of 0.003: 150 MPa at 50 GPa. The stand-in bars have
# a quarter of their area, and displace only that much concrete.
SQUASH = (0.85 * 30 * (1 - 0.02 / 4) + 0.02 * 150) / 1000  # kN for each mm²
COLUMNS = f"""b,h,D,H,TypeCon,fcp,RhoEf,Bars,EfrpL,ffuL,Bars,e,Pexp
300,300,-,600,NWC,30,2,8 No. 5,50,1000,No. 3,0,{1.1 * SQUASH * 300**2}
-,-,300,600,NWC,30,2,2x4 No. 5,50,1000,No. 3,0,{0.9 * SQUASH * np.pi * 150**2}
300,200,-,4000,NWC,60,2,4-12 mm + 2-10 mm,50,1000,No. 3,40,700
300,300,-,600,LWC,30,2,8 No. 5,50,1000,No. 3,0,1
-,-,300,600,NWC,30,1,3-10 mm,50,1000,No. 3,0,1
,,,,,,,,,,,,
"""


def moment(area):
    """As fy (d − a/2) of a 200 × 400 beam with d = 350, fc = 30 and fy = 400, in kN·m."""
    return area * 400 * (350 - area * 400 / (0.85 * 30 * 200) / 2) / 1e6


BEAMS = f"""Test_Type,W (mm),D (mm),Bottom Cover (mm),Top Cover (mm),Tension Ratio (%),\
Comp Ratio (%),fy (MPa),fsu (MPa),fc (MPa),Mass Loss (%),M_max_exp
SS_FPB,200,400,50,0,1,0,400,600,30,0,{1.2 * moment(800)}
SS_FPB,200,400,50,0,1,0,400,600,30,0,{2 * moment(800)}
SS_FPB,200,400,50,0,1,0,328,492,30,20,{0.8 * moment(640)}
SS_CONT_TPB,200,400,50,0,1,0,400,600,30,0,1
SS_FPB,80,400,50,0,1,0,400,600,30,0,1
"""


@pytest.fixture
def files(tmp_path):
    paths = tmp_path / "columns.csv", tmp_path / "beams.csv"
    for path, text in zip(paths, (COLUMNS, BEAMS), strict=True):
        path.write_text(text, "utf-8")
    return paths


def test_columns(files):
    found = SCRIPT["column_tests"](files[0])
    assert found.ratio_if_short[:2].tolist() == pytest.approx([1.1, 0.9], rel=1e-4)
    assert found.l_over_h.tolist() == [2, 2, 20]
    assert found.ratio[2] > 1.5 * found.ratio_if_short[2]


def test_beams(files):
    found = SCRIPT["beam_tests"](files[1])
    assert found.ratio.tolist() == pytest.approx([1.2, 2, 0.8], rel=1e-4)
    assert found.possible.tolist() == [True, False, True]


def test_what_is_printed(files, capsys):
    SCRIPT["main"](list(map(str, files)))
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "sound steel beams 2 1.60 0.35" in lines
    assert "corroded beams, screened 1 0.80 -" in lines


def test_bad_files_are_refused_by_name(files, capsys):
    with pytest.raises(SystemExit):
        SCRIPT["main"](list(map(str, files[::-1])))
    assert "beams.csv lacks the columns TypeCon" in capsys.readouterr().err
    files[1].write_text(BEAMS.replace("328", "?"), "utf-8")
    with pytest.raises(ValueError, match=r"line 4: fy \(MPa\) is not a number"):
        SCRIPT["beam_tests"](files[1])
    files[0].write_text(COLUMNS.replace("LWC", "nwc."), "utf-8")
    with pytest.raises(ValueError, match=r"line 5: 'nwc\.' is no known kind of concrete"):
        SCRIPT["column_tests"](files[0])
