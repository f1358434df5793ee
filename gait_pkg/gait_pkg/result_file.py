"""A result as the content of result.json, steps.csv and events.csv."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import numpy as np

from core_pkg import __version__, schema
from core_pkg.arrays import Floats
from core_pkg.findings import Finding, Verdict, Word, verdict_of
from gait_pkg.first_release import findings_from_warnings
from gait_pkg.results import Person, Step, TrialResult

FORMAT = 1
_PLAIN_ALREADY = frozenset({str, int, bool, type(None)})
EVENT_COLUMNS = ("person", "time_s", "side", "kind")
STEP_COLUMNS = (
    *("person", "pass", "time_s", "side", "used", "reason", "x_m", "y_m"),
    *(field.name for field in fields(Step) if field.type == "float" and field.name != "time_s"),
)


def to_dict(result: TrialResult) -> dict[str, Any]:
    """Fit for JSON. Every time counts from `start_s`."""
    start_s = result.start_s
    content = {
        "format": FORMAT,
        "source": result.source,
        "start_s": start_s,
        "verdict": result.verdict,
        "findings": [finding.to_dict() for finding in result.findings],
        "warnings": result.warnings,
        "people": [_person(person, result) for person in result.people],
        "repairs": [repair.to_dict(start_s) for repair in result.repairs],
        "subject": result.subject,
        "coverage_s": {name: np.subtract(spans, start_s) for name, spans in result.coverage_s.items()},
        "settings": result.settings,
        "version": __version__,
    }
    return {**plain(content), "calibration": result.calibration.to_dict() if result.calibration else None}


def findings_in(content: Mapping[str, Any]) -> tuple[Finding, ...]:
    """The findings of a stored result. Raises ConfigError if they are damaged."""
    if "findings" in content:
        return tuple(schema.build(Finding, item, "findings") for item in content["findings"])
    return findings_from_warnings(content)


def verdict_in(content: Mapping[str, Any]) -> Verdict:
    return verdict_of(findings_in(content))


def rows(content: Mapping[str, Any], table: str) -> list[dict[str, Any]]:
    """The `steps` or `events` of everyone in a result's content."""
    return [{"person": person["id"], **row} for person in content["people"] for row in person[table]]


def plain(value: Any) -> Any:
    """Only JSON's types, with null for unknown numbers and no digits beyond a micrometre."""
    if type(value) in _PLAIN_ALREADY:
        return value
    if isinstance(value, float):
        value = float(value)  # NumPy's own round slowly.
        if -1e6 < value < 1e6:  # Then this is exact enough, and several times as quick as round(value, 6).
            return round(value * 1e6) / 1e6
        return round(value, 6) if math.isfinite(value) else None
    if isinstance(value, (list, tuple)):
        return list(map(plain, value))
    if isinstance(value, np.ndarray) and value.ndim and value.dtype.kind == "f":
        return _plain_numbers(value)
    if isinstance(value, (dict, Mapping)):  # Asking for dict first is much quicker.
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, Word):
        return str(value)
    return plain(value.tolist()) if isinstance(value, np.ndarray | np.generic) else value


def _plain_numbers(values: Floats) -> Any:
    numbers = values.astype(float).round(6)
    unknown = ~np.isfinite(values)
    if not unknown.any():
        return numbers.tolist()
    with_nulls = numbers.astype(object)
    with_nulls[unknown] = None
    return with_nulls.tolist()


def _person(person: Person, result: TrialResult) -> dict[str, Any]:
    gait, start_s = person.gait, result.start_s
    ends_s = [one.end_s for one in gait.passes]
    return {
        "id": person.id,
        "verdict": verdict_of(result.findings_of(person)),
        "findings": [finding.to_dict() for finding in person.findings],
        "summary": gait.summary,
        "treadmill": gait.treadmill,
        "events": [{**vars(event), "time_s": event.time_s - start_s} for event in gait.events],
        "steps": [_step(step, start_s, ends_s) for step in gait.steps],
        "passes": [
            {**vars(p), "start_s": p.start_s - start_s, "end_s": p.end_s - start_s} for p in gait.passes
        ],
        "posture": person.posture,
        "protocol": person.protocol,
        "kinematics": person.kinematics.to_dict() if person.kinematics else None,
        "norms": person.norms.to_dict() if person.norms else None,
    }


def _step(step: Step, start_s: float, pass_ends_s: list[float]) -> dict[str, Any]:
    row = {**vars(step), "time_s": step.time_s - start_s, "used": step.used, "reason": step.reason or None}
    row["x_m"], row["y_m"] = row.pop("position_m")
    return {**row, "pass": bisect_left(pass_ends_s, step.time_s) if step.used else None}
