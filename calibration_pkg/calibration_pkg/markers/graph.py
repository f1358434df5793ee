"""The graph of which sensor sees which marker, and poses chained along its shortest paths."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calibration_pkg.markers.views import Sighting, View
from core_pkg.arrays import Floats
from core_pkg.errors import CalibrationError
from core_pkg.pose import Pose, fit_rigid


@dataclass(frozen=True, eq=False)
class Layout:
    """Poses in the world."""

    sensors: dict[str, Pose]
    markers: dict[int, Pose]  # The origin marker comes first.
    corners_m: Floats  # Of a marker, in its own frame.

    @property
    def origin_id(self) -> int:
        return next(iter(self.markers))

    def moved(self, by: Pose) -> Layout:
        sensors = {name: by @ pose for name, pose in self.sensors.items()}
        return Layout(sensors, {i: by @ pose for i, pose in self.markers.items()}, self.corners_m)

    def miss_m(self, sightings: Sequence[Sighting], pose: Pose | None = None) -> float:
        """The RMS distance from the corners that a sensor measured to the markers' own."""
        gaps_m = [
            (pose or self.sensors[s.sensor]).apply(s.corners_m)
            - self.markers[s.marker_id].apply(self.corners_m)
            for s in sightings
        ]
        return float(np.sqrt(3 * np.mean(np.square(gaps_m))))


def chain(views: Sequence[View], corners_m: Floats, origin_id: int, origin: Pose) -> Layout:
    """Steps four and five: Procrustes fits, joined breadth first. Of equal paths, nearer sightings win."""
    sightings = sorted((s for view in views for s in view.sightings), key=lambda s: s.corners_m[:, 2].mean())
    edges = [(s.sensor, s.marker_id, fit_rigid(corners_m, s.corners_m)) for s in sightings]
    layout = Layout({}, {origin_id: origin}, corners_m)
    for _ in views:
        for sensor, marker_id, seen in edges:
            if marker_id in layout.markers:
                layout.sensors.setdefault(sensor, layout.markers[marker_id] @ seen.inverse())
        for sensor, marker_id, seen in edges:
            if sensor in layout.sensors:
                layout.markers.setdefault(marker_id, layout.sensors[sensor] @ seen)
    if cut_off := [view for view in views if view.sensor not in layout.sensors]:
        raise CalibrationError(_explain(cut_off, origin_id, seen=bool(layout.sensors)))
    return layout


def _explain(cut_off: Sequence[View], origin_id: int, seen: bool) -> str:
    groups = defaultdict(list)
    for view in cut_off:
        groups[", ".join(map(str, sorted(s.marker_id for s in view.sightings)))].append(view.sensor)
    names = [
        f"{', '.join(group)} ({f'seeing {ids}' if ids else 'seeing no marker'})"
        for ids, group in groups.items()
    ]
    advice = "Lay a marker where a connected sensor sees it too" if seen else "No sensor sees that marker"
    notes = [note for view in cut_off for note in view.notes]
    return ". ".join([f"cut off from marker {origin_id}: {'; '.join(names)}", advice, *notes])
