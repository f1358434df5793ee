"""The simulator's part of a rig file: `simulation`, and the `settings` of each simulated sensor."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

import numpy as np

from core_pkg import joints, schema
from core_pkg.arrays import Bools, Floats, Ints
from core_pkg.errors import ConfigError
from core_pkg.marker_patterns import PATTERNS
from core_pkg.pose import LINK_FROM_OPTICAL, Pose
from core_pkg.rig import Rig, Sensor, Vector
from core_pkg.schema import require
from sim_pkg import walker as activities
from sim_pkg.gait import Walk
from sim_pkg.kinect import KinectModel, generator
from sim_pkg.motion import Motion
from sim_pkg.recorded import recorded_motion
from sim_pkg.shapes import Box

_ROOM = Box((5.0, 0.0, 1.5), (18.0, 7.0, 3.0))


@dataclass(frozen=True)
class Marker:
    """A printed sheet. Unrotated, it lies face up with its top toward +y."""

    id: int
    position_m: Vector
    rpy_deg: Vector = (0.0, 0.0, 0.0)

    @property
    def pose(self) -> Pose:
        return Pose.from_rpy_deg(self.position_m, self.rpy_deg)


@dataclass(frozen=True)
class Scene:
    walker: Walk = field(default_factory=Walk)  # The patient.
    activity: Literal["walk", "stand", "squat", "step_on_spot", "timed_up_and_go"] = "walk"
    motion: Path | None = None  # A recording to follow instead, from the walker's start and heading.
    others: tuple[Walk, ...] = ()  # Up to five more people.
    loop: bool = False  # Live: walk again and again on the wall clock, without waiting for a cue.
    kinect: Mapping[str, Any] = field(default_factory=dict)  # Fields of KinectModel, for all sensors.
    tripod_error_m: float = 0.0  # SD of the true poses about the planned ones.
    tripod_error_deg: float = 0.0
    room: Box = _ROOM
    furniture: tuple[Box, ...] = ()
    markers: tuple[Marker, ...] = ()  # Sheets of the rig's `markers.detector` and `size_m`.
    seed: int = 0  # Of the poses and the noise.
    marker_slip_m: float = 0.0  # Each sensor finds each marker this far from its place, along the floor,
    marker_slip_deg: float = 0.0  # and turned this far to the left or right.

    def __post_init__(self) -> None:
        require(len(self.others) < joints.MAX_PEOPLE, f"there can be up to {joints.MAX_PEOPLE} people")
        require(min(self.seed, self.tripod_error_m, self.tripod_error_deg) >= 0, "expected no negative value")

    @classmethod
    def of(cls, rig: Rig) -> Scene:
        scene = schema.build(cls, rig.simulation, "simulation")
        if scene.markers:
            name = rig.markers.detector.lower()
            require(
                name in PATTERNS,
                f"simulation.markers: cannot draw `{name}`; {schema.suggest(name, PATTERNS)}",
            )
            for marker in scene.markers:
                PATTERNS[name].white_cells(marker.id)
        return scene

    def markers_seen_by(self, sensor: str) -> list[Marker]:
        rng, seen = generator(self.seed, sensor, "markers"), []
        for marker in self.markers:
            (x, y, z), (roll, pitch, yaw) = marker.position_m, marker.rpy_deg
            way_rad = rng.uniform(0, 2 * np.pi)
            x += self.marker_slip_m * float(np.cos(way_rad))
            y += self.marker_slip_m * float(np.sin(way_rad))
            yaw += self.marker_slip_deg * float(rng.choice([-1, 1]))
            seen.append(Marker(marker.id, (x, y, z), (roll, pitch, yaw)))
        return seen

    def motions(self, rig: Rig) -> tuple[Motion, ...]:
        if self.motion is None:
            first = getattr(activities, self.activity)(self.walker)
        else:
            first = recorded_motion(rig.resolve(self.motion), self.walker.start_m, self.walker.heading_deg)
        return (first, *map(activities.walk, self.others))


@dataclass(frozen=True)
class Move:
    """A tripod that is bumped. Like the other mishaps, it is timed from the start of the first walk."""

    at_s: float = 0.0
    by_m: Vector = (0.0, 0.0, 0.0)
    yaw_deg: float = 0.0


@dataclass(frozen=True)
class SensorSettings:
    kinect: Mapping[str, Any] = field(default_factory=dict)  # Over the scene's.
    host_clock_error_s: float = 0.0  # The host's clock reads the true time plus this.
    device_drift_ppm: float = 40.0  # Live: of the device's own clock, which the driver maps to the host's.
    true_position_m: Vector | None = None  # Where it really stands, if not as planned.
    true_rpy_deg: Vector | None = None
    move: Move | None = None
    half_rate_s: tuple[float, float] | None = None  # From and to: every second frame is lost.
    unplugged_s: tuple[float, float] | None = None  # From and to: no frames come.


@dataclass(frozen=True, eq=False)
class Tripod:
    """One simulated sensor. Poses are world from optical axes."""

    name: str
    settings: SensorSettings
    model: KinectModel
    pose: Pose

    @classmethod
    def of(cls, sensor: Sensor, scene: Scene) -> Tripod:
        where = f"sensors.{sensor.name}.settings"
        settings = schema.build(SensorSettings, sensor.settings, where)
        schema.build(KinectModel, scene.kinect, "simulation.kinect")
        faults = {key.lower(): value for key, value in (*scene.kinect.items(), *settings.kinect.items())}
        model = schema.build(KinectModel, faults, f"{where}.kinect")
        return cls(sensor.name, settings, model, _true_pose(sensor, settings, scene))

    def pose_at(self, walk_time_s: float) -> Pose:
        if (move := self.settings.move) is None or walk_time_s < move.at_s:
            return self.pose
        turned = Pose.from_rpy_deg(move.by_m, (0, 0, move.yaw_deg))
        return replace(turned @ self.pose, translation_m=self.pose.translation_m + turned.translation_m)

    def delivers(self, ticks: Ints, walk_times_s: Floats) -> Bools:
        """Which of these numbered exposures reach the host."""

        def during(span_s: tuple[float, float] | None) -> Bools:
            start_s, end_s = span_s or (0.0, 0.0)
            return np.asarray((walk_times_s >= start_s) & (walk_times_s < end_s))

        dropped = during(self.settings.half_rate_s) & (ticks % 2 == 1)
        return np.asarray(~during(self.settings.unplugged_s) & ~dropped)


def _true_pose(sensor: Sensor, settings: SensorSettings, scene: Scene) -> Pose:
    if sensor.position_m is None and settings.true_position_m is None:
        raise ConfigError(f"sensors.{sensor.name}: a simulated sensor needs `position_m`")
    shift, turn = generator(scene.seed, sensor.name, "tripod").normal(size=(2, 3)).clip(-2, 2)
    position_m = settings.true_position_m or np.array(sensor.position_m) + scene.tripod_error_m * shift
    rpy_deg = settings.true_rpy_deg or np.array(sensor.rpy_deg) + scene.tripod_error_deg * turn
    return Pose.from_rpy_deg(position_m, rpy_deg) @ LINK_FROM_OPTICAL
