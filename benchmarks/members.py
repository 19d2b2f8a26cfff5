"""What the β of a biaxial or slender member costs, beside that of a short column."""

import tracemalloc
from functools import partial

import numpy as np
from timing import race, require_agreement

import rcnb
from rcnb import Load, member_reliability

COLUMN = rcnb.rectangle(400, 400, 60, 0.02, fc=28, fy=420, bars=(4, 4))
MEMBERS = {
    "short": {},
    "biaxial": {"e_over_b": 0.1},
    "slender": {"length": 4000},
    "biaxial, slender in both planes": {"e_over_b": 0.1, "length": 4000, "length_b": 4000},
}
reliability = partial(rcnb.column_reliability, COLUMN, "aci318-19", 0.3)


def building(count: int, winds: int = 2) -> dict:
    """Made-up columns with moments about both axes at both ends, and a wind along each axis."""
    rng = np.random.default_rng(0)

    def load(least: float, most: float, m: float, m_b: float) -> Load:
        first = rng.uniform(-1, 1, (2, count)) * [[m], [m_b]]
        return Load(rng.uniform(least, most, count), *first, *first * rng.uniform(-1, 0.5, count))

    sways = [(90, 15), (15, 90)] * winds
    return {
        "columns": [COLUMN] * count,
        "dead": load(200, 1400, 50, 50),
        "live": load(50, 500, 25, 25),
        "wind": {f"W{number}": load(-150, 150, *sways[number]) for number in range(winds)},
        "length": rng.uniform(2800, 6000, count),
        "length_b": rng.uniform(2800, 6000, count),
        "target_error": 0.01,
    }


def short_rows(count: int) -> dict:
    """The same building with no lengths, one wind and one moment."""
    members = building(count, 1)
    loads = members["dead"], members["live"], members["wind"]["W0"]
    plain = dict(zip(("dead", "live", "wind"), (Load(one.p, one.m) for one in loads), strict=True))
    return members | plain | {"length": 0, "length_b": 0}


def working_memory(samples: int) -> float:
    tracemalloc.start()
    reliability(**MEMBERS["biaxial, slender in both planes"], method="monte-carlo", samples=samples)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    times, results = race(*(partial(reliability, **member) for member in MEMBERS.values()))
    for name, time, result in zip(MEMBERS, times, results, strict=True):
        print(f"One β, {name}: {time:.3f} s, {time / times[0]:.1f} times the short column's")
        if name in ("biaxial", "slender"):
            counted = reliability(**MEMBERS[name], method="monte-carlo")
            difference = abs(counted.beta.item() - result.beta.item())
            require_agreement("importance sampling and Monte Carlo", difference, 0.04)
    given = {
        "short, one wind": short_rows(300),
        "slender and biaxial, two winds": building(60),
        "slender and biaxial, twelve winds": building(10, 12),
    }
    times = race(*(partial(member_reliability, **one) for one in given.values()), rounds=1)[0]
    for (name, members), time in zip(given.items(), times, strict=True):
        print(f"Under given loads, {name}: {1000 * time / len(members['columns']):.0f} ms a member")
    few, many = map(working_memory, (50_000, 500_000))
    print(f"Ten times the samples take {many / few:.2f} times the memory ({many:.0f} MB)")


if __name__ == "__main__":
    main()
