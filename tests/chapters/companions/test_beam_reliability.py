from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from rcnb.chapters.companions import beam_reliability as study
from rcnb.chapters.companions.beams import Actions, Beam, Factors, Steel, required_steel

BEAM = Beam(b=400, h=460, d=400, fc=21, fy=420)
DEAD = Actions(moment=60, shear=70, torque=5)
STATES = [*study.ACTIONS, *study.COMBINATIONS, "series"]


def indices(*arguments, **options):
    return study.beam_reliability(BEAM, DEAD, *arguments, **options).beta.to_numpy()


@pytest.fixture(scope="module")
def plain():
    """Each limit state's R and S at t = 0.5, from the paper's equations and NumPy's own draws."""
    rng, n = np.random.default_rng(1), 600_000
    fc, fy = np.abs(rng.normal(19.3, 19.3 * 0.18, n)), rng.normal(472.5, 472.5 * 0.12, n)
    b, h, d = (rng.normal(x, x / k, n) for x, k in [(400, 10), (460, 17), (400, 15)])
    steel = vars(required_steel(BEAM, DEAD.times(2.75)))
    area, av, at = (x * rng.normal(1, 0.03, n) for x in steel.values())
    scale = 0.25 * 6**0.5 / np.pi
    load = rng.normal(1.05, 0.105, n) + rng.gumbel(1 - np.euler_gamma * scale, scale, n)

    def effects(m, v, t):
        bending, shear = m / (400 * 460**2 / 6), v / 400**2
        web = np.hypot(shear, t * 1360 / (1.7 * (310 * 370) ** 2))
        sums = [bending + 2 * t * 800 / 400**4, bending + shear, web, bending + web]
        return dict(zip(STATES, [m, v, t, *sums], strict=False))

    # The block can be no deeper than the bars' strain allows.
    k, s = 0.85 * fc * b, 600 * area
    block = np.minimum(area * fy / k, (np.sqrt(s * s + 3.4 * k * s * d) - s) / (2 * k))
    resistance = effects(
        k * block * (d - block / 2),
        0.2 * b * d * np.sqrt(fc) + fy * av * d,
        1.7 * (b - 90) * (h - 90) * at * fy,
    )
    return resistance, effects(60e6 * load, 70e3 * load, 5e6 * load)


def test_equation_5_agrees_with_plain_simulation(plain):
    resistance, load = plain
    expected = [
        (r.mean() - load[state].mean()) / np.hypot(r.std(), load[state].std())
        for state, r in resistance.items()
    ]
    np.testing.assert_allclose(indices(0.5, STATES[:-1], method="mean-value"), expected, atol=0.02)


def test_sampled_indices_agree_with_counted_failures(plain):
    resistance, load = plain
    fails = [r < load[state] for state, r in resistance.items()]
    expected = stats.norm.isf(np.mean([*fails, np.any(fails[:3], axis=0)], axis=1))
    np.testing.assert_allclose(indices(0.5, STATES), expected, atol=0.04)
    assert indices(0.5, method="monte-carlo", samples=200_000) == pytest.approx(
        expected[-1], abs=0.03
    )


def test_torsion_with_only_fy_and_dead_load_random_has_a_closed_form():
    statistics = study.beam_statistics()
    statistics.loc[["b", "h", "torsion"], "cov"] = 0
    resistance = 1.25 / 0.85 * 1.125
    expected = (resistance - 1.05) / np.hypot(0.12 * resistance, 0.105)
    for method in ("mean-value", "importance"):
        beta = indices(1, "torsion", statistics=statistics, method=method)
        assert beta == pytest.approx(expected, abs=0.015)


def test_the_papers_flexure_gives_the_hand_estimate_and_not_its_printed_index():
    result = study.beam_reliability(BEAM, Actions(12.5, 25), 0.7, "flexure", method="mean-value")
    assert result.beta.item() == pytest.approx(2.7, abs=0.03)


def test_series_counts_actions_that_fail_independently():
    # Only the steel areas vary much, so three equally safe actions fail almost independently.
    statistics = study.beam_statistics().assign(bias=1.0, cov=1e-4)
    statistics.loc[list(study.ACTIONS), "cov"] = 0.1, 0.3, 0.1
    result = study.beam_reliability(
        BEAM, Actions(60, 300, 5), 1, [*study.ACTIONS, "series"], statistics=statistics
    )
    assert result.pf[3] == pytest.approx(1 - np.prod(1 - result.pf[:3]), rel=0.04)


def test_a_beam_too_weak_for_its_median_load_has_a_negative_index():
    options = {"steel": Steel(380, 1.0, 0.3)}
    counted = indices(0.7, method="monte-carlo", samples=200_000, **options)
    assert counted < -0.3
    assert indices(0.7, **options) == pytest.approx(counted, abs=0.02)


def test_a_row_does_not_depend_on_the_others():
    for method in ("mean-value", "importance"):
        assert indices([0.4, 0.7], method=method)[1] == pytest.approx(indices(0.7, method=method))


def test_table_3_steps_every_factor_by_a_hundredth():
    groups = [list(vars(group).values()) for group in study.factor_groups()]
    np.testing.assert_allclose(groups, np.add.outer(np.arange(11) / 100, [0.6, 0.85, 1.25, 1.5]))


@pytest.mark.parametrize(
    ("vary", "method", "known"),
    [
        ("loads", "importance", Factors(dead=1.5, live=1.8)),
        ("materials", "mean-value", Factors(phi_c=0.52, phi_s=0.68)),
    ],
)
def test_the_inverse_recovers_known_factors(vary, method, known):
    (target,) = indices(0.7, factors=known, method=method)
    found = study.factors_for_index(BEAM, DEAD, target, vary=vary, method=method)
    assert vars(found) == pytest.approx(vars(known), rel=0.003)


def test_a_target_out_of_reach_is_refused_with_the_range():
    with pytest.raises(ValueError, match=r"target must be from .* to .* not 7"):
        study.factors_for_index(BEAM, DEAD, 7, method="mean-value")


def test_no_failure_in_the_sample_is_flagged():
    with pytest.warns(UserWarning, match="no failure in 100 samples"):
        indices(0.7, "flexure", steel=Steel(2500, 1, 1), method="monte-carlo", samples=100)


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ({"dead_share": 0}, "dead_share must"),
        ({"dead_share": [0.5, 70]}, "dead_share must"),
        ({"limit_state": "bending"}, "limit_state must"),
        ({"limit_state": "torsion", "dead": replace(DEAD, torque=0)}, "needs a torque"),
        ({"method": "hybrid"}, "method must"),
        ({"factors": (0.65, 0.85)}, "factors must"),
        ({"steel": Steel(1000)}, "steel.torsion must"),
        ({"steel": Steel(1000, 1, 1), "dead": replace(DEAD, shear=900)}, "stress the web"),
        ({"statistics": "us"}, "statistics must"),
        ({"statistics": study.beam_statistics().assign(cov=12)}, "cov of fc"),
    ],
)
def test_bad_input_is_refused(bad, message):
    with pytest.raises(ValueError, match=message):
        study.beam_reliability(**{"beam": BEAM, "dead": DEAD} | bad)
