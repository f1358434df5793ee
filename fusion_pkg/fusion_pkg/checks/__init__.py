"""What must be known of a sensor's own frames, before they are resampled. It is the same live and offline."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from core_pkg import body
from core_pkg.pose import Pose
from core_pkg.skeletons import Stream
from core_pkg.stream_check import StreamCheck
from fusion_pkg.checks import stamps
from fusion_pkg.checks.axes import is_flat, is_left_handed
from fusion_pkg.checks.dropped_frames import lost_share
from fusion_pkg.checks.filtering import is_filtered

MOST_ROWS = 9000  # Five minutes of a Kinect. It bounds the cost for a recording of hours.


def check_streams(
    streams: Sequence[Stream], poses: Mapping[str, Pose]
) -> tuple[list[Stream], tuple[StreamCheck, ...]]:
    """One program wrote them all. So if the busiest one's joints are in order, the others' are too."""
    busiest = max(streams, key=lambda stream: len(stream.stamps_s))
    _, first = checked = check_stream(busiest, poses[busiest.sensor])
    suspect = first.filtered or first.flat or first.left_handed
    pairs = [
        checked if stream is busiest else check_stream(stream, poses[stream.sensor] if suspect else None)
        for stream in streams
    ]
    return [stream for stream, _ in pairs], tuple(check for _, check in pairs)


def check_stream(stream: Stream, pose: Pose | None, most_rows: int = MOST_ROWS) -> tuple[Stream, StreamCheck]:
    """The stream fit for fusion, and what it shows. Without a pose, only its timing is checked."""
    rows = stream.body_ids.argsort(kind="stable")[:most_rows]  # One body after another.
    lost = lost_share(stream, rows)
    stream, mended_s = stamps.evened(stream, rows)
    rate_hz = stamps.rate_hz(stream.frame_stamps_s)
    check = StreamCheck(stream.sensor, rate_hz, mended_s, lost, markers=stream.sides_known)
    if pose is None:
        return stream, check

    positions_m = body.without_garbage(stream.positions_m[rows])
    if is_flat(positions_m):  # The way that such a body faces says nothing of its labels.
        stream, check = replace(stream, sides_known=True), replace(check, flat=True)
    elif not stream.optical:  # A driver's axes are always right-handed.
        check = replace(check, left_handed=is_left_handed(positions_m, pose))
    return stream, replace(check, filtered=rate_hz is not None and is_filtered(positions_m, rate_hz))
