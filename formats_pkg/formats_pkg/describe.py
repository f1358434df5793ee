"""A recording in brief, fit for JSON."""

from __future__ import annotations

from typing import Any

import numpy as np

from core_pkg import joints
from core_pkg.camera import DepthVideo
from core_pkg.recording import Recording
from core_pkg.skeletons import Stream
from formats_pkg.exporters.one_body import nearest_axis, present_joints, up_vector
from formats_pkg.inference.anatomy import median

FORMAT = 1
_BONES = {"thigh_m": (joints.HIP_LEFT, joints.KNEE_LEFT), "shank_m": (joints.KNEE_LEFT, joints.ANKLE_LEFT)}


def describe(recording: Recording) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "source": recording.source,
        "understood": dict(recording.understood),
        "sensors": {stream.sensor: _stream(stream) for stream in recording.streams},
        "depth": {video.sensor: _video(video) for video in recording.depth},
        "calibrated_sensors": list(recording.calibration.sensors) if recording.calibration else [],
        "labelled_events": len(recording.labelled_events),
        "warnings": list(recording.warnings),
    }


def _stream(stream: Stream) -> dict[str, Any]:
    stamps_s, present = np.unique(stream.stamps_s), present_joints(stream)
    counts = {"frames": len(stream.frame_stamps_s), "frames_with_a_body": len(stamps_s)}
    if not len(present):
        return counts
    up, tilt_deg = nearest_axis(up_vector(stream))
    sample = stream.positions_m[:: max(1, len(stamps_s) // 1000)]
    lengths = {
        name: median(np.linalg.norm(sample[:, a] - sample[:, b], axis=-1)) for name, (a, b) in _BONES.items()
    }
    return counts | {
        "model": stream.model and stream.model.name,
        "start_s": _rounded(stream.frame_stamps_s[0], 3),
        "duration_s": _rounded(np.ptp(stream.frame_stamps_s), 3),
        "rate_hz": _rounded(1 / median(np.diff(stamps_s)), 1),
        "bodies": len(np.unique(stream.body_ids)),
        "joints": len(present),
        "absent_joints": [name for joint, name in enumerate(joints.NAMES) if joint not in present],
        "tracked_percent": _rounded(100 * (stream.states[:, present] == joints.TRACKED).mean(), 0),
        **{name: _rounded(length, 3) for name, length in lengths.items()},
        "up_axis": up,
        "up_tilt_deg": _rounded(tilt_deg, 1),
        "up_from": "the options"
        if stream.up is not None
        else "the body"
        if stream.floor is None
        else "the floor",
    }


def _video(video: DepthVideo) -> dict[str, Any]:
    lens = video.intrinsics
    return {"size": [lens.width, lens.height], "intrinsics": [lens.fx, lens.fy, lens.cx, lens.cy]}


def _rounded(value: Any, digits: int) -> float | None:
    return round(float(value), digits) if np.isfinite(value) else None
