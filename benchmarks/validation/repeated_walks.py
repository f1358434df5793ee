"""Results of the real walks that the same person repeated, for the sections that share them."""

from __future__ import annotations

from functools import cache

from benchmarks import DATA
from benchmarks.validation.six_kinect import calibration, walks
from gait_pkg.result_file import to_dict
from report_pkg.change.measures import Content
from walkway_pkg.pipeline import analyze
from walkway_pkg.settings import Settings

PEOPLE = tuple(f"human{number}" for number in range(1, 5))


def past_six(person: str, kind: str, *, pooled: bool = True) -> list[Content]:
    """Ten walks. The calibration is pooled over the person's normal walks, or else found from each walk."""
    return _past_six(person, kind, pooled)


@cache
def _past_six(person: str, kind: str, pooled: bool) -> list[Content]:
    settings = Settings(calibration(person) if pooled else None)
    return [to_dict(analyze(walks()[f"{person}_{kind}{number}"], settings)) for number in range(1, 11)]


@cache
def up_to_one() -> list[list[Content]]:
    """Per person, the normal walks up to one sensor."""
    people: dict[str, list[Content]] = {}
    for path in sorted((DATA / "one-kinect").glob("*_normal.csv")):
        people.setdefault(path.name.split("_")[0], []).append(to_dict(analyze(path)))
    return list(people.values())
