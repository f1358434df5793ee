"""The plots against time in a trial's technical detail."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
from markupsafe import Markup

from core_pkg.arrays import Floats
from core_pkg.skeletons import Track
from gait_pkg.results import STRIKE
from report_pkg.markup import NOTHING, section, shortened, tag
from report_pkg.playback.traces import Series, ankles_ahead, body_height, tilts
from report_pkg.sections.axes import Axis, curve, plot, stretch, time_ticks
from report_pkg.sections.figures import Content

WINDOW_S = 20.0
_FEWEST_FRAMES = 15
_MOST_SENSORS = 24
_FINEST_GAP = 1 / 600  # Of the trial's length. Shorter gaps in a sensor's coverage cannot be seen.


def against_time(track: Track, person: Content, start_s: float) -> list[Markup]:
    """`track` is at most WINDOW_S long."""
    if len(track.times_s) < _FEWEST_FRAMES:
        return []
    times_s = track.times_s - start_s
    shading = f"Time in s, at most {WINDOW_S:.0f} s of it. Used steps lie in the shaded stretches."
    charts = []
    if ankles := ankles_ahead(track):
        note = f"● foot strike, ○ foot off. A break is a gap in tracking. {shading}"
        charts.append(_chart(ankles, times_s, person, person["events"], note))
    elif height := body_height(track):
        charts.append(
            _chart(height, times_s, person, [], f"A step runs from one peak to the next. {shading}")
        )
    if person["posture"] and (leaning := tilts(track)):
        charts.append(_chart(leaning, times_s, person, [], "Positive is to the walker's left. Time in s."))
    return charts


def _chart(series: Series, times_s: Floats, person: Content, events: Sequence[Content], note: str) -> Markup:
    x = Axis(float(times_s[0]), float(times_s[-1]))
    y = Axis.around(np.concatenate(list(series.lines.values())).tolist(), least_span=4).upwards()
    shapes = [
        tag("rect", x=x.at(one["start_s"]), width=_width(x, one), height=100, kind="pass")
        for one in person["passes"]
        if one["end_s"] > x.first and one["start_s"] < x.last
    ]
    shapes += [curve(x.percent(times_s), y.percent(values), name) for name, values in series.lines.items()]
    dots = []
    for event in events:
        if event["side"] not in series.lines:
            continue
        height = np.interp(event["time_s"], times_s, series.lines[event["side"]], np.nan, np.nan)
        if np.isfinite(height):
            kind = f"event {event['side']} {'strike' if event['kind'] == STRIKE else 'off'}"
            dots.append(tag("circle", cx=x.at(event["time_s"]), cy=y.at(height), r=3.5, kind=kind))
    keys = tag("p", *(tag("span", name, kind=f"key {name}") for name in series.lines), kind="legend")
    title = f"{series.label}, {series.unit}"
    return section(title, keys if len(series.lines) > 1 else None, plot(title, x, y, shapes, dots), note=note)


def _width(x: Axis, one_pass: Content) -> float:
    shown_s = min(one_pass["end_s"], x.last) - max(one_pass["start_s"], x.first)
    return float(100 * shown_s / (x.last - x.first))


def coverage(coverage_s: Mapping[str, Sequence[Sequence[float]]]) -> Markup:
    spans = {name: np.reshape(seen_s, (-1, 2)) for name, seen_s in list(coverage_s.items())[:_MOST_SENSORS]}
    end_s = max((float(seen_s.max()) for seen_s in spans.values() if len(seen_s)), default=0.0)
    if end_s <= 0:
        return NOTHING
    axis, rows = Axis(0, end_s), []
    for name, seen_s in spans.items():
        bars = [stretch(axis, ends, "seen") for ends in _joined(seen_s, _FINEST_GAP * end_s)]
        rows += [tag("span", shortened(name, 24)), tag("svg", stretch(axis, (0, end_s), "grid"), *bars)]
    picture = tag("div", *rows, tag("span"), tag("svg", time_ticks(axis), height=1), kind="coverage")
    return section("Sensor coverage", picture, note="When each sensor saw anyone, in s.")


def _joined(spans_s: Floats, finest_s: float) -> list[tuple[float, float]]:
    if not len(spans_s):
        return []
    apart = spans_s[1:, 0] - spans_s[:-1, 1] > finest_s
    return list(zip(spans_s[np.r_[True, apart], 0], spans_s[np.r_[apart, True], 1], strict=True))
