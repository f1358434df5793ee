"""The offline analysis, from a recording to its result. It runs the same code as the live nodes."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from core_pkg.errors import InputError
from core_pkg.findings import Finding, Severity
from core_pkg.ground import ground_of
from core_pkg.memory import keep_freed_memory
from core_pkg.recording import Cue, Recording
from core_pkg.skeletons import Stream, Track
from formats_pkg.reading import read_recording
from fusion_pkg.checks import check_streams
from fusion_pkg.fuser import Fused, fuse_streams
from fusion_pkg.rejoin import rejoin
from gait_pkg.analysis import assess
from gait_pkg.body.cleaning import right_handed
from gait_pkg.conditions.sensors import sensor_findings
from gait_pkg.kinematics.analysis import analyze_kinematics
from gait_pkg.outcome import Outcome
from gait_pkg.posture import analyze_posture
from gait_pkg.protocols import Attempt, is_surveyed, load_test, run_test
from gait_pkg.results import Gait, Person, TrialResult
from gait_pkg.setting import Setting
from gait_pkg.steps.codes import TOO_FEW_STEPS
from report_pkg.norms.scoring import with_scores
from walkway_pkg.offline import codes
from walkway_pkg.offline.choosing import choose_people
from walkway_pkg.offline.depth import analyze_depth
from walkway_pkg.offline.placing import place
from walkway_pkg.settings import Settings

MIN_SEEN_TICKS = 10  # Anything briefer is a tracking fault, not a person.
_UNUSABLE = (
    "the skeletons could not be followed: they need a pelvis or hips, 4 frames a second or more, a place "
    "within 200 m of the origin, and the joints that the fusion method asks for"
)
_COVERAGE_GAP_S = 0.2


def analyze(source: str | Path | Recording, settings: Settings | None = None) -> TrialResult:
    """Raises a WalkwayError for input that cannot be read. No walking is a result with a warning."""
    keep_freed_memory()
    settings = settings or Settings()
    recording = source if isinstance(source, Recording) else read_recording(source, settings.read)
    if settings.depth_only or (recording.depth and not recording.streams):
        result = analyze_depth(recording, settings)
    else:
        result = _analyze_skeletons(recording, settings)
    return with_scores(result, settings.norms) if settings.norms else result


def _analyze_skeletons(recording: Recording, settings: Settings) -> TrialResult:
    if not recording.streams:
        raise InputError(recording.source, "it holds no skeletons")
    placed = place(recording, settings.calibration, settings.sensors, repair=settings.repair)
    start_s = min((float(s.frame_stamps_s[0]) for s in placed.streams if len(s.frame_stamps_s)), default=0.0)
    if settings.cue_s is not None:
        recording = replace(
            recording, cue=replace(recording.cue or Cue(0, ""), stamp_s=start_s + settings.cue_s)
        )
    streams, checks = check_streams(placed.streams, placed.poses)
    setting = Setting(settings.detector, ground_of(settings.ground), checks)
    fused = fuse_streams(streams, placed.poses, settings.fusion)
    tracks, track_findings = _one_track_per_person(fused, join=settings.rejoin)
    if not tracks:
        track_findings += sensor_findings(setting)
    if not tracks and any(len(stream.stamps_s) >= MIN_SEEN_TICKS for stream in placed.streams):
        track_findings.append(codes.NOBODY_SEEN.found(_UNUSABLE))
    surveyed = is_surveyed(placed.calibration)
    people = [_person(track, setting, recording.cue, settings, start_s, surveyed) for track in tracks]
    people, choice_findings = choose_people(people, recording, settings.person)
    return TrialResult(
        source=recording.source,
        start_s=start_s,
        people=tuple(people),
        findings=(*recording.findings, *placed.findings, *track_findings, *choice_findings),
        settings=settings.to_dict(),
        calibration=placed.calibration,
        coverage_s={stream.sensor: _coverage_s(stream) for stream in placed.streams},
        subject=settings.subject,
        repairs=tuple(placed.repairs),
    )


def _one_track_per_person(fused: Fused, *, join: bool) -> tuple[list[Track], list[Finding]]:
    tracks = [track for track in fused.tracks if track.quality.any(axis=1).sum() >= MIN_SEEN_TICKS]
    groups = rejoin(tracks) if join else [[track] for track in tracks]
    findings = []
    for number, group in enumerate(groups, 1):
        if len(group) > 1:
            joined = f"{len(group)} appearances were joined by their build (see --no-rejoin)"
            findings.append(codes.REJOINED.found(f"person {number} left the view and came back; {joined}"))
    return [
        replace(Track.joined(group), person_id=number) for number, group in enumerate(groups, 1)
    ], findings


def _person(
    track: Track, setting: Setting, cue: Cue | None, settings: Settings, start_s: float, surveyed: bool
) -> Person:
    legs, gait = assess(track, setting, start_s)
    outcome = _walk_test(Attempt(legs, gait, cue.stamp_s if cue else None, surveyed), cue, settings)
    if outcome and outcome.valid:
        gait = _without_refusal_for_few_steps(gait)
    posture = None if setting.flat else analyze_posture(legs.track, gait.passes)
    kinematics = analyze_kinematics(legs.track, gait.steps, markers=setting.markers, flat=setting.flat)
    findings = tuple(outcome.findings) if outcome else ()
    return Person(track.person_id, right_handed(track, setting), gait, posture, outcome, findings, kinematics)


def _without_refusal_for_few_steps(gait: Gait) -> Gait:
    """A short test may have no steady steps. Its time still stands, so the trial is not bad."""
    findings = [
        replace(finding, severity=Severity.CAUTION) if finding.code == TOO_FEW_STEPS.code else finding
        for finding in gait.findings
    ]
    return replace(gait, findings=tuple(findings))


def _walk_test(attempt: Attempt, cue: Cue | None, settings: Settings) -> Outcome | None:
    """The test that the settings name, or else the cue. The cue's own settings hold only for its own test."""
    recorded = cue.protocol.lower() if cue else ""
    if not (name := settings.protocol.lower() or recorded):
        return None
    recorded_settings = cue.settings if cue and name == recorded else {}
    return run_test(name, load_test(name, {**recorded_settings, **settings.protocol_settings}), attempt)


def _coverage_s(stream: Stream) -> list[tuple[float, float]]:
    stamps_s = stream.stamps_s
    gaps = stamps_s[1:] - stamps_s[:-1] > _COVERAGE_GAP_S
    starts_s = stamps_s[:1].tolist() + stamps_s[1:][gaps].tolist()
    ends_s = stamps_s[:-1][gaps].tolist() + stamps_s[-1:].tolist()
    return list(zip(starts_s, ends_s, strict=True))
