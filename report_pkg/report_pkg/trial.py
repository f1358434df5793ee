"""The report of one trial."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from gait_pkg.result_file import to_dict
from gait_pkg.results import SIDES, TrialResult
from report_pkg import trial_plots as plots
from report_pkg import trial_tables as tables
from report_pkg.page import Block, Card, number, render_page
from report_pkg.references import reference_table
from report_pkg.trust import judge


def render(result: TrialResult) -> str:
    """One self-contained HTML page about the result's first person."""
    content = to_dict(result)
    person = content["people"][0] if content["people"] else None
    blocks = [
        *(_about_person(result, content) if person else [plots.coverage(result)]),
        tables.settings(content),
    ]
    return render_page(
        "Gait report", _subtitle(content), judge(content), _cards(person) if person else [], blocks
    )


def _about_person(result: TrialResult, content: Mapping[str, Any]) -> list[Block]:
    person, shown = content["people"][0], plots.excerpt(result.people[0])
    walked = person["summary"]["used_steps"] > 0
    return [
        reference_table(content["subject"]) if walked else None,
        tables.sides(person["summary"]),
        tables.walk_test(person["protocol"]),
        tables.walk_test_phases(person["protocol"]),
        tables.people(content["people"]),
        plots.footprints(result.people[0]),
        plots.phases(person["summary"]),
        plots.traces(shown, result.start_s),
        plots.tilts(shown, result.start_s),
        tables.posture(person["posture"]),
        plots.coverage(result),
        tables.steps(person["steps"]),
    ]


def _subtitle(content: Mapping[str, Any]) -> str:
    subject = content["subject"]
    age = None if subject.get("age_years") is None else f"{subject['age_years']:g} years"
    who = f"person {content['people'][0]['id']}" if len(content["people"]) > 1 else None
    return " · ".join(
        map(str, filter(None, [subject.get("code"), age, subject.get("sex"), who, content["source"]]))
    )


def _cards(person: Mapping[str, Any]) -> list[Card]:
    summary, test = person["summary"], person["protocol"]
    timed = [Card(tables.walk_test_title(test), number(test.get("time_s")), "s")] if test else []
    if not summary["used_steps"]:
        return timed
    return [
        *timed,
        Card("Speed", number(summary["speed_m_s"]), "m/s", ["on a treadmill"] * person["treadmill"]),
        Card("Cadence", number(summary["cadence_steps_min"], ".0f"), "steps/min"),
        _sided_card(summary, "Step length", "step_length_m", "cm", ".0f", 100),
        _sided_card(summary, "Step time", "step_time_s", "s", ".2f", 1),
    ]


def _sided_card(summary: Mapping[str, Any], name: str, key: str, unit: str, spec: str, scale: float) -> Card:
    sides = " · ".join(f"{side} {number(summary[side][key], spec, scale)}" for side in SIDES)
    known = any(summary[side]["used_steps"] for side in SIDES)
    return Card(name, number(summary[key], spec, scale), unit, [sides if known else "sides unknown"])
