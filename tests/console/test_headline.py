"""What Record shows while someone walks."""

from dataclasses import replace

from core_pkg.findings import Finding, Severity
from walkway_pkg.console.footprints import Footprint, on_the_floor
from walkway_pkg.console.headline import Headline

FIRST_GUESS = Footprint(1, 10.0, "left", True, (2.0, 0.1), 0.0, provisional=True)


def test_a_provisional_footprint_stays_until_it_is_settled_or_too_old():
    settled = replace(FIRST_GUESS, time_s=10.1, used=False, provisional=False)
    others = [replace(settled, side="right"), replace(settled, person_id=2), replace(settled, time_s=9.0)]
    assert on_the_floor(others, [FIRST_GUESS], 11.0) == [*others, FIRST_GUESS]
    assert on_the_floor([settled], [FIRST_GUESS], 12.0) == [settled]
    assert on_the_floor([], [FIRST_GUESS], 17.0) == []


def test_only_an_asymmetry_whose_interval_excludes_zero_is_shown():
    intervals = {"step_length_m": [-12.0, -4.0], "step_time_s": [-1.0, 19.0]}
    summary = {
        "used_steps": 9,
        "asymmetry_percent": {"step_length_m": -8.0, "step_time_s": 9.0},
        "ci95": {"speed_m_s": [1.1, 1.3], "asymmetry_percent": intervals},
    }
    shown = Headline.of(summary).judged([Finding("x", Severity.CAUTION, "look")])
    assert [one.key for one in shown.asymmetries] == ["step_length_m"]
    assert (shown.verdict, shown.ci95["speed_m_s"], shown.warnings) == ("caution", (1.1, 1.3), ("look",))
