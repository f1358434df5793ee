"""Every sensor's bodies on one time grid, in the world frame."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core_pkg import body
from core_pkg.arrays import Floats, Ints
from core_pkg.pose import Pose
from core_pkg.signals import dot
from core_pkg.skeletons import RATE_HZ, Stream

MAX_FRAME_GAP_S = 0.15  # Bridges one lost frame at 15 Hz.
ON_TICK = 1e-3  # Of a tick: a stamp this close to one lies on it.


@dataclass(frozen=True, eq=False)
class Sightings:
    """A row per tick, sensor and body, in that order. Tick n is at n / RATE_HZ seconds."""

    ticks: Ints
    sensors: Ints
    body_ids: Ints
    positions_m: Floats
    states: Ints


def resample(
    streams: Sequence[Stream], poses: Sequence[Pose | None], ticks: range, *, unflip: bool
) -> Sightings:
    """Interpolate each body between consecutive frames of its sensor. A sensor without a pose is left out."""
    sensors, frames, stamps, body_ids, positions_m, states = _rows(streams, poses)
    follows = (np.diff(sensors) == 0) & (np.diff(body_ids) == 0) & (np.diff(frames) == 1)
    follows = np.append(follows & (np.diff(stamps) <= MAX_FRAME_GAP_S * RATE_HZ), False)[: len(stamps)]
    successors = np.arange(len(stamps)) + follows
    first = np.maximum(np.ceil(stamps - ON_TICK), ticks.start).astype(np.int64)
    stop = np.minimum(np.ceil(np.where(follows, stamps[successors] - ON_TICK, stamps + ON_TICK)), ticks.stop)
    counts = np.maximum(stop.astype(np.int64) - first, 0)
    a = np.repeat(np.arange(len(stamps)), counts)
    at = first[a] + np.arange(len(a)) - np.repeat(np.cumsum(counts) - counts, counts)
    order = np.argsort(at, kind="stable")
    a, at = a[order], at[order]
    b = np.where(at - stamps[a] < ON_TICK, a, successors[a])
    share = ((at - stamps[a]) / np.maximum(stamps[b] - stamps[a], 1e-9) * (a != b)).astype(np.float32)
    before, after, after_states = positions_m[a], positions_m[b], states[b]
    if unflip:  # Interpolating across a flip of the labels would pull both legs to the midline.
        flipped = dot(body.leftward(before), body.leftward(after)) < 0
        after, after_states = body.swap_sides(after, flipped), body.swap_sides(after_states, flipped)
    between = before + share[:, None, None] * (after - before)
    return Sightings(at, sensors[a], body_ids[a], between, np.minimum(states[a], after_states))


def _rows(streams: Sequence[Stream], poses: Sequence[Pose | None]) -> list[np.ndarray]:
    """All usable rows by sensor, body and time, with stamps counted in ticks."""
    used = [
        (i, s, pose)
        for i, (s, pose) in enumerate(zip(streams, poses, strict=True))
        if pose and len(s.stamps_s)
    ]
    used = used or [(0, Stream.of_frames("", []), Pose())]
    sensors = np.repeat([index for index, _, _ in used], [len(s.stamps_s) for _, s, _ in used])
    frames = np.concatenate([np.searchsorted(s.frame_stamps_s, s.stamps_s) for _, s, _ in used])
    stamps = np.concatenate([s.stamps_s for _, s, _ in used]) * RATE_HZ
    body_ids = np.concatenate([s.body_ids for _, s, _ in used])
    states = np.concatenate([s.states for _, s, _ in used])
    positions_m = body.without_garbage(np.concatenate([s.positions_m for _, s, _ in used]))
    positions_m[states == 0] = np.nan
    start = 0
    for _, stream, pose in used:
        rows = slice(start, start := start + len(stream.stamps_s))
        positions_m[rows] = pose.apply(positions_m[rows])
    order = np.lexsort((frames, body_ids, sensors))
    return [
        rows[order] for rows in (sensors, frames, stamps, body_ids, positions_m.astype(np.float32), states)
    ]
