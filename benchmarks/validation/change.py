"""Whether `compare` tells acted gaits from normal ones, and it and `trend` stay quiet otherwise."""

from __future__ import annotations

from itertools import combinations

import numpy as np

from benchmarks.markdown import table
from benchmarks.validation.repeated_walks import PEOPLE, past_six
from report_pkg.change import compare, trend
from report_pkg.change.measures import Content

DRAWS = 100
ORDERS = 20


def trend_alarms(baseline: int) -> float:
    """Per point, with each normal walk as a visit."""
    rng, outside = np.random.default_rng(0), []
    for person in PEOPLE * ORDERS:
        visits = {str(i): [past_six(person, "normal")[i]] for i in rng.permutation(10)}
        for chart in trend(visits, baseline, include_bad=True)["charts"].values():
            judged = [i for i in range(baseline, 10) if chart["low"][i] is not None]
            outside += [chart["outside"][i] for i in judged]
    return float(np.mean(outside))


def row(person: str, pooled: bool) -> list[str]:
    normal, stiff = (past_six(person, kind, pooled=pooled) for kind in ("normal", "stiff_legged"))
    rng = np.random.default_rng(0)

    def five(group: list[Content]) -> list[Content]:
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


def section() -> str:
    rows = [row(person, pooled) for pooled in (True, False) for person in PEOPLE]
    header = ["Person", "Calibration", "Stiff-legged, 10 against 10", "Found with 5 against 5"]
    header += ["Alternate normal walks", "False alarms"]
    return f"""## Change detection (real)

`walkway compare` with its defaults on the six-Kinect walks. "Found" is over {DRAWS} random draws of five normal and five
stiff-legged walks. False alarms are over all 126 splits of ten normal walks into halves. The smallest changes were set
with people 1 and 2 in view. The stiff leg is acted, and is a large change. No day-to-day variation is tested.

{table(header, rows)}

With the normal walks as visits in random orders, `trend` puts {trend_alarms(3):.2%} of the points outside its limits with three
baseline visits, and {trend_alarms(8):.2%} with eight.
"""
