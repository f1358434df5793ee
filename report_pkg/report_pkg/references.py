"""Published values of healthy adults at their usual pace."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from report_pkg.page import UNKNOWN, Table

# First and last age: for men, then women, the mean speed and the 95 % interval of that mean, in cm/s.
BOHANNON = {
    (20, 29): ((135.8, 127.0, 144.7), (134.1, 123.9, 144.3)),
    (30, 39): ((143.3, 131.6, 155.0), (133.7, 119.3, 148.2)),
    (40, 49): ((143.4, 135.3, 151.4), (139.0, 133.9, 141.1)),
    (50, 59): ((143.3, 137.9, 148.8), (131.3, 122.2, 140.5)),
    (60, 69): ((133.9, 126.6, 141.2), (124.1, 118.3, 130.0)),
    (70, 79): ((126.2, 121.0, 132.2), (113.2, 107.2, 119.2)),
    (80, 99): ((96.8, 83.4, 110.1), (94.3, 85.2, 103.4)),
}
# First and last age: people, then mean and SD by OptiTrack of speed in cm/s, steps/s and step length in cm.
DUBOIS = {
    (23, 28): (8, (118.75, 16.05), (1.720, 0.167), (69.12, 6.54)),
    (67, 73): (9, (122.66, 14.79), (1.842, 0.151), (66.78, 5.63)),
    (76, 89): (8, (101.10, 18.36), (1.686, 0.167), (60.06, 9.80)),
}
_DUBOIS_SOURCE = "Dubois 2018: mean ± SD by OptiTrack, on short walks."
_BOHANNON_SOURCE = (
    "Bohannon and Andrews 2011 (transcribed at second hand): the interval is "
    "that of the group's mean, not a normal range, so many healthy people lie outside it."
)


def reference_table(subject: Mapping[str, Any]) -> Table:
    """The groups that hold the subject's age. Where it is unknown, all of Dubois' groups."""
    age = subject.get("age_years")
    title = "Healthy adults at usual pace" + (" (the subject's age is not given)" if age is None else "")
    header = ["Reference group", "Speed, m/s", "Cadence, steps/min", "Step length, cm"]
    bohannon = [] if age is None else _bohannon_rows(age, subject.get("sex"))
    dubois = [_dubois_row(ages) for ages in DUBOIS if age is None or ages[0] <= int(age) <= ages[1]]
    sources = [_BOHANNON_SOURCE] * bool(bohannon) + [_DUBOIS_SOURCE] * bool(dubois)
    none = [["No reference group covers this age", UNKNOWN, UNKNOWN, UNKNOWN]]
    return Table(title, header, bohannon + dubois or none, " ".join(sources))


def _bohannon_rows(age: float, sex: str | None) -> list[list[str]]:
    other = {"male": "Women", "female": "Men"}.get(sex or "")
    return [
        [
            f"{name} aged {first}–{last} (Bohannon)",
            f"{mean / 100:.2f} (95 % CI of the mean {low / 100:.2f} to {high / 100:.2f})",
            *[UNKNOWN] * 2,
        ]
        for (first, last), sexes in BOHANNON.items()
        for name, (mean, low, high) in zip(("Men", "Women"), sexes, strict=True)
        if first <= int(age) <= last and name != other
    ]


def _dubois_row(ages: tuple[int, int]) -> list[str]:
    people, speed, cadence, length = DUBOIS[ages]
    return [
        f"{people} people aged {ages[0]}–{ages[1]} (Dubois)",
        f"{speed[0] / 100:.2f} ± {speed[1] / 100:.2f}",
        f"{60 * cadence[0]:.0f} ± {60 * cadence[1]:.0f}",
        f"{length[0]:.1f} ± {length[1]:.1f}",
    ]
