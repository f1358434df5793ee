"""Walking backwards.

Labels cannot show it, because a Kinect gives a person who walks away the same labels and feet as one who
backs away. The knees can: the swinging leg is the more bent one, and its knee points where the body faces.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core_pkg import body
from core_pkg.arrays import Bools, Floats
from core_pkg.findings import Finding, Severity
from core_pkg.signals import dot, median_present, norm
from core_pkg.skeletons import Stream
from gait_pkg.conditions import codes
from gait_pkg.conditions.passings import Passings, describe, passings_of
from gait_pkg.conditions.sample import Sample

MIN_PASSINGS = 3  # Fewer are a step back, as before sitting down.
MIN_TRAIL_M = 0.01  # How far the swinging knee must trail, in the median stride.
MIN_TRAILING = 0.75  # The share of the strides in which it does.
_MIN_RETREAT_M = 0.7
_JUMP_M = 2.0  # To another body.
_THINNING = 5


def backwards(
    positions_m: Floats, passings: Passings, times_s: Floats, used_s: Sequence[float]
) -> list[Finding]:
    """`used_s` are the times of the steps that count in the figures."""
    spans_s = passings.spans(_walked_backwards(positions_m, passings), times_s)
    if not spans_s:
        return []
    counted = any(start_s <= time_s <= end_s for start_s, end_s in spans_s for time_s in used_s)
    severity = Severity.CAUTION if used_s and not counted else Severity.BAD
    return [codes.BACKWARDS.found(f"the person walked backwards {describe(spans_s)}", severity=severity)]


def with_sides_kept_if_backwards(samples: Sequence[Sample]) -> list[Stream]:
    """Fusion takes travel against the labels' front to mean that they are wrong. Here they are right."""
    retreating = _retreating([sample for sample in samples if not sample.stream.sides_known])
    leads_m = [_leads_in_retreat_m(sample.on_grid_m) for sample in retreating]
    if not _knees_trail(np.concatenate([np.zeros(0), *leads_m])):
        return [sample.stream for sample in samples]
    return [
        replace(sample.stream, sides_known=True) if sample in retreating else sample.stream
        for sample in samples
    ]


def _retreating(samples: Sequence[Sample]) -> list[Sample]:
    """Those in which the body travels against its labels' front. A few rows a second tell that."""
    if not samples:
        return []
    thinned = [sample.stream.positions_m[sample.rows[::_THINNING]] for sample in samples]
    owners = np.repeat(np.arange(len(samples)), [len(rows) for rows in thinned])  # [row]
    rotations = np.array([sample.pose.rotation.T for sample in samples])
    positions_m = body.without_garbage(np.concatenate(thinned)) @ rotations[owners]  # Only moves matter.

    moves_m = np.diff(body.pelvis(positions_m)[:, :2], axis=0)
    ahead_m = dot(moves_m, body.frontward(positions_m[1:]))
    back = (ahead_m < 0) & (norm(moves_m) < _JUMP_M) & (owners[1:] == owners[:-1])
    retreats_m = np.bincount(owners[1:][back], -ahead_m[back], len(samples))
    return [sample for sample, way_m in zip(samples, retreats_m, strict=True) if way_m > _MIN_RETREAT_M]


def _leads_in_retreat_m(positions_m: Floats) -> Floats:
    passings = passings_of(positions_m)
    retreating = dot(passings.mean(body.frontward(positions_m)), passings.direction) < -0.5
    return _knee_leads_m(positions_m, passings)[retreating]


def _walked_backwards(positions_m: Floats, passings: Passings) -> Bools:
    leads_m = _knee_leads_m(positions_m, passings)
    toes_lead = dot(passings.mean(body.toes_ahead_m(positions_m)), passings.direction) > 0
    found = np.zeros(len(passings), bool)
    for walk in passings.walks():
        found[walk] = _knees_trail(leads_m[walk]) and toes_lead[walk].mean() < 0.5
    return found


def _knee_leads_m(positions_m: Floats, passings: Passings) -> Floats:
    """[passing]: how much further the swinging knee is bent than the other, in the direction of the swing."""
    bends_m = passings.mean(body.knee_bends_m(positions_m))  # [passing, side, xy]
    rows = np.arange(len(passings))
    return dot(bends_m[rows, passings.swinging] - bends_m[rows, 1 - passings.swinging], passings.direction)


def _knees_trail(leads_m: Floats) -> bool:
    leads_m = leads_m[np.isfinite(leads_m)]
    if len(leads_m) < MIN_PASSINGS:
        return False
    # In a limp one knee is the more bent throughout. That cancels between one passing and the next.
    strides_m = (leads_m[1:] + leads_m[:-1]) / 2
    return bool(median_present(strides_m) < -MIN_TRAIL_M and np.mean(strides_m < 0) >= MIN_TRAILING)
