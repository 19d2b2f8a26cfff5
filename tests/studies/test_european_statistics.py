"""The set `europe` against the calibration that it follows.

Inputs and indices are those of github.com/jochenkohler/JCSS_CodeCal_2_0, in codecal/ahg2021.py
and tests/reference_workbench.json.
"""

import numpy as np
import pytest
from scipy import stats

import rcnb

EUROPE = rcnb.get_statistics("europe")
VARIABLE_FRACTIONS = np.linspace(0.1, 0.7, 10)
# The model error's mean and cov, the material's cov, and its partial factor.
MODES = {"compression": (0.97, 0.14, 0.10, 1.5), "bending": (1.03, 0.07, 0.045, 1.15)}
# The model error's mean and cov, the load's cov, and its characteristic value.
LOADS = {"imposed": (1.0, 0.10, 0.26, 1.35), "wind": (0.97, 0.26, 0.14, 1.083408)}
PUBLISHED = {
    ("compression", "imposed"): 4.15322,
    ("bending", "imposed"): 3.78210,
    ("compression", "wind"): 3.84308,
    ("bending", "wind"): 3.41549,
}


def lognormal(mean, cov):
    return stats.lognorm(np.sqrt(np.log1p(cov**2)), scale=mean / np.sqrt(1 + cov**2))


def product(first, second, power=1):
    """The first lognormal times a power of the second."""
    sigma = np.hypot(first.args[0], second.args[0])
    return stats.lognorm(sigma, scale=first.median() * second.median() ** power)


@pytest.mark.parametrize(("mode", "load"), PUBLISHED)
def test_form_gives_the_published_indices(mode, load):
    *resistance_error, material_cov, gamma_m = MODES[mode]
    *load_error, load_cov, characteristic = LOADS[load]
    variables = {
        "theta_r": rcnb.lognormal(*resistance_error),
        "r": rcnb.lognormal(1, material_cov),
        "theta_e": rcnb.lognormal(1, 0.10),
        "g": rcnb.normal(1, 0.05),
        "p": rcnb.normal(1, 0.10),
        "theta_q": rcnb.lognormal(*load_error),
        "q": rcnb.gumbel(1, load_cov),
    }
    design_strength = lognormal(1, material_cov).ppf(0.05) / gamma_m

    def beta(a_q, a_g):
        design_load = (1 - a_q) * 1.35 * (0.98 * a_g + 1 - a_g) + 1.5 * a_q * characteristic

        def margin(theta_r, r, theta_e, g, p, theta_q, q):
            effect = (1 - a_q) * (a_g * g + (1 - a_g) * p) + a_q * theta_q * q
            return design_load / design_strength * theta_r * r - theta_e * effect

        return rcnb.form(margin, variables).beta

    found = [beta(a_q, a_g) for a_q in VARIABLE_FRACTIONS for a_g in (0.6, 0.8, 1)]
    assert np.mean(found) == pytest.approx(PUBLISHED[mode, load], abs=1e-4)


def test_the_set_is_derived_from_the_sources_inputs():
    def over_nominal(cov):
        return lognormal(1 / lognormal(1, cov).ppf(0.05), cov)

    load_effect = lognormal(1, 0.10)
    expected = {
        "fc": product(over_nominal(0.10), lognormal(0.97 / 0.85, 0.14)),
        "fy": over_nominal(0.045),
        "model_error_compression": stats.lognorm(*load_effect.args, scale=1 / load_effect.median()),
        "model_error_tension": product(lognormal(1.03, 0.07), load_effect, -1),
    }
    for variable, law in expected.items():
        for entry in EUROPE.listed(variable):
            assert entry.bias == pytest.approx(law.mean(), rel=2.5e-3)
            assert entry.cov == pytest.approx(law.std() / law.mean(), abs=1e-4)


@pytest.mark.filterwarnings("ignore:.*steel")
@pytest.mark.parametrize(
    ("mode", "rho", "e_over_h"), [("compression", 0.002, 0.05), ("bending", 0.008, np.inf)]
)
def test_a_nearly_plain_section_has_the_sources_index(mode, rho, e_over_h):
    column = rcnb.rectangle(600, 600, 50, rho, fc=30, fy=500)
    live_to_dead = 1.35 * VARIABLE_FRACTIONS / (0.984 * (1 - VARIABLE_FRACTIONS))
    rows = rcnb.column_reliability(column, "eurocode2", e_over_h, EUROPE, live_to_dead)
    assert rows.beta.mean() == pytest.approx(PUBLISHED[mode, "imposed"], abs=0.1)
