"""Trackers other than a Kinect v2: a Kinect v1 from the side, and a ZED. Also very slow walks on force plates."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from benchmarks.markdown import table
from benchmarks.validation import events, people
from core_pkg import body
from core_pkg.arrays import Floats
from core_pkg.recording import Event
from core_pkg.signals import norm
from core_pkg.skeletons import Track

SPEED_WITHIN = 0.1
_SAME_EVENT_S = 0.5  # A label that is further from every event lies in a trial's first or last frames.
Summaries = Mapping[str, Mapping[str, Any]]  # By recording.


def platform() -> dict[str, dict[str, float]]:
    return people.reference("parkinson")


def middle_speed_m_s(track: Track) -> float:
    """The pelvis's, over the middle half of a walk."""
    path_m = body.pelvis(track.positions_m)[:, :2]
    seen = np.flatnonzero(np.isfinite(path_m[:, 0]))
    first, last = seen[len(seen) // 4], seen[3 * len(seen) // 4]
    return float(norm(path_m[last] - path_m[first]) / (track.times_s[last] - track.times_s[first]))


def on_pace(folder: str, summaries: Summaries) -> list[bool]:
    if folder == "zed":
        right_m_s = {name: middle_speed_m_s(one.track) for name, one in people.walkers(folder).items()}
    else:
        right_m_s = {name: row["pelvis_speed_m_s"] for name, row in platform().items()}
    return [abs(one["speed_m_s"] / right_m_s[name] - 1) < SPEED_WITHIN for name, one in summaries.items()]


def length_sd_m(summaries: Summaries) -> float:
    errors_m = [one["step_length_m"] - platform()[name]["step_length_m"] for name, one in summaries.items()]
    return float(np.nanstd(errors_m, ddof=1))


def slow_errors_s(detected: Mapping[str, Sequence[Event]], kind: str = "foot_strike") -> Floats:
    errors_s = []
    for name, walk in people.recordings("slow").items():
        errors_s += events.errors_s([x for x in walk.labelled_events if x.kind == kind], list(detected[name]))
    return np.array([error_s for error_s in errors_s if abs(error_s) < _SAME_EVENT_S])


def summaries_of(walkers: people.Walkers) -> Summaries:
    return {name: one.summary for name, one in walkers.items() if one}


def count_with(code: str, walkers: people.Walkers) -> int:
    return sum(any(finding.code == code for finding in one.findings) for one in walkers.values() if one)


def _platform_sd_m() -> float:
    lengths_m = defaultdict(list)
    for name, row in platform().items():
        if np.isfinite(row["step_length_m"]):
            lengths_m[name.split("_")[0]].append(row["step_length_m"])
    return float(np.sqrt(np.mean([np.var(own, ddof=1) for own in lengths_m.values() if len(own) > 1])))


def _row(label: str, folder: str, walkers: people.Walkers) -> list[object]:
    summaries = summaries_of(walkers)
    length = f"{100 * length_sd_m(summaries):.1f}" if folder == "parkinson" else "–"
    counts = (count_with(code, walkers) for code in ("moving_origin", "too_few_steps", "smoothed"))
    return [label, f"{sum(on_pace(folder, summaries))} of {len(walkers)}", length, *counts]


def section() -> str:
    rows = [
        _row(f"Kinect v1, {label}", "parkinson", walkers) for label, walkers in people.groups("parkinson")
    ]
    rows.append(_row("ZED, **default**", "zed", people.walkers("zed")))
    rows.append(["Target", "85%; ZED 95%", 9, "under 5%", "", ""])
    header = ["Tracker and method", "Speed within 10 %", "Step length SD, cm"]
    header += ["`moving_origin`", "`too_few_steps`", "`smoothed`"]
    slow = {name: one.gait.events for name, one in people.walkers("slow").items()}
    strikes_ms, offs_ms = (1000 * slow_errors_s(slow, kind) for kind in events.KINDS)
    return f"""## Other trackers (real)

People with Parkinson's disease and controls pass one Kinect v1 side-on, from standing, with two to four steps in view. One
person walks before a fixed ZED 2i. The right speed is that of the tracked pelvis in the middle of the pass, so it tests the
steps and not the tracker's scale. Step length is set against a force platform, which is itself coarse: between one person's
passes its own SD is {100 * _platform_sd_m():.1f} cm. Both cameras were
fixed, so each `moving_origin` is a false alarm. The trackers' own filters do smooth these joints. Plots of all these people
were looked at, so no row is strictly held out; [leaving out a whole set](#what-each-term-is-worth-real) comes nearer.

{table(header, rows)}

A healthy adult walks over force plates at 0.26 and 0.36 m/s, in a lab that set no other constant. The {len(strikes_ms)} strikes
have a mean error of {np.abs(strikes_ms).mean():.0f} ms (bias {strikes_ms.mean():+.0f}; the target is 30), and the {len(offs_ms)} foot offs of
{np.abs(offs_ms).mean():.0f} ms (bias {offs_ms.mean():+.0f}). The growth of the strike's lag with the swing's time was chosen on these two walks.
"""
