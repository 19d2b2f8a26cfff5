"""The thesis's Tables 5-2 to 5-6: resistance statistics averaged over each region of failure."""

import pandas as pd
import pytest

import rcnb
from rcnb.chapters.thesis.result_plots import paired_table

ECCENTRICITIES = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.5]
PRINTED = rcnb.printed_table("resistance_by_region")


def region_means(statistics, fc, fy):
    columns = [rcnb.thesis_column(fc, fy, rho) for rho in (0.01, 0.02, 0.03, 0.04)]
    found = rcnb.resistance_statistics(columns, ECCENTRICITIES, statistics, samples=1024)
    region = rcnb.column_strength(columns, "aci318-05", ECCENTRICITIES).region
    return found.groupby(region)[["bias", "cov"]].mean()


def test_the_printed_tables_hold_both_regions_of_22_pairs():
    assert PRINTED.groupby(["statistics", "fc", "fy"]).region.nunique().tolist() == [2] * 22


@pytest.mark.parametrize("pair", PRINTED.groupby(["statistics", "fc", "fy"]).groups, ids=str)
def test_tables_5_2_to_5_5(pair):
    printed = PRINTED.groupby(["statistics", "fc", "fy"]).get_group(pair).set_index("region")
    gaps = (region_means(*pair) - printed[["bias", "cov"]]).abs().max(skipna=False)
    iranian_300 = pair[0] != "us" and pair[2] == 300
    assert gaps["bias"] < 0.008
    assert gaps["cov"] < (0.004 if iranian_300 else 0.0015)


def test_the_printed_covs_for_iranian_300_steel_fit_a_steel_cov_of_0_075():
    rows = PRINTED.query("statistics != 'us' and fy == 300")
    assert len(rows) == 16
    for (name, fc), printed in rows.groupby(["statistics", "fc"]):
        ours = region_means(rcnb.get_statistics(name).changed("fy", cov=0.075), fc, 300)
        assert ours["cov"][printed.region].tolist() == pytest.approx(
            printed["cov"].tolist(), abs=0.0015
        )


@pytest.mark.parametrize("fc", [21, 35])
def test_other_authors_in_table_5_6_agree_in_tension_and_are_higher_in_compression(fc):
    printed = rcnb.printed_table("resistance_literature").set_index(["fc", "region"]).loc[fc]
    excess = printed - region_means("us", fc, 300)
    assert (excess.loc["tension"].abs() < [0.03, 0.012]).all()
    assert 0.04 < excess.loc["compression", "bias"] < 0.08
    assert 0.01 < excess.loc["compression", "cov"] < 0.03


def test_a_paired_table_brackets_the_printed_value_and_leaves_out_a_missing_one():
    case = {"statistics": "us", "fc": 21, "fy": 300, "rho": 0.01}
    values = {"e_over_h": [0.7, 0.8], "bias": [1.064, 1.076], "bias_printed": [1.1, None]}
    table = paired_table(pd.DataFrame(case | values), "bias", digits=2)
    assert table.iloc[0].to_dict() == {0.7: "1.06 (1.10)", 0.8: "1.08"}
