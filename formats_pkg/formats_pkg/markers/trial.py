"""Labelled points, from a file of any format, as a recording."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from core_pkg import joints
from core_pkg.arrays import Bools, Floats
from core_pkg.errors import ConfigError, InputError
from core_pkg.findings import Finding
from core_pkg.recording import Recording
from core_pkg.schema import require, suggest
from core_pkg.skeletons import Stream
from formats_pkg import codes
from formats_pkg.inference import not_skeletons
from formats_pkg.inference.anatomy import fit_body
from formats_pkg.inference.block import positions
from formats_pkg.inference.bodies import length_unit
from formats_pkg.inference.names import parse_label, sources
from formats_pkg.markers.centres import Centres, joints_from_markers
from formats_pkg.markers.mapping import landmarks_of
from formats_pkg.reading import LENGTH_UNITS_M, ReadOptions

_NEEDED = {
    "the pelvis": joints.SPINE_BASE,
    "the left foot": joints.ANKLE_LEFT,
    "the right foot": joints.ANKLE_RIGHT,
}


@dataclass(frozen=True, eq=False)
class MarkerTrial:
    labels: list[str]
    points: Floats  # [time, marker, xyz]
    stamps_s: Floats
    unit: str  # As the file states it.
    modelled: Bools | None = None  # [time, marker]


def recording_of_markers(path: Path, trial: MarkerTrial, options: ReadOptions) -> Recording:
    try:
        with np.errstate(all="ignore"):
            return _recording(path, trial, options)
    except ConfigError as error:
        raise InputError(path, str(error)) from error


def _recording(path: Path, trial: MarkerTrial, options: ReadOptions) -> Recording:
    stamps_s = np.arange(len(trial.points)) / options.rate_hz if options.rate_hz else trial.stamps_s
    _, rows = np.unique(stamps_s, return_index=True)
    rows = rows[np.abs(stamps_s[rows]) < 1e12]
    require(len(rows) and trial.labels, "it holds no frames of markers")
    labels, points, notes = _one_subject(trial.labels, trial.points[rows], options.system)
    size = np.abs(points).sum(axis=-1, keepdims=True)
    points = np.where((size > 0) & (size < 1e9), points, np.nan)
    stated = trial.unit.lower() if trial.unit.lower() in LENGTH_UNITS_M else ""
    tracked = () if options.markers else _tracker_joints(labels)
    landmarks = landmarks_of(labels, options.markers)

    def joints_in(unit: str) -> Centres:
        if tracked:
            flat = points.reshape(len(points), -1) * LENGTH_UNITS_M[unit]
            return Centres(positions(flat, tracked, np.arange(flat.shape[1]).reshape(-1, 3)), ())
        return joints_from_markers(landmarks, points * LENGTH_UNITS_M[unit])

    # The hip regression has terms in metres, so a guess that errs toward too large a body does no harm.
    guess = joints_in("m").positions_m
    _require_pelvis_and_feet(guess, labels)
    fit = fit_body(guess[:: max(1, len(guess) // 500)])
    require(fit.passable, f"the markers do not make a human body: {fit.worst}")
    unit, unit_notes = length_unit(fit, stated, options)
    states = None
    if len(tracked) == len(trial.labels) and trial.modelled is not None and not trial.modelled.all():
        states = np.where(
            trial.modelled[rows][:, sources(tracked)].any(axis=-1), joints.INFERRED, joints.TRACKED
        )
    centres = joints_in(unit)
    stream = Stream.of_one_body("markers", stamps_s[rows], centres.positions_m.astype(np.float32), states)
    notes += map(codes.STAND_IN.found, centres.stand_ins)
    notes += unit_notes
    if not fit.human:
        notes.append(codes.ODD_BODY.found(f"the body looks odd: {fit.worst}"))
    understood = {
        "markers": len(labels),
        "joints_from": "names" if tracked else "markers",
        "length_unit": unit,
    }
    return Recording(
        str(path), (replace(stream, sides_known=not tracked),), findings=tuple(notes), understood=understood
    )


def _require_pelvis_and_feet(positions_m: Floats, labels: list[str]) -> None:
    lacking = [part for part, joint in _NEEDED.items() if np.isnan(positions_m[:, joint]).all()]
    if not lacking:
        return
    if not_skeletons.by_header(labels) == not_skeletons.ANGLES:
        raise ConfigError(not_skeletons.ANGLES)
    shown = ", ".join(labels[:12]) + (", ..." if len(labels) > 12 else "")
    advice = "Name them with --markers, as in 'M7=left heel'"
    raise ConfigError(f"no known markers give {' or '.join(lacking)}; the file has: {shown}. {advice}")


def _one_subject(
    labels: list[str], points: Floats, asked: str | None
) -> tuple[list[str], Floats, list[Finding]]:
    """Labels may begin with `Subject:`. The one with the most markers is taken."""
    owners = [label.rpartition(":")[0].lower() for label in labels]
    subjects = sorted(dict.fromkeys(filter(None, owners)), key=owners.count, reverse=True)
    if not subjects:
        return labels, points, []
    chosen = (asked or subjects[0]).lower()
    require(chosen in subjects, f"no subject `{asked}`; {suggest(chosen, subjects)}")
    own = [i for i, owner in enumerate(owners) if owner in (chosen, "")]
    note = f"of the subjects {', '.join(subjects)}, {chosen} was read. Choose with --system"
    return (
        [labels[i].rpartition(":")[2] for i in own],
        points[:, own],
        [codes.PART_CHOSEN.found(note)] if len(subjects) > 1 and not asked else [],
    )


def _tracker_joints(labels: list[str]) -> tuple[str, ...]:
    """The joints' names, if the points are a Kinect's joints and not markers."""
    names = tuple(label.joint if (label := parse_label(text)) and not label.group else "" for text in labels)
    own_spelling = sum(text in joints.NAMES for text in labels) > 0.7 * len(labels)
    return names if own_spelling or ("SpineBase" in names and all(names)) else ()
