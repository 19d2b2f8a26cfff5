"""The explorer's redraw: from a moved slider to a new picture, with two codes.

python benchmarks/explorer.py
"""

from dataclasses import replace
from itertools import cycle

from timing import race

from rcnb.apps.explorer import MemberSettings, reliability_curves, view
from rcnb.apps.explorer.controls import Explorer
from rcnb.report.style import use_style

SHORT = MemberSettings()
MEMBER = replace(SHORT, code="aci318-19")
CASES = {
    "short, a load moved": (SHORT, "live_to_dead", (0.5, 0.45)),
    "short, the section moved": (SHORT, "rho", (0.021, 0.02)),
    "short, round": (replace(SHORT, section="round-tied"), "rho", (0.021, 0.02)),
    "short, with wind": (replace(SHORT, wind_to_dead=1), "rho", (0.021, 0.02)),
    "slender": (replace(MEMBER, length=6000), "rho", (0.021, 0.02)),
    "bent both ways": (replace(MEMBER, e_over_b=0.2), "rho", (0.021, 0.02)),
}


def measure(start: MemberSettings, name: str, values: tuple[float, float]) -> list[float]:
    panel, positions = Explorer(start), cycle(values)
    times, _ = race(
        lambda: setattr(panel.controls[name], "value", next(positions)),
        lambda: view(start),
        lambda: reliability_curves(start),
        rounds=5,
    )
    return times


if __name__ == "__main__":
    use_style()
    for title, case in CASES.items():
        redraw, fresh, indices = measure(*case)
        print(
            f"{title}: {redraw:.2f} s, which is {redraw / indices:.1f} times its indices alone "
            f"and {redraw / fresh:.2f} times a redraw on new axes"
        )
