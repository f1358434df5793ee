"""Joint angles over the gait cycle, the figures that come from them, and their scores against norms."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from markupsafe import Markup

from gait_pkg.curves import ANGLES, CYCLE_PERCENT, Angle, Curve, Reliability
from gait_pkg.kinematics.figures import ASYMMETRY, FIGURES
from gait_pkg.results import SIDES
from gait_pkg.scores import CurveBand, Scores
from report_pkg.markup import NOTHING, counted, join, row, section, small_print, table, tag
from report_pkg.page import number
from report_pkg.sections.axes import Axis, curve, plot, ribbon, upright
from report_pkg.sections.doubts import Doubts
from report_pkg.sections.figures import Content

_CYCLE = Axis(0, 100)
_LEAST_SPAN_DEG = 20.0  # So that a degree or two of noise looks as small as it is.
_BAND_SD = 2.0
_UNITS = {"deg": ("°", 1.0, ".0f"), "m": ("cm", 100.0, ".1f")}  # Stored: shown, its factor and its digits.


def cycle_curves(curves: Mapping[str, Curve], scores: Scores | None, doubts: Doubts) -> Markup:
    shown = [angle for angle in ANGLES if angle.name in curves and curves[angle.name].sides]
    if not shown:
        return NOTHING
    bands = scores.bands if scores else {}
    cells = {angle: _cell(angle, curves[angle.name], bands.get(angle.name), doubts) for angle in shown}
    poor = [angle for angle in shown if curves[angle.name].reliability is Reliability.POOR]
    keys = [
        tag("span", f"{side}, {counted(_cycles(curves, side), 'cycle')}", kind=f"key {side}")
        for side in SIDES
    ]
    if bands:
        keys.append(tag("span", "healthy walkers, mean ± 2 SD", kind="key healthy"))
    note = "Degrees against per cent of the cycle, from one foot strike to that foot's next: mean ± SD. "
    note += "Dotted lines are where the foot lifts. “±” is the error to expect of one frame. "
    note += "Compare a fair curve only with walks before the same sensors."
    reliable = tag("div", *(cell for angle, cell in cells.items() if angle not in poor), kind="curves")
    names = "; ".join(angle.label.lower() for angle in poor)
    title = tag("summary", f"Too unreliable to interpret: {names}")
    folded = tag("details", title, tag("div", *(cells[angle] for angle in poor), kind="curves"))
    content = tag("p", *keys, kind="legend"), reliable, small_print(note), folded if poor else None
    return section(doubts.titled("Joint angles", "kinematics"), *content, name="curves")


def _cycles(curves: Mapping[str, Curve], side: str) -> int:
    return max((one.sides[side].cycles for one in curves.values() if side in one.sides), default=0)


def _cell(angle: Angle, one: Curve, band: CurveBand | None, doubts: Doubts) -> Markup:
    spreads = {side: (c.mean_deg - c.sd_deg, c.mean_deg + c.sd_deg) for side, c in one.sides.items()}
    if band is not None:
        reach_deg = _BAND_SD * band.sd_deg
        spreads = {"healthy": (band.mean_deg - reach_deg, band.mean_deg + reach_deg), **spreads}
    extremes = [
        *(c.mean_deg for c in one.sides.values()),
        *(end for ends in spreads.values() for end in ends),
    ]
    y = Axis.around(np.concatenate(extremes).tolist(), _LEAST_SPAN_DEG).upwards()
    shapes = [
        ribbon(CYCLE_PERCENT, y.percent(low), y.percent(high), name) for name, (low, high) in spreads.items()
    ]
    shapes += [curve(CYCLE_PERCENT, y.percent(c.mean_deg), side) for side, c in one.sides.items()]
    marks = [
        upright(_CYCLE, c.foot_off_percent, f"foot-off {side}")
        for side, c in one.sides.items()
        if np.isfinite(c.foot_off_percent)
    ]
    marks += [
        tag("line", y2="100%", visibility="hidden", data_cycle=s, kind=f"cursor {s}") for s in one.sides
    ]
    trust = "unreliable" if one.reliability is Reliability.POOR else one.reliability.value
    keys = [
        figure.key(side) for figure in FIGURES if figure.name.startswith(angle.name) for side in figure.parts
    ]
    caption = tag(
        "figcaption",
        tag("b", angle.label, doubts.marks(*keys)),
        tag("span", f"{trust}, ±{number(one.error_deg, '.0f')}°", kind="trust"),
        tag("small", f"Up: {angle.positive}"),
    )
    return tag("figure", caption, plot(angle.label, _CYCLE, y, shapes, marks), kind=one.reliability.value)


def movement_figures(summary: Content, scores: Scores | None, doubts: Doubts) -> Markup:
    """`summary` is the kinematic one."""
    rows = []
    for figure in FIGURES:
        keys = [figure.key(part) for part in figure.parts]
        if all(summary.get(key) is None for key in keys):
            continue
        unit, factor, spec = _UNITS[figure.unit]
        values = [join([number(summary.get(key), spec, factor), _z(scores, key)]) for key in keys[:3]]
        difference = number(summary.get(figure.key(ASYMMETRY)), f"+{spec}", factor) if figure.sided else ""
        name = join([f"{figure.label}, {unit}", doubts.marks(*keys)])
        rows.append(row([name, *(values if figure.sided else [*values, "", ""]), difference]))
    if not rows:
        return NOTHING
    note = "An unreliable curve gives no figures. A difference smaller than its curve's error says little."
    header = ["", "Both", "Left", "Right", "Left − right"]
    return section(
        doubts.titled("Movement in figures", "kinematics"),
        table(header, rows, "narrow"),
        note=note,
        name="movement",
    )


def _z(scores: Scores | None, key: str) -> Markup | None:
    score = scores.parameters.get(key) if scores else None
    if score is None:
        return None
    within = score.low <= score.value <= score.high
    return join([" ", tag("small" if within else "strong", f"(z {number(score.z, '+.1f')})")])


def profile_card(scores: Scores | None, doubts: Doubts) -> Markup:
    if scores is None or scores.gait_profile_score_deg.get("overall") is None:
        return NOTHING
    overall = number(scores.gait_profile_score_deg["overall"], ".1f")
    usual = number(scores.healthy_profile_score_deg, ".1f")
    names = ", ".join(
        angle.label.lower() for angle in ANGLES if angle.name in scores.gait_variable_scores_deg
    )
    healthy = tag("small", f"of {names}; healthy walkers score {usual}°")
    return tag(
        "div", tag("span", doubts.titled("Gait Profile Score", "norms")), tag("b", f"{overall}°"), healthy
    )


def profile(scores: Scores | None) -> Markup:
    if scores is None or not scores.gait_profile_score_deg:
        return NOTHING
    parts = {a.label: scores.gait_variable_scores_deg.get(a.name) for a in ANGLES}
    rows = [row([name, *_per_side(sides)]) for name, sides in parts.items() if sides]
    rows.append(row([tag("strong", "Gait Profile Score"), *_per_side(scores.gait_profile_score_deg)]))
    note = "Each curve's RMS distance from the healthy mean. The score rests on these curves alone, "
    note += "so it cannot be compared with scores from a marker lab."
    return section("Distance from the norms", table(["", "Left, °", "Right, °"], rows, "narrow"), note=note)


def _per_side(scores_deg: Mapping[str, float]) -> list[str]:
    return [number(scores_deg.get(side), ".1f") for side in SIDES]
