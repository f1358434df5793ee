"""The pictures of one trial. Long trials show a stretch, so that size and time stay bounded."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from math import isfinite
from typing import TYPE_CHECKING, Any

import numpy as np

from core_pkg import body
from core_pkg import joints as j
from core_pkg.arrays import Floats
from core_pkg.skeletons import RATE_HZ
from gait_pkg.legs import legs_of
from gait_pkg.posture import TILTS, tilts_deg
from gait_pkg.results import LEFT, RIGHT, SIDES, STRIKE, Person, Step, TrialResult
from report_pkg.drawing import BLUE, GREY, ORANGE, PALE, image, label
from report_pkg.page import Picture

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

WINDOW_S = 20.0
_COLOURS = {LEFT: BLUE, RIGHT: ORANGE}
_MAX_FOOTPRINTS, _MAX_SENSORS, _COVERAGE_BINS = 24, 24, 600


def excerpt(person: Person) -> Person:
    """The person within the WINDOW_S that holds most used steps."""
    times_s = person.track.times_s
    if times_s[-1] - times_s[0] <= WINDOW_S:
        return person
    used_s = np.array([step.time_s for step in person.gait.steps if step.used] or [times_s[0]])
    counts = np.searchsorted(used_s, used_s + WINDOW_S - 2) - np.arange(len(used_s))
    start_s = max(used_s[counts.argmax()] - 1.5, times_s[0])
    events = tuple(event for event in person.gait.events if 0 <= event.time_s - start_s < WINDOW_S)
    track = person.track.between(start_s, start_s + WINDOW_S)
    return replace(person, track=track, gait=replace(person.gait, events=events))


def footprints(person: Person) -> Picture | None:
    if not person.gait.passes or not person.gait.events:  # Depth-only gait sees no feet.
        return None
    longest = max(person.gait.passes, key=lambda one: one.end_s - one.start_s)
    steps = [s for s in person.gait.steps if longest.start_s - 0.05 <= s.time_s <= longest.end_s + 0.05]
    steps = [step for step in steps if np.isfinite(step.position_m).all()][:_MAX_FOOTPRINTS]
    if len(steps) < 2:
        return None
    places_m = _along_the_walk(np.array([step.position_m for step in steps]))
    note = "From above, to scale, walking to the right. Numbers are step lengths in cm; a hollow print's "
    note += f"step is not used. Shown: {len(steps)} footfalls of the longest pass."
    note += " Positions are on the treadmill's belt." * person.gait.treadmill
    height_in = float(
        np.clip(0.7 + 9 * (np.ptp(places_m[:, 1]) + 0.7) / (np.ptp(places_m[:, 0]) + 0.6), 1.6, 4)
    )
    return Picture(
        "Footprints", image(lambda f: _draw_prints(f.subplots(), steps, places_m), height_in), note
    )


def _along_the_walk(places_m: Floats) -> Floats:
    places_m = places_m - places_m[0]
    x, y = places_m[-2:].mean(axis=0) - places_m[:2].mean(axis=0) if len(places_m) > 2 else places_m[1]
    angle = np.arctan2(y, x)
    return np.asarray(places_m @ np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]))


def _draw_prints(axes: Axes, steps: list[Step], places_m: Floats) -> None:
    from matplotlib.patches import Ellipse

    for step, (x, y) in zip(steps, places_m, strict=True):
        colour = _COLOURS.get(step.side, GREY)
        axes.add_patch(Ellipse((x, y), 0.25, 0.09, fill=step.used, color=colour))
        text = step.side[0].upper() * (step.side in SIDES)
        text += f" {100 * step.length_m:.0f}" if step.used and isfinite(step.length_m) else ""
        axes.text(
            x, y + (-0.18 if step.side == RIGHT else 0.16), text, color=colour, ha="center", va="center"
        )
    low, high = places_m.min(axis=0) - 0.33, places_m.max(axis=0) + 0.33
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal", xlabel="m", ylabel="m")


def phases(summary: Mapping[str, Any]) -> Picture | None:
    sides = [side for side in SIDES if summary.get(side, {}).get("stance_percent") is not None]

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        for row, side in enumerate(sides):
            stance, colour = summary[side]["stance_percent"], _COLOURS[side]
            axes.barh(row, [stance, 100 - stance], left=[0, stance], color=[colour, PALE])
            axes.text(stance / 2, row, f"stance {stance:.0f} %", color="white", ha="center", va="center")
            axes.text(50 + stance / 2, row, f"swing {100 - stance:.0f} %", ha="center", va="center")
        axes.set_yticks(range(len(sides)), [side.title() for side in sides])
        axes.set(xlim=(0, 100), ylim=(len(sides) - 0.5, -0.5), xlabel="% of the stride, from foot strike")

    return Picture("Phases of the gait cycle", image(draw, 1.3)) if sides else None


def traces(person: Person, start_s: float) -> Picture | None:
    """The ankles ahead of the pelvis, or the height of the body's centre where no ankle was seen."""
    track = person.track
    if len(track.times_s) < RATE_HZ / 2:
        return None
    if np.isfinite(track.positions_m[:, [j.ANKLE_LEFT, j.ANKLE_RIGHT]]).any():
        legs = legs_of(track)
        ahead_m = np.einsum("tsi,ti->st", legs.ankles_m - legs.pelvis_m[:, None], legs.forward)
        series = dict(zip(SIDES, np.where(legs.seen.T, ahead_m, np.nan), strict=True))
        title, unit = "Ankles and events", "ahead of the pelvis, m"
    else:
        series = {"unknown": body.pelvis(track.positions_m)[:, 2]}
        title, unit = "Height of the body's centre, and steps", "m"

    def draw(figure: Figure) -> None:
        axes = _time_axes(figure, person, start_s, unit)
        for side, values in series.items():
            _draw_trace(axes, person, side, values, start_s)
        if len(series) > 1:
            figure.legend(loc="outside upper right", ncols=2)

    note = "▼ foot strike, △ foot off. " if len(series) > 1 else "A step runs from one peak to the next. "
    note += "Used steps lie in the shaded stretches; a break is a gap in tracking."
    return Picture(title, image(draw, 2.4), f"{note} At most {WINDOW_S:.0f} s are shown.")


def _draw_trace(axes: Axes, person: Person, side: str, values: Floats, start_s: float) -> None:
    times_s, colour = person.track.times_s - start_s, _COLOURS.get(side, GREY)
    axes.plot(times_s, values, color=colour, label=side, linestyle="--" if side == RIGHT else "-")
    seen, events = np.isfinite(values), [event for event in person.gait.events if event.side == side]
    for strike in (True, False) if seen.any() else ():
        at_s = [event.time_s - start_s for event in events if (event.kind == STRIKE) == strike]
        heights = np.interp(at_s, times_s[seen], values[seen])
        axes.plot(at_s, heights, "v" if strike else "^", color=colour, mfc=colour if strike else "white")


def tilts(person: Person, start_s: float) -> Picture | None:
    if not person.posture or len(person.track.times_s) < RATE_HZ / 2:
        return None
    angles_deg = tilts_deg(person.track)

    def draw(figure: Figure) -> None:
        axes = _time_axes(figure, person, start_s, "degrees")
        for name, values, colour in zip(TILTS, angles_deg.T, ("#1c2530", "#009e73", "#cc79a7"), strict=True):
            axes.plot(person.track.times_s - start_s, values, color=colour, label=name)
        for limit in (-5, 5):
            axes.axhline(limit, color=GREY, linestyle=":")
        figure.legend(loc="outside upper right", ncols=3)

    note = "In the walker's own frontal plane; positive is to their left. The dotted lines are at 5°."
    return Picture("Tilts", image(draw, 2.2), note) if np.isfinite(angles_deg).any() else None


def _time_axes(figure: Figure, person: Person, start_s: float, unit: str) -> Axes:
    axes, (first_s, last_s) = figure.subplots(), person.track.times_s[[0, -1]]
    for one in person.gait.passes:
        if one.end_s > first_s and one.start_s < last_s:
            axes.axvspan(one.start_s - start_s, one.end_s - start_s, color=PALE, linewidth=0)
    axes.set(xlim=(first_s - start_s, last_s - start_s), xlabel="time, s", ylabel=unit)
    return axes


def coverage(result: TrialResult) -> Picture | None:
    spans = {
        n: np.reshape(s, (-1, 2)) - result.start_s for n, s in list(result.coverage_s.items())[:_MAX_SENSORS]
    }
    end_s = max((float(s.max()) for s in spans.values() if len(s)), default=0.0)

    def draw(figure: Figure) -> None:
        axes = figure.subplots()
        for row, seen_s in enumerate(spans.values()):
            axes.broken_barh(_bars(seen_s, end_s / _COVERAGE_BINS), (row - 0.35, 0.7), facecolors=GREY)
        axes.set_yticks(range(len(spans)), [label(name) for name in spans])
        axes.set(xlim=(0, end_s), ylim=(len(spans) - 0.5, -0.5), xlabel="time, s", ylabel="sensor")

    note = "When each sensor saw anyone."
    return Picture("Sensor coverage", image(draw, 0.7 + 0.2 * len(spans)), note) if end_s > 0 else None


def _bars(spans_s: Floats, finest_s: float) -> list[tuple[float, float]]:
    """Starts and lengths, with gaps too fine to see closed."""
    if not len(spans_s):
        return []
    apart = spans_s[1:, 0] - spans_s[:-1, 1] > finest_s
    starts, ends = spans_s[np.r_[True, apart], 0], spans_s[np.r_[apart, True], 1]
    return list(zip(starts, ends - starts, strict=True))
