"""Published values of healthy adults at their usual pace."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from math import sqrt
from typing import Any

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
# The summary's keys in the order of DUBOIS's columns, and the factor to the summary's unit.
_DUBOIS_COLUMNS = {"speed_m_s": 0.01, "cadence_steps_min": 60.0, "step_length_m": 0.01}
_ADULT_YEARS = 18
_REACH_SD = 2.0  # About 95 % of people.


@dataclass(frozen=True)
class Range:
    mean: float
    sd: float
    low: float
    high: float


@dataclass(frozen=True)
class References:
    title: str
    ranges: Mapping[str, Range]  # By the keys of the summary.
    note: str


def published_references(subject: Mapping[str, Any]) -> References:
    """Ranges from Dubois' groups. Bohannon gives only the interval of a mean, which is no normal range."""
    age = subject.get("age_years")
    if age is not None and age < _ADULT_YEARS:
        return References("", {}, "No published range covers children. `walkway norms` makes a lab's own.")
    groups = _groups_for(age)
    ranges = {
        key: _pooled([(DUBOIS[ages][0], *DUBOIS[ages][1:][column]) for ages in groups], factor)
        for column, (key, factor) in enumerate(_DUBOIS_COLUMNS.items())
    }
    people = sum(DUBOIS[ages][0] for ages in groups)
    spans = ", ".join(f"{first}–{last}" for first, last in groups)
    note = f"The band is the mean ± 2 SD of only {people} people aged {spans} (Dubois and Bresciani 2018)."
    note += " The walker's age was not given." if age is None else _usual_speed(age, subject.get("sex"))
    return References("Healthy adults at their usual pace", ranges, note)


def _groups_for(age: float | None) -> list[tuple[int, int]]:
    """The group that holds this age, or else those next to it. All of them where the age is unknown."""
    if age is None:
        return list(DUBOIS)
    if holding := [ages for ages in DUBOIS if ages[0] <= age < ages[1] + 1]:
        return holding
    younger = [ages for ages in DUBOIS if ages[1] < age]
    older = [ages for ages in DUBOIS if ages[0] > age]
    return younger[-1:] + older[:1]


def _pooled(groups: list[tuple[int, float, float]], factor: float) -> Range:
    """As if the groups, each of (people, mean, SD), had been measured as one."""
    people = sum(count for count, _, _ in groups)
    mean = sum(count * own_mean for count, own_mean, _ in groups) / people
    squares = sum((count - 1) * sd**2 + count * (own_mean - mean) ** 2 for count, own_mean, sd in groups)
    mean, sd = factor * mean, factor * sqrt(squares / (people - 1))
    return Range(mean, sd, mean - _REACH_SD * sd, mean + _REACH_SD * sd)


def _usual_speed(age: float, sex: str | None) -> str:
    for (first, last), (men, women) in BOHANNON.items():
        if first <= age < last + 1:
            speeds = {
                "male": f"{men[0] / 100:.2f} m/s for men",
                "female": f"{women[0] / 100:.2f} m/s for women",
            }
            shown = speeds.get(sex or "") or " and ".join(speeds.values())
            return (
                f" The mean speed at {first}–{last} is {shown} (Bohannon and Andrews 2011, at second hand)."
            )
    return ""
