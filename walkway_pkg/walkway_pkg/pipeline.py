"""The offline analysis, from a recording to its result. It runs the same code as the live nodes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from core_pkg import body, plugins
from core_pkg.errors import InputError
from core_pkg.recording import Cue, Patient, Recording
from core_pkg.signals import norm
from core_pkg.skeletons import Stream, Track
from fusion_pkg.fuser import Fused, fuse_streams
from fusion_pkg.rejoin import rejoin
from gait_pkg.analysis import analyze_track
from gait_pkg.posture import analyze_posture
from gait_pkg.protocols import Attempt, load_test
from gait_pkg.results import Person, TrialResult
from recording_pkg.reading import read_recording
from walkway_pkg.placing import place
from walkway_pkg.settings import Settings

MIN_SEEN_TICKS = 10  # Anything briefer is a tracking fault, not a person.
_PATIENT_REACH_M = 0.4
_COVERAGE_GAP_S = 0.2


def analyze(source: str | Path | Recording, settings: Settings | None = None) -> TrialResult:
    """Raises a WalkwayError for input that cannot be read. No walking is a result with a warning."""
    settings = settings or Settings()
    recording = source if isinstance(source, Recording) else read_recording(source, settings.read)
    if not recording.streams:
        raise InputError(recording.source, "it holds no skeletons")
    placed = place(recording, settings.calibration, settings.sensors)
    fused = fuse_streams(placed.streams, placed.poses, settings.fusion)
    tracks, track_warnings = _one_track_per_person(fused)
    people = [_measure(track, settings) for track in tracks]
    people, choice_warnings = _choose_people(people, recording, settings.person)
    result = TrialResult(
        source=recording.source,
        start_s=min(
            (float(s.frame_stamps_s[0]) for s in placed.streams if len(s.frame_stamps_s)), default=0.0
        ),
        people=tuple(people),
        warnings=(*recording.warnings, *placed.warnings, *track_warnings, *choice_warnings),
        settings=settings.to_dict(),
        calibration=placed.calibration,
        coverage_s={stream.sensor: _coverage_s(stream) for stream in placed.streams},
        subject=settings.subject,
    )
    return _with_walk_test(result, recording.cue, settings)


def _with_walk_test(result: TrialResult, cue: Cue | None, settings: Settings) -> TrialResult:
    recorded = cue.protocol.lower() if cue else ""
    name = (settings.protocol or recorded).lower()
    if not name or not result.people:
        return result
    if not settings.protocol and name not in plugins.installed("protocols"):
        return result  # A cue may also name a kind of trial that has no timing, such as one pass.
    test = load_test(
        name, {**(cue.settings if cue and name == recorded else {}), **settings.protocol_settings}
    )
    marked = result.calibration is not None and result.calibration.method.startswith("markers")
    cue_s = cue.stamp_s if cue else None
    found = [
        test.measure(Attempt(p.track, cue_s, marked, settings.detector, result.start_s))
        for p in result.people
    ]
    people = tuple(replace(p, protocol=one) for p, one in zip(result.people, found, strict=True))
    return replace(result, people=people, warnings=(*result.warnings, *found[0]["warnings"]))


def _measure(track: Track, settings: Settings) -> Person:
    gait = analyze_track(track, settings.detector)
    return Person(track.person_id, track, gait, analyze_posture(track, gait.passes))


def _one_track_per_person(fused: Fused) -> tuple[list[Track], list[str]]:
    groups = rejoin([track for track in fused.tracks if track.quality.any(axis=1).sum() >= MIN_SEEN_TICKS])
    warnings = [
        f"sensor {name} disagrees with its neighbours by {100 * apart_m:.0f} cm: its pose or clock is wrong"
        for name, apart_m in fused.misaligned.items()
    ]
    warnings += [
        f"person {number} left the view and came back; {len(group)} appearances were joined by their build"
        for number, group in enumerate(groups, 1)
        if len(group) > 1
    ]
    return [
        replace(Track.joined(group), person_id=number) for number, group in enumerate(groups, 1)
    ], warnings


def _choose_people(
    people: Sequence[Person], recording: Recording, chosen: int | None
) -> tuple[list[Person], list[str]]:
    """The person to look at first, and what to know about them."""
    ids = ", ".join(str(person.id) for person in people)
    if chosen is not None and not (people := [person for person in people if person.id == chosen]):
        raise InputError(recording.source, f"no person {chosen}; the people are: {ids or 'none'}")
    if not people:
        return [], ["too few strides: nobody was seen"]
    patient = _find_patient(people, recording.patient)
    ranked = sorted(people, key=lambda person: (person is not patient, -person.gait.summary["used_steps"]))
    walkers = sum(person.gait.summary["used_steps"] > 0 for person in people)
    unsure = [f"{walkers} people walked; person {ranked[0].id} took most steps. Choose with --person"]
    return ranked, [*(unsure if walkers > 1 and not patient else []), *ranked[0].gait.warnings]


def _find_patient(people: Sequence[Person], patient: Patient | None) -> Person | None:
    if patient is None:
        return None

    def distance_m(person: Person) -> float:
        near = person.track.between(patient.stamp_s - 0.1, patient.stamp_s + 0.1)
        return float(
            np.fmin.reduce(norm((body.pelvis(near.positions_m) - patient.position_m)[:, :2]), initial=np.inf)
        )

    nearest = min(people, key=distance_m)
    return nearest if distance_m(nearest) < _PATIENT_REACH_M else None


def _coverage_s(stream: Stream) -> list[tuple[float, float]]:
    stamps_s = stream.stamps_s
    breaks = np.flatnonzero(np.diff(stamps_s, prepend=-np.inf, append=np.inf) > _COVERAGE_GAP_S)
    return list(zip(stamps_s[breaks[:-1]].tolist(), stamps_s[breaks[1:] - 1].tolist(), strict=True))
