"""What must be known of a sensor's own frames, before they are resampled. It is the same live and offline."""

from __future__ import annotations

from dataclasses import replace

from core_pkg import body
from core_pkg.pose import Pose
from core_pkg.skeletons import Stream
from core_pkg.stream_check import StreamCheck
from fusion_pkg.checks import stamps
from fusion_pkg.checks.axes import is_flat, is_left_handed
from fusion_pkg.checks.dropped_frames import lost_share
from fusion_pkg.checks.filtering import is_filtered

_MOST_ROWS = 9000  # Five minutes of a Kinect. It bounds the cost for a recording of hours.


def check_stream(stream: Stream, pose: Pose, most_rows: int = _MOST_ROWS) -> tuple[Stream, StreamCheck]:
    """The stream fit for fusion, and what it shows."""
    rows = stream.body_ids.argsort(kind="stable")[:most_rows]  # One body after another.
    positions_m = body.without_garbage(stream.positions_m[rows])
    lost = lost_share(stream.frame_stamps_s, stream.stamps_s[rows], positions_m)
    stream, mended_s = stamps.evened(stream, rows, positions_m)
    rate_hz = stamps.rate_hz(stream.frame_stamps_s)
    flat = is_flat(positions_m)
    check = StreamCheck(
        stream.sensor,
        rate_hz=rate_hz,
        mended_s=mended_s,
        lost_share=lost,
        filtered=rate_hz is not None and is_filtered(positions_m, rate_hz),
        # A driver's axes are always right-handed, and a flat file has no hand.
        left_handed=False if stream.optical or flat else is_left_handed(positions_m, pose),
        flat=flat,
        markers=stream.sides_known,
    )
    # In a flat file, the way that the body faces says nothing of its labels.
    return replace(stream, sides_known=stream.sides_known or flat), check
