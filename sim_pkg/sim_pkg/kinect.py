"""A virtual Kinect v2's body tracker, with the real one's faults."""

from __future__ import annotations

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from core_pkg import joints as j
from core_pkg.arrays import Bools, Floats, Ints
from core_pkg.camera import KINECT_V2_DEPTH
from core_pkg.pose import Pose
from core_pkg.schema import require
from core_pkg.sensor_model import KINECT_V2, NOISE_DEPTH_M
from core_pkg.skeletons import Stream
from sim_pkg.motion import Motion
from sim_pkg.shapes import Box, body_scale, hidden

__all__ = ["Box", "KinectModel", "observe"]

BLOCK = 256
_TABLE = 4096  # Frame jitter and episodes repeat after this many, so any moment can be looked up.
_INTERFERENCE_S, _FLIP_S = 1.5, 0.1


def _per_joint(other: float, **parts: float) -> Floats:
    return np.array([next((v for part, v in parts.items() if part in name), other) for name in j.NAMES])


# Against the trunk's. Feet and fingers are the noisiest in real recordings, and thin limbs the least biased.
_NOISE = _per_joint(1, Knee=1.5, Ankle=1.6, Foot=2.6, Elbow=1.3, Wrist=1.5, Tip=2.5, Thumb=3.5, Hand=1.7)
_BIAS = _per_joint(0.3, Spine=1, Hip=0.9, Head=0.8, Neck=0.6, Shoulder=0.6, Knee=0.6, Ankle=0.5, Elbow=0.4)


@dataclass(frozen=True)
class KinectModel:
    """Zero or False switches a fault off. Noise is the SD per axis, of a trunk joint at 3 m."""

    range_m: tuple[float, float] = KINECT_V2.range_m
    field_of_view: bool = True  # Joints outside the depth image are inferred.
    rate_hz: float = KINECT_V2.rate_hz  # Each sensor has its own phase.
    frame_jitter_s: float = 0.0005  # Intervals differ from the mean by up to twice this.
    acquisition_s: float = 0.3  # From coming into view until being tracked, under a new body id each time.
    latency_s: float = 0.06  # From exposure to arrival; live only.
    noise_m: float = KINECT_V2.noise_m  # It grows with range, and towards the feet and hands.
    noise_lasts_s: float = 0.3  # How long that noise persists.
    jitter_m: float = 0.002  # New in every frame.
    surface_bias_m: float = 0.03  # Of the trunk, towards the sensor; half of it at the ankles.
    occlusion: bool = True  # By the own body, other people and furniture.
    inferred_noise_m: float = 0.035  # Of a joint that is hidden.
    mirror_from_behind: bool = True  # Left and right are swapped for someone seen from behind.
    flips_per_min: float = 0.0  # Brief swaps of left and right, from any side.
    interference_m: float = 0.015  # A bias in range, in episodes of 1.5 s.
    interference_per_min: float = 2.0
    floor_plane: bool = True  # Whether the floor is reported, with the two errors below.
    floor_error_deg: float = 0.2
    floor_error_m: float = 0.005
    clock_offset_s: float = 0.0  # A stamp is the true time plus this, plus the drift since time 0.
    clock_drift_ppm: float = 0.0  # Live, the driver removes both the offset and the drift.
    image_noise: float = 1.0  # Times the real sensor's, in colour and in depth (Fankhauser et al. 2015).
    depth_error_m: float = 0.003  # SD of each sensor's depth offset, and the height of its wave over range.
    color_error_deg: float = 0.03  # SD per axis of what registering colour to depth leaves.
    color_scale: int = 2  # Colour pixels per depth pixel, each way.

    def __post_init__(self) -> None:
        for name in (f.name for f in fields(self) if not f.name.startswith(("clock", "range"))):
            require(getattr(self, name) >= 0, f"{name} cannot be negative")
        require(0 <= self.range_m[0] < self.range_m[1], "range_m is the nearest, then the farthest depth")
        require(1 <= self.color_scale <= 4, "color_scale must be between 1 and 4")
        require(1 <= self.rate_hz <= 240, "rate_hz must be between 1 and 240")
        require(self.frame_jitter_s * self.rate_hz < 0.4, "frame_jitter_s is too large for this rate")

    @classmethod
    def ideal(cls, **faults: Any) -> KinectModel:
        """A sensor that sees everything, exactly, but for the faults given."""
        kept = ("range_m", "rate_hz", "noise_lasts_s", "floor_plane", "color_scale")
        off: dict[str, Any] = {
            f.name: False if f.type == "bool" else 0.0 for f in fields(cls) if f.name not in kept
        }
        return cls(**{"range_m": (0.0, np.inf), **off, **faults})

    def stamps(self, times_s: Floats) -> Floats:
        return times_s * (1 + 1e-6 * self.clock_drift_ppm) + self.clock_offset_s


def observe(
    motions: Motion | Sequence[Motion],
    pose: Pose,
    model: KinectModel | None = None,
    *,
    sensor: str = "kinect1",
    seed: int = 0,
    furniture: Sequence[Box] = (),
    span_s: tuple[float, float] | None = None,
) -> Stream:
    """What a sensor at `pose` (world from optical axes) reports, by default while any motion lasts."""
    people = [motions] if isinstance(motions, Motion) else list(motions)
    require(people or span_s, "an empty room needs `span_s`")
    tracker = Tracker(model or KinectModel(), sensor, seed, furniture)
    times_s = tracker.frame_times(*span_s or (min(m.start_s for m in people), max(m.end_s for m in people)))
    blocks = np.split(times_s, range(BLOCK, len(times_s), BLOCK))
    return join([tracker.track(block, positions(people, block), pose) for block in blocks])


def positions(people: Sequence[Motion], times_s: Floats) -> Floats:
    """[person, time, joint, xyz]"""
    return np.reshape(
        [person.positions(times_s) for person in people], (len(people), len(times_s), j.COUNT, 3)
    )


def join(parts: Sequence[Stream]) -> Stream:
    names = ("stamps_s", "body_ids", "positions_m", "states", "frame_stamps_s")
    arrays: dict[str, Any] = {name: np.concatenate([getattr(part, name) for part in parts]) for name in names}
    return replace(parts[0], **arrays)


def generator(seed: int, *names: str) -> np.random.Generator:
    """Random numbers of its own for each sensor and purpose, the same in every process."""
    return np.random.default_rng([seed, *(zlib.crc32(name.encode()) for name in names)])


class Tracker:
    """Takes successive blocks of frames, and carries ids and lasting noise from one to the next."""

    def __init__(self, model: KinectModel, sensor: str, seed: int, furniture: Sequence[Box] = ()) -> None:
        self.model, self._sensor, self._furniture = model, sensor, furniture
        self._rng = rng = generator(seed, sensor)
        self._frame_offsets_s = rng.uniform(0, 1 / model.rate_hz) + model.frame_jitter_s * rng.uniform(
            -1, 1, _TABLE
        )
        interfering = rng.random(_TABLE) < model.interference_per_min * _INTERFERENCE_S / 60
        self._interference_m = interfering * rng.normal(0, model.interference_m, _TABLE)
        self._flips = rng.random(_TABLE) < model.flips_per_min * _FLIP_S / 60
        self._floor_error = Pose.from_rotvec(
            [0, 0, rng.normal(0, model.floor_error_m)], rng.normal(0, np.radians(model.floor_error_deg), 3)
        )
        self._noise = rng.normal(size=(j.MAX_PEOPLE, j.COUNT * 3))
        self._unseen_s = np.full(j.MAX_PEOPLE, -np.inf)  # Whoever is in view at first is tracked already.
        self._tracked, self._ids = np.zeros(j.MAX_PEOPLE, bool), np.zeros(j.MAX_PEOPLE, np.int64)
        self._last_id = int(rng.integers(1, 900)) * 1000

    def frame_times(self, start_s: float, end_s: float) -> Floats:
        """The true times of the exposures from `start_s` up to `end_s`."""
        ticks = np.arange(int(start_s * self.model.rate_hz) - 3, int(end_s * self.model.rate_hz) + 2)
        times_s = ticks / self.model.rate_hz + self._frame_offsets_s[ticks % _TABLE]
        return np.asarray(times_s[(times_s >= start_s) & (times_s < end_s)])

    def lose_everyone(self, time_s: float) -> None:
        self._unseen_s[:], self._tracked[:] = time_s, False

    def interference_m(self, times_s: Floats) -> Floats:
        return np.asarray(self._interference_m[(times_s // _INTERFERENCE_S).astype(np.int64) % _TABLE])

    def track(self, times_s: Floats, people_m: Floats, pose: Pose) -> Stream:
        """From world positions [person, time, joint, xyz]."""
        require(len(people_m) <= j.MAX_PEOPLE, f"a Kinect tracks up to {j.MAX_PEOPLE} people")
        optical_m = pose.inverse().apply(people_m)
        ids = np.zeros(people_m.shape[:2], np.int64)
        seen_m, states = np.zeros(people_m.shape, np.float32), np.zeros(people_m.shape[:3], np.uint8)
        for person in range(len(people_m) if len(times_s) else 0):
            clear, found = self._visibility(optical_m, person, pose)
            ids[person] = self._identify(person, times_s, found)
            if (rows := ids[person] > 0).any():
                report = self._measure(person, times_s[rows], optical_m[person, rows], clear[rows])
                seen_m[person, rows], states[person, rows] = report
        frame, body = np.nonzero(ids.T)
        stamps_s, at = self.model.stamps(times_s), (body, frame)
        rows = stamps_s[frame], ids[at], seen_m[at], states[at]
        return Stream(self._sensor, *rows, stamps_s, self._floor(pose), optical=True, model=KINECT_V2)

    def _floor(self, pose: Pose) -> Floats | None:
        height_m = pose.translation_m[2] + self._floor_error.translation_m[2]
        return (
            np.append(self._floor_error.rotation[2] @ pose.rotation, height_m)
            if self.model.floor_plane
            else None
        )

    def _visibility(self, people_m: Floats, person: int, pose: Pose) -> tuple[Bools, Bools]:
        """The joints in plain view, and the frames that show enough of the trunk to find the person."""
        model, camera = self.model, KINECT_V2_DEPTH
        x, y, z = np.moveaxis(people_m[person], -1, 0)
        clear = np.isfinite(z)
        if model.field_of_view:
            clear = (np.abs(x) * camera.fx < z * camera.width / 2) & (
                np.abs(y) * camera.fy < z * camera.height / 2
            )
        trunk = [j.SPINE_BASE, j.SPINE_MID, j.SPINE_SHOULDER, j.HIP_LEFT, j.HIP_RIGHT]
        depth_m = np.fmax.reduce(z[:, trunk[:2]], axis=1)
        found = clear[:, trunk].sum(axis=1) >= 2
        if model.field_of_view or np.isfinite(model.range_m[1]):
            found &= (depth_m >= model.range_m[0]) & (depth_m <= model.range_m[1])
        if model.occlusion and found.any():
            clear[found] &= ~hidden(people_m[:, found], person, pose, self._furniture)
        return clear, found & clear[:, trunk].any(axis=1)

    def _identify(self, person: int, times_s: Floats, found: Bools) -> Ints:
        """The body id in each frame, or 0. It is a new one after every loss."""
        unseen_s = np.maximum.accumulate(np.where(found, self._unseen_s[person], times_s))
        tracked = found & (times_s - unseen_s >= self.model.acquisition_s)
        acquired = np.cumsum(tracked & ~np.r_[self._tracked[person], tracked[:-1]])
        ids = np.where(acquired > 0, self._last_id + acquired, self._ids[person])
        self._unseen_s[person], self._tracked[person], self._ids[person] = unseen_s[-1], tracked[-1], ids[-1]
        self._last_id += int(acquired[-1])
        return np.asarray(ids * tracked)

    def _measure(self, person: int, times_s: Floats, true_m: Floats, clear: Bools) -> tuple[Floats, Ints]:
        model = self.model
        range_m = np.linalg.norm(true_m, axis=-1) + 1e-9
        nearer_m = (
            model.surface_bias_m * body_scale(true_m)[:, None] * _BIAS - self.interference_m(times_s)[:, None]
        )
        scale = _NOISE * (0.6 + 0.4 * (np.minimum(range_m, 6) / NOISE_DEPTH_M) ** 2)
        lasting_m = model.noise_m * scale + model.inferred_noise_m * ~clear
        seen_m = true_m * (1 - nearer_m / range_m)[..., None]
        seen_m += lasting_m[..., None] * self._lasting_noise(person, len(times_s))
        seen_m += (
            model.jitter_m * (scale * np.where(clear, 1, 3))[..., None] * self._rng.normal(size=true_m.shape)
        )
        states = np.where(clear, j.TRACKED, j.INFERRED) * np.isfinite(range_m)
        swapped = self._flips[(times_s // _FLIP_S).astype(np.int64) % _TABLE]
        swapped ^= model.mirror_from_behind & _faces_away(true_m)
        seen_m[swapped], states[swapped] = seen_m[swapped][:, j.SWAPPED], states[swapped][:, j.SWAPPED]
        return seen_m, states

    def _lasting_noise(self, person: int, frames: int) -> Floats:
        """A first-order autoregression of unit variance, summed by doubling instead of frame by frame."""
        kept = np.exp(-1 / (self.model.rate_hz * max(self.model.noise_lasts_s, 1e-3)))
        fresh = np.sqrt(1 - kept**2) * self._rng.normal(size=(frames, j.COUNT * 3))
        noise = np.vstack([self._noise[person], fresh])
        for lag in 2 ** np.arange(frames.bit_length()):
            noise[lag:] += kept**lag * noise[:-lag]
        self._noise[person] = noise[-1]
        return noise[1:].reshape(frames, j.COUNT, 3)


def _faces_away(optical_m: Floats) -> Bools:
    """Whether the left hip appears on the left of the image."""
    left, right = optical_m[:, j.HIP_LEFT], optical_m[:, j.HIP_RIGHT]
    return np.asarray(left[:, 0] * right[:, 2] < right[:, 0] * left[:, 2])
