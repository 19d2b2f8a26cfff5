"""The limit state that a user may change."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import rcnb
from rcnb import Load

PLAIN = rcnb.rectangle(400, 400, 60, 0.02, fc=28, fy=420)
CAGED = rcnb.rectangle(400, 400, 60, 0.02, fc=28, fy=420, bars=(4, 4))
ROUND = rcnb.circle(450, 60, 8, 0.02, fc=28, fy=420)
US = rcnb.get_statistics("us")
COLUMN_A = PLAIN, Load(1150, 46), Load(520, 20.8)
NOMINAL = {"fc": 28, "fy": 420, "steel_area": 1, "model_error": 1, "dead": 1, "live": 1}


def test_the_variables_are_a_plain_dict_in_their_own_units():
    _, variables = rcnb.column_limit_state(*COLUMN_A)
    assert type(variables) is dict
    means = {name: one.mean for name, one in variables.items()}
    assert means == pytest.approx(NOMINAL | {"fc": 23.7, "fy": 472.5, "dead": 1.05})
    assert variables["model_error"].std == pytest.approx(0.065)


def test_column_a_has_the_index_of_an_independent_program():
    g, variables = rcnb.column_limit_state(*COLUMN_A)
    assert rcnb.importance_sampling(g, variables).beta == pytest.approx(3.69, abs=0.02)


def test_corroded_bars_have_the_index_of_an_independent_program():
    g, variables = rcnb.column_limit_state(PLAIN, Load(270, 108), Load(120, 48))

    def corroded(loss, steel_area, **others):
        return g(steel_area=steel_area * (1 - loss), **others)

    variables["loss"] = stats.uniform(0.1, 0.2)
    assert rcnb.importance_sampling(corroded, variables).beta == pytest.approx(3.14, abs=0.02)
    counted = rcnb.monte_carlo(corroded, variables, samples=200_000)
    assert counted.beta == pytest.approx(3.14, abs=3 * counted.beta_error)


@pytest.mark.filterwarnings("ignore:pf cannot be trusted")  # FORM is only compared with FORM
@pytest.mark.parametrize(
    ("column", "loads", "options"),
    [
        (PLAIN, (Load(300, 100), Load(120, 40)), {"statistics": "europe"}),
        (PLAIN, (Load(900, 40), Load(300, 70)), {"statistics": "us with tehran sizes"}),
        (PLAIN, (Load(1000, 80, m_other=30), Load(400, 32, m_other=12)), {"length": 6000}),
        (CAGED, (Load(900, 50, 30, -20, 35), Load(400, 10, 20)), {"length_b": 5000}),
        (PLAIN, (Load(700, 30), Load(200, 10), {"x": Load(60, -90)}), {}),
    ],
)
def test_unchanged_it_gives_the_members_index(column, loads, options):
    row = rcnb.member_reliability([column], *loads, **options, method="form").iloc[0]
    named = {"load_case": row.load_case} if len(loads) > 2 else {}
    g, variables = rcnb.column_limit_state(column, *loads, **options, **named)
    found = rcnb.form(g, variables)
    assert found.beta == pytest.approx(row.beta, abs=2e-3)
    assert found.alpha == pytest.approx({v: row[f"alpha_{v}"] for v in variables}, abs=0.02)


@pytest.mark.filterwarnings("ignore:pf cannot be trusted")
@pytest.mark.parametrize("e_over_h", [0.1, 1.0])
def test_the_model_error_is_the_real_ratio(e_over_h):
    dead = Load(1, 0.4 * e_over_h) * (0.35 * rcnb.axial_strength(PLAIN, e_over_h))
    g, variables = rcnb.column_limit_state(PLAIN, dead, 0.45 * dead)
    assert g(**NOMINAL | {"model_error": 3.0}) == pytest.approx(3 - 1.45 * 0.35)
    measured = US.changed("model_error", distribution="lognormal", mean=1.07, cov=0.11)
    row = rcnb.member_reliability([PLAIN], dead, 0.45 * dead, None, measured, method="form")
    variables["model_error"] = rcnb.lognormal(1.07, 0.11)
    assert rcnb.form(g, variables).beta == pytest.approx(row.beta.item(), abs=1e-3)


def test_numbers_and_arrays_broadcast():
    g, _ = rcnb.column_limit_state(*COLUMN_A, length=6000)
    table = g(**NOMINAL | {"fc": [[1], [14], [28]], "steel_area": np.array([0.3, 1])})
    assert table.shape == (3, 2)
    assert isinstance(g(**NOMINAL), float)
    assert table[2, 1] == pytest.approx(g(**NOMINAL))
    assert table[0, 0] == pytest.approx(g(**NOMINAL | {"fc": 1, "steel_area": 0.3}))
    assert g(**NOMINAL | {"fc": []}).shape == (0,)


@settings(max_examples=8, derandomize=True, deadline=None)
@given(
    column=st.sampled_from([PLAIN, CAGED, ROUND]),
    e_over_h=st.sampled_from([0.0, 0.05, 0.2, 0.6]),
    length=st.floats(3000, 11_000),
    end_ratio=st.floats(-0.5, 1),
)
def test_far_from_the_statistics_it_follows_the_solved_member(column, e_over_h, length, end_ratio):
    moment = e_over_h * column.h
    dead = Load(1000, moment, m_other=end_ratio * moment)
    g, _ = rcnb.column_limit_state(column, dead, 0.45 * dead, length=length)
    fc, fy, area = np.meshgrid([0.0, 0.5, 3, 12, 28, 70], [150, 420, 800], [0.1, 0.45, 1, 2])
    member = {"length": length, "end_ratio": end_ratio if moment else 1}
    solved = rcnb.axial_strength(column, e_over_h, fc=fc, fy=fy, area_factor=area, **member)
    strength = 1450 / (1 - g(**NOMINAL | {"fc": fc, "fy": fy, "steel_area": area}))
    assert strength == pytest.approx(solved, rel=0.03)


def test_a_slender_column_with_no_steel_follows_the_solved_member():
    g, _ = rcnb.column_limit_state(*COLUMN_A, length=8000)
    member = {"length": 8000, "live_to_dead": 520 / 1150}
    solved = rcnb.axial_strength(PLAIN, 0.1, area_factor=0, **member)
    assert 1670 / (1 - g(**NOMINAL | {"steel_area": 0})) == pytest.approx(solved, rel=0.02)


def test_half_strength_concrete_gives_the_index_of_statistics_fitted_for_it():
    loads, member = (Load(600, 24), Load(270, 10.8)), {"length": 8000}
    g, variables = rcnb.column_limit_state(PLAIN, *loads, **member)
    weak = US.changed("fc", bias=12 / 28, cov=0.18)
    row = rcnb.member_reliability([PLAIN], *loads, None, weak, **member)
    found = rcnb.importance_sampling(g, variables | {"fc": rcnb.normal(12, 0.18)})
    assert found.beta == pytest.approx(row.beta.item(), abs=0.03)


def test_a_reversed_load_pulls_on_the_bars_alone():
    g, _ = rcnb.column_limit_state(PLAIN, Load(1000), length=8000)
    assert g(**NOMINAL | {"dead": -1}) == pytest.approx(1 - 1000 / (3200 * 0.42), abs=0.01)


def test_a_live_load_that_helps_is_announced():
    loads = Load(200, 175), Load(300, 0)
    with pytest.warns(UserWarning, match="live has no effect"):
        g, variables = rcnb.column_limit_state(PLAIN, *loads)
    row = rcnb.member_reliability([PLAIN], *loads).iloc[0]
    assert rcnb.importance_sampling(g, variables).beta == pytest.approx(row.beta, abs=0.02)
    loaded, _ = rcnb.column_limit_state(PLAIN, *loads, load_case="live maximum")
    assert loaded(**NOMINAL) > g(**NOMINAL)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"wind": Load(0, 50)}, "load_case must name one of 'live maximum', 'wind maximum'"),
        ({"wind": {"x": Load(0, 50), "y": Load(5)}}, "one wind; give one of x, y"),
        ({"load_case": "wind maximum"}, "load_case must be one of live maximum"),
        ({"dead": Load(0)}, "carries no load"),
        ({"dead": Load([900, 1000])}, "dead must have one value"),
        ({"dead": 900}, "dead must be a Load"),
        ({"length_b": 4000}, "needs the section's bars"),
        ({"length": 4}, "mm, not m"),
    ],
)
def test_an_ambiguous_or_bad_argument_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        rcnb.column_limit_state(PLAIN, **{"dead": Load(1000, 50)} | arguments)


def test_a_variable_that_g_does_not_take_is_named():
    g, variables = rcnb.column_limit_state(*COLUMN_A)
    with pytest.raises(ValueError, match="unexpected keyword argument 'loss'"):
        rcnb.form(g, variables | {"loss": 0.2})


@pytest.mark.parametrize("length", [0, 6000])
def test_a_users_formula_may_overflow_or_be_undefined_far_out(length):
    g, _ = rcnb.column_limit_state(CAGED, Load(1000, 50, 20), length=length)
    found = g(**NOMINAL | {"fc": [np.inf, 1e300, np.nan, -np.inf], "fy": [420, np.inf, 420, 420]})
    assert (found[:2] > g(**NOMINAL)).all()
    assert np.isnan(found[2])
    assert found[3] == pytest.approx(g(**NOMINAL | {"fc": 0}))


def test_students_law_by_hand_gives_the_index_of_three_cores():
    g, variables = rcnb.column_limit_state(*COLUMN_A)
    logs = np.log([20.1, 23.4, 27.2])
    del variables["fc"]
    variables["log_fc"] = stats.t(2, logs.mean(), logs.std(ddof=1) * np.sqrt(1 + 1 / 3))
    found = rcnb.importance_sampling(lambda log_fc, **x: g(fc=np.exp(log_fc), **x), variables)
    assert found.beta == pytest.approx(2.42, abs=0.02)
