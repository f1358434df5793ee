"""The findings about odd recordings: on the odd files, on other walks made odd, and on ordinary walks."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial

import numpy as np

from benchmarks import DATA
from benchmarks.markdown import table
from benchmarks.validation import oddities, six_kinect
from core_pkg import body
from core_pkg.findings import Kind
from core_pkg.recording import Recording
from core_pkg.skeletons import RATE_HZ, Stream
from formats_pkg.reading import read_recording
from gait_pkg.conditions import codes
from walkway_pkg.pipeline import analyze
from walkway_pkg.settings import Settings

_OF_A_BELT = {codes.MOVING_GROUND, codes.BELT_FROM_TRACKER}  # A treadmill is no oddity.
CODES = {kind.code for kind in vars(codes).values() if isinstance(kind, Kind) and kind not in _OF_A_BELT}
SETS = (
    *("six-kinect", "six-kinect-hard", "one-kinect", "two-kinect", "parkinson", "zed"),
    *("video", "tug", "mocap", "layouts"),
)
SOURCES = {"six-kinect": 8, "one-kinect": 7, "video": 6, "mocap": 3}  # Every so many walks are made odd.
ODDITIES: list[tuple[str, str, Callable[[Stream], Stream]]] = [
    ("Hip-centred", "moving_origin", oddities.hip_centred),
    ("Hip-centred but for height", "moving_origin", partial(oddities.hip_centred_in_plan, tilt_deg=12)),
    ("Camera follows at 0.15 m/s", "moving_origin", partial(oddities.moving_sensor, along_m_s=0.15)),
    ("Camera follows at 0.25 m/s", "moving_origin", partial(oddities.moving_sensor, along_m_s=0.25)),
    ("Camera approaches at 0.25 m/s", "moving_origin", partial(oddities.moving_sensor, along_m_s=-0.25)),
    ("Camera approaches at 0.4 m/s", "moving_origin", partial(oddities.moving_sensor, along_m_s=-0.4)),
    (
        "Camera drifts sideways at 0.15 m/s",
        "moving_origin",
        partial(oddities.moving_sensor, along_m_s=0, across_m_s=0.15),
    ),
    ("Camera pans at 3°/s", "moving_origin", partial(oddities.panning_sensor, deg_s=3)),
    ("Smoothing of 0.6", "smoothed", partial(oddities.smoothed, kept=0.6)),
    ("Smoothing of 0.8", "smoothed", partial(oddities.smoothed, kept=0.8)),
    ("6 Hz", "low_rate", partial(oddities.slowed, every=5)),
    ("Bursts of 3 frames", "uneven_stamps", partial(oddities.in_bursts, frames=3)),
    ("Stamps up to 60 ms late", "uneven_stamps", partial(oddities.jittered, most_s=0.06)),
    ("8 % of frames lost, no times", "dropped_frames", partial(oddities.losing_frames, share=0.08)),
    ("Left-handed", "sides_swapped", oddities.mirrored),
    ("Reversed", "backwards", oddities.backwards),
    ("Stop of 1.5 s", "pause", partial(oddities.frozen, duration_s=1.5)),
    ("Trembling freeze of 3 s", "pause", partial(oddities.frozen, duration_s=3, tremble_m=0.02)),
    ("Descent at 25°", "stairs", partial(oddities.on_stairs, slope_deg=-25)),
]


def codes_of(recording: Recording) -> set[str]:
    result = analyze(recording, Settings(repair=False))
    findings = [*result.findings, *(finding for person in result.people for finding in person.findings)]
    return {finding.code for finding in findings} & CODES


@cache
def recordings(name: str) -> dict[str, Recording]:
    if name == "six-kinect":
        walks = six_kinect.walks().items()
        return {
            key: replace(walk, calibration=six_kinect.calibration(key.split("_")[0])) for key, walk in walks
        }
    paths = (DATA / name).glob("*/*.c3d" if name == "mocap" else "*")
    return {path.stem: read_recording(path) for path in sorted(paths) if path.suffix != ".LICENSE"}


def ordinary_walks(name: str) -> Iterator[Stream]:
    """Straight walks of 2 m or more, as one levelled body at about 30 Hz, with a single sensor's own noise."""
    for recording in list(recordings(name).values())[:: SOURCES[name]]:
        stream = recording.streams[0]
        if len(recording.streams) > 1:
            track = analyze(recording, Settings(repair=False)).people[0].track
            stream = Stream.of_one_body("fused", track.times_s, track.positions_m)
        else:
            levelled_m = body.stand_upright(stream).apply(body.without_garbage(stream.positions_m))
            every = round(1 / RATE_HZ / np.median(np.diff(stream.stamps_s)))
            stream = oddities.slowed(replace(stream, positions_m=levelled_m), every)
        path_m = body.pelvis(stream.positions_m)
        path_m = path_m[np.isfinite(path_m[:, 0])]
        if np.linalg.norm(path_m[-1] - path_m[0]) > 2:
            yield stream


def detection_rows() -> list[list[str]]:
    walks = {name: list(ordinary_walks(name)) for name in SOURCES}
    rows = []
    for label, code, make_odd in ODDITIES:
        found = [
            sum(code in codes_of(Recording(label, (make_odd(walk),))) for walk in walks[name])
            for name in SOURCES
        ]
        rows.append([label, *map(str, found)])
    return [["Walks", *(str(len(walks[name])) for name in SOURCES)], *rows]


def alarm_rows() -> list[list[str]]:
    rows = []
    for name in SETS:
        counts = Counter(code for recording in recordings(name).values() for code in codes_of(recording))
        raised = ", ".join(f"{count} `{code}`" for code, count in sorted(counts.items()))
        rows.append([name, str(len(recordings(name))), raised or "none"])
    return rows


def odd_rows() -> list[list[str]]:
    rows = []
    exports = [DATA / "exports" / f"{name}.trc" for name in ("left_handed", "stairs", "running")]
    for path in [*sorted((DATA / "odd").iterdir()), *exports]:
        result = analyze(path)
        summary = result.people[0].summary
        figures = [(summary["speed_m_s"], ".2f"), (summary["double_support_percent"], ".0f")]
        named = ", ".join(sorted(f"`{found.code}`" for found in result.findings if found.code in CODES))
        cells = [format(value, form) if np.isfinite(value) else "–" for value, form in figures]
        rows.append([path.stem, *cells, named or "none", str(result.verdict)])
    return rows


def section() -> str:
    return f"""## Odd recordings (real)

The first eleven files are one walk, so the figures of `clean` are right for all of them. The last three come from other labs.

{table(["File", "Speed, m/s", "Double support, %", "Named", "Verdict"], odd_rows())}

Other real walks were made odd at other strengths. The table counts those that got the right finding. A video tracker
makes standing feet creep forwards, which mostly hides a camera that moves along the walk. A moving camera is named and not
corrected, so the speed of `moving_sensor` is too low by the camera's. Running was tried on one file only.

{table(["Change", *SOURCES], detection_rows())}

These findings were raised on the recordings as they are. The limits were chosen with all these sets in view, so none is
held out. The people of `two-kinect` do stop between their moves; whether one also backs away is not known. The findings
in `layouts` are of exercises on the spot. The trackers of `parkinson` and `zed` do smooth their joints.

{table(["Set", "Recordings", "Findings"], alarm_rows())}
"""
