"""The offline analysis of one camera's depth images."""

from __future__ import annotations

from dataclasses import replace

from core_pkg.camera import DepthVideo
from core_pkg.errors import InputError
from core_pkg.findings import Finding
from core_pkg.recording import Recording
from gait_pkg.depth.analysis import NoFloorError, has_walked, person_of, rate_findings, scene_of, traces_of
from gait_pkg.depth.codes import DEPTH_ONLY
from gait_pkg.results import TrialResult
from walkway_pkg.offline import codes
from walkway_pkg.offline.choosing import choose_people
from walkway_pkg.settings import Settings


def analyze_depth(recording: Recording, settings: Settings) -> TrialResult:
    video, findings = _choose_camera(recording, settings)
    calibration = settings.calibration or recording.calibration
    placement = calibration.find(video.sensor) if calibration else None
    try:
        scene, stamps_s = scene_of(video, placement.pose if placement else None)
        people = [person_of(t, settings.detector) for t in traces_of(video, scene) if has_walked(t)]
    except NoFloorError as error:
        raise InputError(recording.source, str(error)) from error
    people = [replace(person, id=i) for i, person in enumerate(sorted(people, key=lambda p: p.id), 1)]
    spans_s = [(float(person.track.times_s[0]), float(person.track.times_s[-1])) for person in people]
    people, choice_findings = choose_people(people, recording, settings.person)
    return TrialResult(
        source=recording.source,
        start_s=float(stamps_s[0]),
        people=tuple(people),
        findings=(*recording.findings, *findings, *rate_findings(stamps_s), *choice_findings),
        settings=replace(settings, depth_only=True).to_dict(),
        calibration=calibration if placement else None,
        coverage_s={video.sensor: spans_s},
        subject=settings.subject,
    )


def _choose_camera(recording: Recording, settings: Settings) -> tuple[DepthVideo, list[Finding]]:
    wanted = {name.lower() for name in settings.sensors}
    videos = [video for video in recording.depth if not wanted or video.sensor.lower() in wanted]
    if not videos:
        raise InputError(
            recording.source, "it holds no depth images" + f" of {', '.join(wanted)}" * bool(wanted)
        )
    text = "the steps come from depth images alone, a method that is validated only in simulation"
    findings = [DEPTH_ONLY.found(text)]
    if len(videos) > 1:
        text = f"only the depth of {videos[0].sensor} was used; choose with --sensors"
        findings.append(codes.ONE_CAMERA_USED.found(text))
    if settings.protocol or (recording.cue and recording.cue.protocol):
        findings.append(codes.TEST_NOT_TIMED.found("a walk test needs skeletons, so none was timed"))
    return videos[0], findings
