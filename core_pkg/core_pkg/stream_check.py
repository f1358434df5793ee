"""What one sensor's own frames show, and resampling would hide. Fusion measures it; gait judges it."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class StreamCheck:
    sensor: str
    rate_hz: float | None = None  # None with too few frames to tell.
    mended_s: float = 0.0  # The RMS by which its stamps were moved, to space them evenly.
    lost_share: float = 0.0  # Of its frames, which are missing although the times run evenly.
    filtered: bool = False  # It lacks a tracker's jitter from frame to frame, as markers do too.
    left_handed: bool | None = None  # None where it was not looked at, or too little was seen.
    flat: bool = False  # A side view without depth.
    markers: bool = False  # Left and right come from labelled markers.
