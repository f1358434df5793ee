"""A recorded motion, read by any reader plugin and set down in the virtual room."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any, get_type_hints

import numpy as np

from core_pkg import joints as j
from core_pkg import plugins
from core_pkg.arrays import Floats
from core_pkg.errors import InputError, PluginError
from core_pkg.pose import Pose, level
from core_pkg.recording import Recording
from sim_pkg.motion import Motion

_ANKLES = [j.ANKLE_LEFT, j.ANKLE_RIGHT]
_ANKLE_HEIGHT_M = 0.075
_TAKE_ANYTHING = ("folder", "table")  # Readers to ask last.


def recorded_motion(
    path: Path, start_m: tuple[float, float] = (0.0, 0.0), heading_deg: float = 0.0
) -> Motion:
    """The person seen longest by one sensor, upright on the floor and leaving `start_m` at time 0."""
    recording = _read(path)
    tracks = [s.rows(s.body_ids == body) for s in recording.streams for body in np.unique(s.body_ids)]
    tracks = [
        t.rows(np.isfinite(t.positions_m[:, [j.SPINE_BASE, *_ANKLES]].sum(axis=(1, 2)))) for t in tracks
    ]
    track = max(tracks, key=lambda track: len(track.stamps_s), default=None)
    if track is None or len(np.unique(track.stamps_s)) < 2:
        raise InputError(path, "holds no person with a pelvis and two ankles to follow")
    placed = Pose.from_rpy_deg([*start_m, 0], [0, 0, heading_deg]) @ _upright(track.positions_m.astype(float))
    first_s = float(track.stamps_s[0])
    events = tuple(replace(event, time_s=event.time_s - first_s) for event in recording.labelled_events)
    return Motion.from_positions(track.stamps_s - first_s, placed.apply(track.positions_m), events)


def _read(path: Path) -> Recording:
    if not path.exists():
        raise InputError(path, "no such file")
    for name in sorted(plugins.installed("readers"), key=lambda name: name in _TAKE_ANYTHING):
        try:
            reader = plugins.load("readers", name)()
        except PluginError:
            continue  # It may not be the one that is needed.
        if reader.recognises(path):
            recording: Recording = reader.read(path, _default_options(reader))
            return recording
    raise InputError(path, "no reader recognises it; `walkway plugins` lists the readers")


def _default_options(reader: Any) -> Any:
    """The options' class lives with the readers, which this package cannot import."""
    return get_type_hints(reader.read)["options"]()


def _upright(positions_m: Floats) -> Pose:
    pelvis_m = positions_m[:, j.SPINE_BASE]
    up = (pelvis_m - positions_m[:, _ANKLES].mean(axis=1)).mean(axis=0)
    travel_m = pelvis_m[np.linalg.norm(pelvis_m - pelvis_m[0], axis=1).argmax()] - pelvis_m[0]
    if np.linalg.norm(travel_m) > 1.5:  # The path is level, whereas legs trail behind the pelvis.
        up -= travel_m * (up @ travel_m) / (travel_m @ travel_m)
    else:
        travel_m = np.cross(np.nansum(positions_m[:, j.HIP_LEFT] - positions_m[:, j.HIP_RIGHT], axis=0), up)
    x, y, _ = level(up).apply(travel_m)
    turned = Pose.from_rotvec([0, 0, 0], [0, 0, -np.arctan2(y, x)]) @ level(up)
    floor_m = np.median(turned.apply(positions_m[:, _ANKLES])[..., 2].min(axis=1)) - _ANKLE_HEIGHT_M
    return Pose(turned.rotation, -np.append(turned.apply(pelvis_m[0])[:2], floor_m))
