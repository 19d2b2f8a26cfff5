import numpy as np
import pandas as pd
import pytest
from scipy import stats

import rcnb
from rcnb.apps.assessment.assessment import assess
from rcnb.apps.commands.cli import main
from rcnb.apps.files.schedule import read_schedule

SECTION = {"b": 400, "h": 400, "cover": 60, "rho": 0.02, "fc": 21, "fy": 300}
LOADS = ["p_dead", "m_dead", "p_live", "m_live", "p_wind", "m_wind"]


def schedule(*loads, **changes):
    frame = pd.DataFrame(loads, columns=LOADS[: len(loads[0])])
    return frame.assign(id=[f"C{row}" for row in frame.index], **SECTION | changes)


def plain_beta(loads, count=60_000):
    """Count failures of SECTION under the US statistics, with none of the package's code."""
    rng = np.random.default_rng(1)

    def gumbel(mean, cov):
        scale = mean * cov * 6**0.5 / np.pi
        return rng.gumbel(mean - np.euler_gamma * scale, scale, count)

    def forces(c, fc, fy, area):
        a = np.minimum(np.clip(0.85 - 0.05 * (fc - 30) / 7, 0.65, 0.85) * c, 400)
        p = 0.85 * fc * 400 * a
        m = p * (200 - a / 2)
        for d in (60, 340):
            bar = area * (np.clip(600 * (1 - d / c), -fy, fy) - 0.85 * fc * (a > d))
            p, m = p + bar, m + bar * (200 - d)
        return p / 1e3, m / 1e6

    spread = np.log1p(0.116**2) ** 0.5
    materials = (
        rng.normal(19.3, 19.3 * 0.18, count),
        339.6 * rng.lognormal(-(spread**2) / 2, spread, count),
        rng.normal(1600, 48, count),
    )
    depths = np.geomspace(0.01, 5000, 14)
    p_b, m_b = forces(340 * 600 / 900, 21, 300, 1600)
    dead, error = rng.normal(1.05, 0.105, count), rng.standard_normal(count)
    turkstra = [
        (gumbel(1, 0.25), gumbel(0.01, 6.95)),
        (rng.gamma(4, 0.06, count), gumbel(0.78, 0.37)),
    ]
    pf = 0
    for live, wind in turkstra:
        for sign in (1, -1) if any(loads[4:]) else (1,):
            p, m = np.reshape(loads, (3, 2)).T @ [dead, live, sign * wind]
            factor = 1 + error * (0.03 + 0.035 * np.clip(m_b / p_b * p / np.abs(m), 0, 1))
            low, high = np.full(count, depths[0]), np.full(count, depths[-1])
            for _ in depths:
                c = np.sqrt(low * high)
                axial, capacity = forces(c, *materials)
                low, high = np.where(axial < p / factor, [c, high], [low, c])
            pf = max(pf, np.mean(np.abs(m) / factor > capacity))
    return stats.norm.isf(pf)


@pytest.mark.parametrize(
    "loads",
    [
        (900, -90, 300, -110, 0, 0),  # each load at its own eccentricity
        (1500, 60, 500, -20, 0, 0),
        (300, 20, 100, 10, 500, -100),  # worst with the wind reversed, in net tension
        (700, -40, 200, 60, 100, 120),
    ],
)
def test_beta_agrees_with_a_plain_simulation(loads):
    loads = np.multiply(loads, 1.2)  # overloaded, so that a small sample sees enough failures
    assert assess(schedule(loads), "aba").beta.item() == pytest.approx(plain_beta(loads), abs=0.04)


@pytest.mark.parametrize("code", ["aba", "aci318-05"])
def test_a_fully_used_row_agrees_with_column_reliability(code):
    column = rcnb.rectangle(**SECTION)
    used = rcnb.column_reliability(column, code, [0.1, 0.5, 1.0], wind_to_dead=[0, 1])
    forces = used[["p_dead", "p_live", "p_wind"]].to_numpy()
    loads = np.stack([forces, -0.4 * forces * used[["e_over_h"]].to_numpy()], axis=2)
    results = assess(schedule(*loads.reshape(-1, 6)), code)
    assert list(results.utilisation) == pytest.approx([1] * 6, abs=1e-6)
    assert list(results.combination) == list(used.combination)
    assert list(results.beta) == pytest.approx(list(used.beta), abs=0.02)


def test_extreme_loads_give_rows_that_say_so():
    loads = [(5000, 0, 2000, 0), (-1400, 0, -150, 0), (0, 0, 0, 0), (10, 1, 2, 0), (0, 60, 0, 30)]
    seen = []
    results = assess(schedule(*loads), "aba", progress=lambda *counts: seen.append(counts))
    crushed, torn, unloaded, light, bent = results.itertuples()
    squash = 0.8 * (0.6 * 0.85 * 21 * (160_000 - 3200) + 0.85 * 300 * 3200) / 1000
    assert crushed.utilisation == pytest.approx((1.25 * 5000 + 1.5 * 2000) / squash)
    assert torn.utilisation == pytest.approx((1.25 * 1400 + 1.5 * 150) / (0.85 * 300 * 3.2))
    assert max(crushed.beta, torn.beta) < -2
    assert (torn.most_important, bent.most_important) == ("fy", "live")
    assert (unloaded.utilisation, unloaded.beta, unloaded.pf) == (0, np.inf, 0)
    assert light.beta > 8
    assert list(results.below_target) == [True, True, False, False, False]
    assert results.notna().all(axis=None)
    assert seen[-1] == (5, 5)


def test_steel_area_stands_for_rho():
    frame = schedule((900, 0, 0, 0), (900, 0, 0, 0), rho=[None, 0.03], steel_area=["32 cm2", ""])
    assert list(read_schedule(frame)[0].rho) == [0.02, 0.03]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"rho": 2}, r"rho \(%\)"),
        ({"b": 40}, r"b \(cm\)"),
        ({"cover": 200, "fc": "x"}, "(?s)2 problems.*'fc'.*half of h"),
        ({"steel_area": 1600}, "disagrees with rho"),
        ({"p_wind": 10}, "no column 'm_wind'"),
        ({"p_wind": 10, "m_wind": None}, "'m_wind': is empty"),
    ],
)
def test_impossible_rows_are_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        assess(schedule((900, 50, 300, 20), **changes), "aba")


def test_concrete_beyond_the_code_is_named_by_row_with_the_other_bad_cells(tmp_path):
    path = tmp_path / "schedule.csv"
    path.write_text(
        "id,b,h,cover,rho,fc,fy,p_dead,m_dead,p_live,m_live\n"
        "A,400,400,60,0.02,90,400,800,40,300,20\n"
        "B,400,400,60,0.02,95,400,800,40,300,20\n"
        "C,400,400,200,0.02,100,400,800,40,300,20\n"
    )
    with pytest.raises(ValueError, match="3 problems") as refusal:
        assess(path, "eurocode2")
    for row, fc in [(3, 95), (4, 100)]:
        assert f"row {row}, column 'fc': '{fc}' is above this code's limit of 90" in str(
            refusal.value
        )
    with pytest.raises(ValueError, match="1 problem to mend"):
        assess(path, "aci318-19")


def test_doubtful_schedules_are_warned_of():
    frame = schedule((-300, 0, 0, 0), (-200, 0, 0, 0), p_snow=50).assign(id="C")
    with pytest.warns(UserWarning) as caught:
        assess(frame, "aba")
    told = " ".join(str(one.message) for one in caught)
    assert all(words in told for words in ["'p_snow'", "duplicate ids", "tension"])


def test_the_command_reads_a_persian_file_and_keeps_ids_as_text(tmp_path, capsys):
    source, out, plot = (tmp_path / name for name in ("in.csv", "out.csv", "worst.svg"))
    source.write_text(
        "جدول ستون‌ها\n"
        "شناسه;عرض;عمق;پوشش;rho;fc;fy;نيروي مرده;لنگر مرده;P live;M live\n"
        ";cm;cm;cm;٪;kgf/cm²;MPa;tonf;tonf·m;kN;kN·m\n"
        "=$1+$1;۴۰;۴۰;۶;۲;۲۱۰;۳۰۰;۱۵۰;۷/۵;۴۰۰;۲۰٫۵\n",
        encoding="utf-16",
    )
    arguments = ["assess", source, "--code", "aba", "--out", out, "--plot", plot]
    assert main([str(one) for one in arguments]) == 0
    saved = pd.read_csv(out)
    clean = assess(schedule((1470.9975, 73.549875, 400, 20.5), fc=20.593965), "aba")
    assert saved.id.item() == "'=$1+$1"
    assert saved.beta.item() == pytest.approx(clean.beta.item())
    printed = capsys.readouterr().out
    assert "one axis" in printed
    assert "BELOW TARGET" in printed
    assert "=$1+$1" in plot.read_text(encoding="utf-8")


def test_command_flags_a_row_that_fails_the_code_but_meets_the_target(tmp_path, capsys):
    # Under ABA this section carries at most 0.8 (0.6 × 2799 + 0.85 × 960) = 1996 kN.
    path = tmp_path / "schedule.csv"
    schedule((1700, 0, 0, 0), (1500, 0, 0, 0)).to_csv(path, index=False)
    main(["assess", str(path), "--code", "aba", "--target", "2"])
    over, within = (line for line in capsys.readouterr().out.splitlines() if "1.25D" in line)
    assert over.endswith("FAILS CODE")
    assert "BELOW TARGET" not in over
    assert "FAILS CODE" not in within


def test_live_load_that_helps_is_not_counted_on():
    row = {"b": 400, "h": 400, "cover": 60, "rho": 0.01, "fc": 28, "fy": 420}
    row |= {"p_dead": 100, "m_dead": 100, "m_live": 0}
    schedule = pd.DataFrame([row | {"id": str(live), "p_live": live} for live in (0, 600)])
    empty, loaded = rcnb.assess(schedule, "aci318-05").itertuples()
    assert loaded.beta == pytest.approx(empty.beta, abs=0.03)
    assert (loaded.load_case, loaded.below_target) == ("no live load", True)
