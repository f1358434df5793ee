"""Whether `compare` tells acted gaits from normal ones, and stays quiet otherwise."""

from __future__ import annotations

from itertools import combinations
from typing import Any

import numpy as np

from benchmarks.markdown import table
from benchmarks.validation.six_kinect import calibration, walks
from gait_pkg.result_file import to_dict
from report_pkg.change import compare
from report_pkg.change.permutation import adjusted_p
from walkway_pkg.pipeline import analyze
from walkway_pkg.settings import Settings

DRAWS = 100
SIMULATIONS = 4000


def results(person: str, kind: str, pooled: bool) -> list[dict[str, Any]]:
    settings = Settings(calibration(person) if pooled else None)
    return [to_dict(analyze(walks()[f"{person}_{kind}{number}"], settings)) for number in range(1, 11)]


def row(person: str, pooled: bool) -> list[str]:
    normal, stiff = (results(person, kind, pooled) for kind in ("normal", "stiff_legged"))
    rng = np.random.default_rng(0)

    def five(group: list[dict[str, Any]]) -> list[dict[str, Any]]:
        return [group[i] for i in rng.permutation(10)[:5]]

    found = [compare(five(normal), five(stiff))["changed"] for _ in range(DRAWS)]
    alarms = [
        compare([normal[i] for i in half], [normal[i] for i in range(10) if i not in half])["changed"]
        for half in combinations(range(1, 10), 5)
    ]
    return [
        person,
        "pooled" if pooled else "each walk",
        compare(normal, stiff)["verdict"],
        f"{np.mean(found):.0%}",
        compare(normal[::2], normal[1::2])["verdict"],
        f"{np.mean(alarms):.1%}",
    ]


def simulated_alarms(before: int, after: int, spread: float) -> str:
    rng = np.random.default_rng(0)
    trials = rng.standard_t(4, (SIMULATIONS, before + after, 20)) + rng.normal(
        size=(SIMULATIONS, before + after, 1)
    )
    return f"{np.mean([adjusted_p(t[:before], spread * t[before:]).min() <= 0.05 for t in trials]):.1%}"


def section() -> str:
    rows = [row(f"human{number}", pooled) for pooled in (True, False) for number in range(1, 5)]
    header = ["Person", "Calibration", "Stiff-legged, 10 against 10", "Found with 5 against 5"]
    header += ["Alternate normal walks", "False alarms"]
    simulated = [
        [f"{a} against {b}", *(simulated_alarms(a, b, s) for s in (1, 2))]
        for a, b in ((5, 5), (4, 8), (8, 4))
    ]
    return f"""## Change detection (real)

`walkway compare` with its defaults on the six-Kinect walks. "Found" is over {DRAWS} random draws of five normal and five
stiff-legged walks. False alarms are over all 126 splits of ten normal walks into halves. The smallest changes were set
with people 1 and 2 in view. The stiff leg is acted, and is a large change. No day-to-day variation is tested.

{table(header, rows)}

## False alarms of the permutation test (simulated)

{SIMULATIONS} comparisons of 20 correlated, heavy-tailed measures with equal means, at alpha 5 %, before the smallest
changes are applied. Where the spread differs, the groups do differ, though not in their means.

{table(["Walks", "Same spread", "Twice the spread after"], simulated)}
"""
