"""Agreement of two systems that recorded the same walks."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from core_pkg.errors import CalibrationError
from core_pkg.findings import Severity
from core_pkg.signals import mean_present
from gait_pkg.results import SIDES, Step, TrialResult
from report_pkg.agreement.alignment import align, joint_agreement
from report_pkg.agreement.paired import statistics
from report_pkg.agreement.repeated import group_means, repeated_measures
from report_pkg.numerics import FORMAT, for_json, undefined_is_nan

# Name in the result: field of Step. Speed and cadence follow from the first two.
_FIELDS = {
    "step_length_m": "length_m",
    "step_time_s": "duration_s",
    "step_width_m": "width_m",
    **{name: name for name in ("stride_length_m", "stride_time_s", "stance_s", "swing_s")},
}
_REACH = 0.5  # Of a step's time.


@dataclass(frozen=True)
class _Match:
    subject: str
    a: Step
    b: Step


def agree_walks(
    pairs: Iterable[tuple[TrialResult, TrialResult]], subjects: Sequence[str] | None = None
) -> dict[str, Any]:
    """Each pair is one walk by A and by the reference B. Without `subjects`, each walk is a subject."""
    walks, matches, joints = [], [], defaultdict(list)
    warnings: list[str] = []
    for index, (a, b) in enumerate(pairs):
        subject = subjects[index] if subjects else str(index + 1)
        try:
            walk, found = _one_walk(a, b, subject)
        except CalibrationError as error:
            walk, found = {"error": f"{a.source} and {b.source}: {error}"}, []
        matches += found
        warnings += _doubts(a, b, walk)
        for name, values in walk.pop("joints", {}).items():
            joints[name].append((subject, np.array(values, float)))
        walks.append({"a": a.source, "b": b.source, "subject": subject, **walk})
    with undefined_is_nan():
        parameters = _parameters(matches)
    result = {"format": FORMAT, "parameters": parameters, "walks": walks, "warnings": warnings}
    failed = [{"source": walk["a"], "error": walk["error"]} for walk in walks if "error" in walk]
    return dict(
        for_json({**result, "joints": {n: _over_subjects(v) for n, v in joints.items()}, "failed": failed})
    )


def _one_walk(a: TrialResult, b: TrialResult, subject: str) -> tuple[dict[str, Any], list[_Match]]:
    if not a.people or not b.people:
        raise CalibrationError("nobody was seen in one of them")
    aligned = align(a.people[0].track, b.people[0].track)
    ours, theirs = ([step for step in result.people[0].gait.steps if step.used] for result in (a, b))
    matches = [_Match(subject, *pair) for pair in _match(ours, theirs, aligned.offset_s)]
    if not matches:
        raise CalibrationError(f"none of their used steps match ({len(ours)} and {len(theirs)} were found)")
    return {
        "offset_s": aligned.offset_s,
        "rotation_deg": aligned.pose.angle_deg,
        "residual_m": aligned.residual_m,
        "ambiguous": aligned.ambiguous,
        "steps_a": len(ours),
        "steps_b": len(theirs),
        "matched": len(matches),
        "joints": joint_agreement(aligned),
    }, matches


def _match(ours: Sequence[Step], theirs: Sequence[Step], offset_s: float) -> list[tuple[Step, Step]]:
    """Steps that are each other's nearest in time, and not of opposite sides."""
    if not ours or not theirs:
        return []
    apart_s = abs(np.subtract.outer([s.time_s + offset_s for s in ours], [s.time_s for s in theirs]))
    back = apart_s.argmin(axis=0)
    return [
        (ours[i], theirs[k])
        for i, k in enumerate(apart_s.argmin(axis=1).tolist())
        if back[k] == i and apart_s[i, k] < _REACH * theirs[k].duration_s
        if {ours[i].side, theirs[k].side} != set(SIDES)
    ]


def _doubts(a: TrialResult, b: TrialResult, walk: dict[str, Any]) -> list[str]:
    doubts = [
        f"{r.source}: {f.message}" for r in (a, b) for f in r.findings if f.severity is not Severity.NOTE
    ]
    if walk.get("ambiguous"):
        doubts.append(f"{a.source}: the alignment may be off by a stride; raise an arm before each walk")
    if "matched" in walk and 2 * walk["matched"] < min(walk["steps_a"], walk["steps_b"]):
        doubts.append(f"{a.source}: only {walk['matched']} steps match the reference's")
    return doubts


def _parameters(matches: Sequence[_Match]) -> dict[str, Any]:
    values = {n: np.array([[getattr(m.a, f), getattr(m.b, f)] for m in matches]) for n, f in _FIELDS.items()}
    if not matches:
        return {}
    ones = np.ones((len(matches), 2))
    ratios = {
        "speed_m_s": (values["step_length_m"], values["step_time_s"]),
        "cadence_steps_min": (60 * ones, values["step_time_s"]),
        **{name: (top, ones) for name, top in values.items()},
    }
    subjects, sides = np.array([m.subject for m in matches]), np.array([m.b.side for m in matches])
    known = {name: np.isfinite(top / bottom).all(axis=1) for name, (top, bottom) in ratios.items()}
    return {
        name: _levels(*(part[known[name]] for part in (*ratio, subjects, sides)))
        for name, ratio in ratios.items()
        if known[name].any()
    }


def _levels(top: Any, bottom: Any, subjects: Any, sides: Any) -> dict[str, Any]:
    """Müller's three levels. A mean speed is the mean length over the mean time."""

    def averaged(labels: Any) -> dict[str, Any]:
        groups = np.unique(labels, return_inverse=True)[1]
        a, b = (group_means(top[:, i], groups) / group_means(bottom[:, i], groups) for i in (0, 1))
        return statistics(a, b)

    (a, b), people = (top / bottom).T, np.unique(subjects, return_inverse=True)[1]
    return {
        "per_step": statistics(a, b),
        **{side: statistics(a[sides == side], b[sides == side]) for side in SIDES if side in sides},
        "per_side": averaged(np.char.add(subjects, sides)),
        "per_subject": averaged(subjects),
        "repeated": repeated_measures(a, b, people, np.zeros_like(people)) if people.max() else None,
    }


def _over_subjects(walks: Sequence[tuple[str, Any]]) -> dict[str, float]:
    means = [mean_present(np.array([v for s, v in walks if s == one]), axis=0) for one in dict(walks)]
    return dict(zip(("forward", "sideways", "vertical"), mean_present(np.array(means), axis=0), strict=True))
