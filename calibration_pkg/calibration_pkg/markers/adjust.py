"""All sightings and floors in one least-squares fit, so that no single path decides a pose."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from calibration_pkg.markers.fitting import Fit
from calibration_pkg.markers.graph import Layout
from calibration_pkg.markers.problem import Problem
from calibration_pkg.markers.views import Sighting, View
from core_pkg.arrays import Floats
from core_pkg.pose import Pose, level

MAX_RESIDUAL_M = 0.04
_RESIDUAL_PER_M = 0.012  # A far marker's depth is less exact, so it is allowed more.
_OTHER_FLOOR_M, _OTHER_FLOOR_RAD = 0.15, np.radians(5)
_MAX_STEPS = 12
_SETTLED = 0.002  # In metres and radians. The step after one this small would be a hundredth of it.


@dataclass(frozen=True, eq=False)
class Adjustment:
    layout: Layout
    sds: dict[str, tuple[float, float]]  # Of position in metres, and of rotation in radians.
    depth_offsets_m: dict[str, float]  # How much too far each sensor reads.
    slip_m: float = 0.0  # How far the markers lay from their mean places for each sensor, as an RMS.

    @classmethod
    def of(cls, fit: Fit) -> Adjustment:
        layout, unknowns = fit.layout, fit.unknowns
        offsets_m = dict(zip(layout.sensors, unknowns.depth_offsets_m.tolist(), strict=True))
        shifts_m, turns_rad = np.linalg.norm(unknowns.slips.reshape(-1, 2, 3), axis=2).T
        radius_m = np.linalg.norm(layout.corners_m, axis=1).max()
        slips_m = np.hypot(shifts_m, radius_m * turns_rad)
        return cls(layout, fit.sensor_sds(), offsets_m, float(np.sqrt(np.mean(slips_m**2))))


def agreed_floors(layout: Layout, views: Sequence[View]) -> dict[str, Floats]:
    """The floors, in their sensors' axes, that are the one most sensors see. Another may be a table."""
    floors = {view.sensor: view.floor for view in views if view.floor is not None}

    def same(first: str, second: str) -> bool:
        pose = layout.sensors[first].inverse() @ layout.sensors[second]
        reach_m = np.linalg.norm(pose.translation_m)
        gap_m = floors[first] @ np.append(pose.translation_m, 1) - floors[second][3]
        parallel = floors[first][:3] @ pose.rotation @ floors[second][:3] > np.cos(_OTHER_FLOOR_RAD)
        return bool(parallel and abs(gap_m) < _OTHER_FLOOR_M + 0.02 * reach_m)

    groups = [[other for other in floors if same(name, other)] for name in floors]
    best = max(groups, key=lambda group: (len(group), floors[group[0]][3]), default=[])
    return {name: floors[name] for name in best}


def levelled(layout: Layout, floors: Mapping[str, Floats]) -> Layout:
    """Turn the world about the origin marker until the floor is level, and lift it until that is at z = 0."""
    up = np.sum([layout.sensors[name].rotation @ floor[:3] for name, floor in floors.items()], axis=0)
    turn, pivot_m = level(up), layout.markers[layout.origin_id].translation_m
    shift_m = pivot_m - turn.apply(pivot_m)
    shift_m[2] = np.median(
        [f[3] - turn.apply(layout.sensors[name].translation_m)[2] for name, f in floors.items()]
    )
    return layout.moved(Pose(turn.rotation, shift_m))


def adjust(layout: Layout, views: Sequence[View], floors: Mapping[str, Floats]) -> Adjustment:
    """The origin marker keeps its place and heading. Height and tilt come from the floor, if it is seen."""
    fit = start_fit(layout, views, floors)
    for _ in range(_MAX_STEPS):
        if fit.improve() < _SETTLED:
            break
    return Adjustment.of(fit)


def start_fit(layout: Layout, views: Sequence[View], floors: Mapping[str, Floats]) -> Fit:
    sightings = [s for view in views for s in view.sightings if s.marker_id in layout.markers]
    return Fit(Problem(layout, sightings, floors))


def contradictions(layout: Layout, views: Sequence[View]) -> list[Sighting]:
    """The sightings that lie too far from where the layout has their marker, the worst first."""
    sightings = [s for view in views for s in view.sightings if s.marker_id in layout.markers]
    far = []
    for sighting in sightings:
        allowed_m = max(MAX_RESIDUAL_M, _RESIDUAL_PER_M * sighting.corners_m[:, 2].mean())
        if not layout.miss_m([sighting]) <= allowed_m:
            far.append(sighting)
    return sorted(far, key=lambda sighting: -layout.miss_m([sighting]))
