"""Every sensor's bodies on one time grid, in the world frame."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, floor

import numpy as np

from core_pkg import body
from core_pkg import joints as j
from core_pkg.arrays import Bools, Floats, Ints
from core_pkg.pose import Pose
from core_pkg.sides import opposed
from core_pkg.skeletons import RATE_HZ, Stream
from core_pkg.views.cameras import Cameras
from core_pkg.views.rows import Rows

MAX_FRAME_GAP_S = 0.15  # Bridges one lost frame at 15 Hz.
MAX_FRAME_PERIOD_S = 0.3  # A sensor that is always this slow is followed too.
ON_TICK = 1e-3  # Of a tick: a stamp this close to one lies on it.


@dataclass(frozen=True, eq=False)
class Sightings:
    """A row per tick, sensor and body, in that order. Tick n is at n / RATE_HZ seconds."""

    ticks: Ints
    sensors: Ints
    body_ids: Ints
    positions_m: Floats  # [row, joint, xyz]
    states: Ints  # [row, joint]

    def rows(self, keep: Bools) -> Sightings:
        return Sightings(
            self.ticks[keep],
            self.sensors[keep],
            self.body_ids[keep],
            self.positions_m[keep],
            self.states[keep],
        )

    def measured_m(self, joints: Ints) -> Floats:
        """[row, joints, xyz] without what the tracker only guessed."""
        points_m = self.positions_m.take(joints, axis=1)
        points_m[self.states.take(joints, axis=1) < j.TRACKED] = np.nan
        return points_m


def on_ticks(streams: Sequence[Stream], poses: Sequence[Pose]) -> Sightings:
    """Whole streams, each placed by its pose. Every row has a pelvis, which counts as tracked."""
    rows = Rows.of_streams(streams)
    stamps = rows.stamps_s * RATE_HZ
    ticks = range(floor(stamps.min()), ceil(stamps.max()) + 1) if len(stamps) else range(0)
    cameras = Cameras(poses, [stream.optical for stream in streams])
    sightings = resample(rows, cameras, ticks, unflip=True)
    sightings.positions_m[:, j.SPINE_BASE] = body.pelvis(sightings.positions_m)
    sightings.states[:, j.SPINE_BASE] = j.TRACKED
    has_pelvis = np.isfinite(sightings.positions_m[:, j.SPINE_BASE, 0])
    return sightings if has_pelvis.all() else sightings.rows(has_pelvis)


def resample(rows: Rows, cameras: Cameras, ticks: range, *, unflip: bool) -> Sightings:
    """Interpolate each body between consecutive frames of its sensor. A sensor without a pose is left out."""
    by_body = np.lexsort((rows.frames, rows.body_ids, rows.sensors))
    by_body = by_body[cameras.placed[rows.sensors[by_body]]]
    stamps = rows.stamps_s * RATE_HZ  # In ticks.
    at, earlier, later = _rows_around_ticks(stamps, by_body, _continued(rows, by_body), ticks)

    positions_m = cameras.to_world(rows.sensors, body.without_garbage(rows.positions_m))
    positions_m[rows.states == j.NOT_TRACKED] = np.nan
    earlier_m, later_m = positions_m.take(earlier, axis=0), positions_m.take(later, axis=0)
    earlier_states, later_states = rows.states.take(earlier, axis=0), rows.states.take(later, axis=0)
    if unflip:  # Interpolating across a flip of the labels would pull both legs to the midline.
        left = body.leftward(positions_m)
        flipped = opposed(left.take(earlier, axis=0), left.take(later, axis=0))
        later_m = body.swap_sides(later_m, flipped)
        later_states = body.swap_sides(later_states, flipped)

    interval = np.where(earlier == later, np.inf, stamps[later] - stamps[earlier])
    share = ((at - stamps[earlier]) / interval).astype(np.float32)
    between_m = later_m - earlier_m  # In place from here on, which is quicker.
    between_m *= share[:, None, None]
    between_m += earlier_m
    states = np.minimum(earlier_states, later_states)
    return Sightings(at, rows.sensors[earlier], rows.body_ids[earlier], between_m, states)


def _continued(rows: Rows, by_body: Ints) -> Bools:
    """For each row in that order, whether the next shows the same body in the next frame, soon enough."""
    this, following = by_body[:-1], by_body[1:]
    same_body = (rows.sensors[this] == rows.sensors[following]) & (
        rows.body_ids[this] == rows.body_ids[following]
    )
    next_frame = rows.frames[following] == rows.frames[this] + 1
    # A long interval is a gap after short ones, and the sensor's own rate after long ones.
    longest_s = np.minimum(np.maximum(2 * rows.since_s[this], MAX_FRAME_GAP_S), MAX_FRAME_PERIOD_S)
    continued = np.zeros(len(by_body), bool)
    continued[:-1] = same_body & next_frame & (rows.since_s[following] <= longest_s)
    return continued


def _rows_around_ticks(
    stamps: Floats, by_body: Ints, continued: Bools, ticks: range
) -> tuple[Ints, Ints, Ints]:
    """For each sighting: its tick, and the rows before and after that. On a tick, both are the same row."""
    successors = by_body[np.arange(len(by_body)) + continued]
    # Each row covers the ticks from its own stamp up to its successor's.
    first = np.maximum(np.ceil(stamps[by_body] - ON_TICK), ticks.start).astype(np.int64)
    until = stamps[successors] + np.where(continued, -ON_TICK, ON_TICK)
    counts = np.maximum(np.minimum(np.ceil(until), ticks.stop).astype(np.int64) - first, 0)

    covering = np.arange(len(by_body)).repeat(counts)
    nth_of_row = np.arange(len(covering)) - (counts.cumsum() - counts)[covering]
    at = first[covering] + nth_of_row
    by_tick = at.argsort(kind="stable")
    at, covering = at[by_tick], covering[by_tick]
    earlier = by_body[covering]
    return at, earlier, np.where(at - stamps[earlier] < ON_TICK, earlier, successors[covering])
