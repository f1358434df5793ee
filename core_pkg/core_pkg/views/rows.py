"""What all sensors saw, as one table. It is made from whole streams offline, and from single frames live."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core_pkg.arrays import Floats, Ints
from core_pkg.skeletons import Frame, Stream

_NOBODY = Frame(0.0)


@dataclass(frozen=True, eq=False)
class Rows:
    """A row per sensor, frame and body, in that order, in each sensor's own axes."""

    sensors: Ints
    frames: Ints  # Consecutive frames of a sensor have consecutive numbers.
    stamps_s: Floats
    since_s: Floats  # Since the sensor's frame before; infinite if there was none.
    body_ids: Ints
    positions_m: Floats  # [row, joint, xyz]
    states: Ints  # [row, joint]

    @classmethod
    def of_streams(cls, streams: Sequence[Stream]) -> Rows:
        frames = [stream.frame_stamps_s.searchsorted(stream.stamps_s) for stream in streams]
        before_s = [
            np.concatenate([[-np.inf], stream.frame_stamps_s])[numbers]
            for stream, numbers in zip(streams, frames, strict=True)
        ]
        stamps_s = np.concatenate([stream.stamps_s for stream in streams])
        return cls(
            sensors=np.repeat(np.arange(len(streams)), [len(numbers) for numbers in frames]),
            frames=np.concatenate(frames),
            stamps_s=stamps_s,
            since_s=stamps_s - np.concatenate(before_s),
            body_ids=np.concatenate([stream.body_ids for stream in streams]),
            positions_m=np.concatenate([stream.positions_m for stream in streams]),
            states=np.concatenate([stream.states for stream in streams]),
        )

    @classmethod
    def of_frames(cls, frames_by_sensor: Sequence[Sequence[Frame]], before_s: Sequence[float]) -> Rows:
        """`before_s` has, for each sensor, the stamp of the frame before these."""
        occupied = [_NOBODY]
        labels: list[tuple[int, int, float, float]] = []
        for sensor, (frames, last_s) in enumerate(zip(frames_by_sensor, before_s, strict=True)):
            for number, frame in enumerate(frames):
                if bodies := len(frame.body_ids):
                    occupied.append(frame)
                    labels += [(sensor, number, frame.stamp_s, frame.stamp_s - last_s)] * bodies
                last_s = frame.stamp_s
        sensors, numbers, stamps_s, since_s = np.array(labels).reshape(-1, 4).T
        return cls(
            sensors=sensors.astype(np.int64),
            frames=numbers.astype(np.int64),
            stamps_s=stamps_s,
            since_s=since_s,
            body_ids=np.concatenate([frame.body_ids for frame in occupied]),
            positions_m=np.concatenate([frame.positions_m for frame in occupied], dtype=np.float32),
            states=np.concatenate([frame.states for frame in occupied]),
        )
