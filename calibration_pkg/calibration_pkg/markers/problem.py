"""What the sensors should have measured of the markers and the floor, given a guess at every unknown."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from calibration_pkg.markers.graph import Layout
from calibration_pkg.markers.views import Sighting
from core_pkg.arrays import Floats
from core_pkg.pose import Pose

# What each measurement is trusted to, at best.
_CORNER_SD_PX = 0.07
_DEPTH_SD_M = 0.008
_FLOOR_SD_M = 0.004
_FLOOR_SD_RAD = np.radians(0.1)
# A marker may have slipped between one sensor's images and another's. At best, it lies this still.
_SLIP_SD_M = 0.0001
_SLIP_SD_RAD = 0.0001
# How far a sensor's depth may be offset, its colour turned against its depth, and a printer off scale.
_OFFSET_SD_M = 0.005
_REGISTRATION_SD_RAD = np.radians(0.05)
_PRINT_SD = 0.003
_ORIGIN_SD = 1e-4  # The origin marker is held in place this firmly, in metres and radians.
_X_Y_AND_YAW = [0, 1, 5]

# The kinds of miss, in the order that `Problem.misses` gives them.
CORNERS, DEPTHS, FLOOR_TILTS, FLOOR_HEIGHTS, SLIPS, TWISTS, ASSUMED = range(7)


@dataclass(frozen=True, eq=False)
class Unknowns:
    """A move is a shift in metres and then a turn in radians about the thing's own place, in world axes."""

    sensor_moves: Floats  # [sensor, 6]
    marker_moves: Floats  # [marker, 6]
    slips: Floats  # [sighting, 6]: how the marker lay for this sensor, against how it lay for the others.
    color_turns_rad: Floats  # [sensor, xyz]
    depth_offsets_m: Floats  # [sensor]: how much too far it reads.
    print_error: float  # 0.01 is a print at 101 %.


class Problem:
    """The unknowns travel as one vector, which begins with the sensors' moves. Zero is the `start`."""

    def __init__(self, start: Layout, sightings: Sequence[Sighting], floors: Mapping[str, Floats]) -> None:
        sensors, markers = list(start.sensors), list(start.markers)
        self._start = start
        self._sizes = [6 * len(sensors), 6 * len(markers), 6 * len(sightings), 3 * len(sensors), len(sensors)]
        self.size = sum(self._sizes) + 1
        self._sensor = [sensors.index(sighting.sensor) for sighting in sightings]
        self._marker = [markers.index(sighting.marker_id) for sighting in sightings]
        self._seen_m = np.array([sighting.corners_m for sighting in sightings])  # [sighting, corner, xyz]
        self._planes = np.linalg.pinv(self._seen_m).sum(axis=2, keepdims=True)  # plane . point = 1
        self._corner_sd = _CORNER_SD_PX * np.array([s.pixel_rad for s in sightings])[:, None, None]
        self._floored = [sensors.index(name) for name in floors]
        self._floors = np.reshape([*floors.values()], (-1, 4))
        self._origin = markers.index(start.origin_id)
        self._held = _X_Y_AND_YAW if floors else list(range(6))

    def unknowns(self, vector: Floats) -> Unknowns:
        sensors, markers, slips, turns_rad, offsets_m, scale = np.split(vector, np.cumsum(self._sizes))
        return Unknowns(
            sensor_moves=sensors.reshape(-1, 6),
            marker_moves=markers.reshape(-1, 6),
            slips=slips.reshape(-1, 6),
            color_turns_rad=turns_rad.reshape(-1, 3),
            depth_offsets_m=offsets_m,
            print_error=scale[0],
        )

    def layout(self, vector: Floats) -> Layout:
        guess, start = self.unknowns(vector), self._start
        sensors = map(Pose, *_moved([*start.sensors.values()], guess.sensor_moves))
        markers = map(Pose, *_moved([*start.markers.values()], guess.marker_moves))
        return Layout(
            dict(zip(start.sensors, sensors, strict=True)),
            dict(zip(start.markers, markers, strict=True)),
            start.corners_m * (1 + guess.print_error),
        )

    def misses(self, vector: Floats) -> list[Floats]:
        """A flat array for each kind of miss, in SDs."""
        guess = self.unknowns(vector)
        rotations, places_m = _moved([*self._start.sensors.values()], guess.sensor_moves)
        from_sensor_m = self._corners_in_world_m(guess) - places_m[self._sensor, None]
        optical_m = from_sensor_m @ rotations[self._sensor]  # [sighting, corner, xyz]
        color_m = optical_m + np.cross(guess.color_turns_rad[self._sensor, None], optical_m)
        in_image = _at_unit_depth(color_m) - _at_unit_depth(self._seen_m)
        behind_plane_m = optical_m[..., 2:] * (1 - 1 / (optical_m @ self._planes))
        tilts_rad = rotations[self._floored, :2] @ self._floors[:, :3, None]
        kinds = (
            in_image / self._corner_sd,
            (behind_plane_m + guess.depth_offsets_m[self._sensor, None, None]) / _DEPTH_SD_M,
            tilts_rad / _FLOOR_SD_RAD,
            (places_m[self._floored, 2] - self._floors[:, 3]) / _FLOOR_SD_M,
            guess.slips[:, :3] / _SLIP_SD_M,
            guess.slips[:, 3:] / _SLIP_SD_RAD,
            self._assumed(guess),
        )
        return [kind.ravel() for kind in kinds]

    def _corners_in_world_m(self, guess: Unknowns) -> Floats:
        """[sighting, corner, xyz]"""
        rotations, places_m = _moved([*self._start.markers.values()], guess.marker_moves)
        printed_m = (1 + guess.print_error) * self._start.corners_m
        arms_m = printed_m @ rotations[self._marker].transpose(0, 2, 1)
        slipped_m = guess.slips[:, None, :3] + np.cross(guess.slips[:, None, 3:], arms_m)
        return np.asarray(places_m[self._marker, None] + arms_m + slipped_m)

    def _assumed(self, guess: Unknowns) -> Floats:
        return np.hstack(
            [
                guess.marker_moves[self._origin, self._held] / _ORIGIN_SD,
                guess.color_turns_rad.ravel() / _REGISTRATION_SD_RAD,
                guess.depth_offsets_m / _OFFSET_SD_M,
                guess.print_error / _PRINT_SD,
            ]
        )


def _moved(poses: Sequence[Pose], moves: Floats) -> tuple[Floats, Floats]:
    """Rotations [pose, 3, 3] and places [pose, xyz]."""
    from scipy.spatial.transform import Rotation

    turns = Rotation.from_rotvec(moves[:, 3:].copy()).as_matrix()
    rotations = turns @ np.array([pose.rotation for pose in poses])
    return rotations, np.array([pose.translation_m for pose in poses]) + moves[:, :3]


def _at_unit_depth(points_m: Floats) -> Floats:
    return points_m[..., :2] / points_m[..., 2:]
