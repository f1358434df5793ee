"""From events and footfalls to steps and strides."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from math import isnan, nan

import numpy as np

from core_pkg.arrays import Floats, Ints
from core_pkg.recording import Event
from core_pkg.signals import cross, dot, mean_present, or_zero, unit
from gait_pkg import tuning
from gait_pkg.body.neighbours import LATER, neighbours_by_side
from gait_pkg.legs import Legs
from gait_pkg.results import OFF, SIDES, STRIKE, Reason, Step
from gait_pkg.steps import pace, screening
from gait_pkg.steps.footfalls import Footfalls

HEADING_REACH = LATER  # Steps on either side that set a step's line of progression.


def measure_steps(legs: Legs, events: Sequence[Event], footfalls: Footfalls) -> list[Step]:
    """A step for each strike."""
    strikes = [event for event in events if event.kind == STRIKE]
    if not strikes:
        return []
    strikes_s = np.array([strike.time_s for strike in strikes])
    strides_m_s = pace.stride_velocities_m_s(legs, strikes_s)
    interruptions = pace.interruptions(legs, strikes_s, strides_m_s)
    faults = screening.tracking_faults(legs, strikes, footfalls)
    reasons = [interruption or fault for interruption, fault in zip(interruptions, faults, strict=True)]
    reasons = pace.with_starts_and_stops(strikes_s, footfalls.places_m, strides_m_s, reasons)

    steps = _steps(legs, strikes, footfalls, reasons)
    offs_s = {side: [e.time_s for e in events if (e.kind, e.side) == (OFF, side)] for side in SIDES}
    for i in range(1, len(steps)):
        if steps[i].used and steps[i - 1].used:
            steps[i] = _with_stride(steps[i], steps[i - 1], offs_s)
    return steps


def _steps(
    legs: Legs, strikes: Sequence[Event], footfalls: Footfalls, reasons: Sequence[Reason]
) -> list[Step]:
    strikes_s = np.array([strike.time_s for strike in strikes])
    sides = np.array([SIDES.index(strike.side) for strike in strikes])
    headings = _headings(legs.forward[legs.indices(strikes_s)], footfalls.places_m, reasons)
    offsets_m = np.diff(footfalls.places_m, axis=0, prepend=np.nan)
    lengths_m = dot(offsets_m, headings)
    if footfalls.fitted:
        used_m = np.where([not reason for reason in reasons], lengths_m, nan)
        lengths_m += _lacking_m(legs.pelvis_at_m(strikes_s), headings, used_m, sides)
    widths_m = cross(headings, offsets_m) * (nan if legs.setting.flat else 1 - 2 * sides)
    errors = _step_errors(legs, strikes_s, sides, footfalls).tolist()

    steps = []
    rows = np.column_stack([footfalls.places_m, np.arctan2(*headings.T[::-1]), lengths_m, widths_m]).tolist()
    for i, (strike, reason, row) in enumerate(zip(strikes, reasons, rows, strict=True)):
        x_m, y_m, heading_rad, length_m, width_m = row
        if reason in (Reason.FIRST, Reason.SAME_FOOT) or isnan(heading_rad):
            steps.append(
                Step(strike.time_s, strike.side, (x_m, y_m), heading_rad, reason=reason or Reason.GAP)
            )
            continue
        length_sd_m, width_sd_m, duration_sd_s = errors[i - 1]
        step = Step(
            strike.time_s,
            strike.side,
            (x_m, y_m),
            heading_rad,
            length_m=length_m,
            width_m=abs(width_m),
            signed_width_m=width_m,
            duration_s=strike.time_s - strikes[i - 1].time_s,
            length_sd_m=length_sd_m,
            width_sd_m=width_sd_m,
            duration_sd_s=duration_sd_s,
            reason=reason,
        )
        steps.append(step)
    return steps


def _lacking_m(pelvis_m: Floats, headings: Floats, lengths_m: Floats, sides: Ints) -> Floats:
    """[step]: by how much the steps around each fall short of the pelvis's travel between their strikes.

    Standing feet creep or slide, each tracker's in its own way, and the pelvis does not. So the footfalls
    only divide a stride into its steps.
    """
    travels_m = dot(np.diff(pelvis_m, axis=0, prepend=np.nan), headings)
    by_side_m = mean_present(neighbours_by_side(travels_m - lengths_m, sides), axis=0)
    lacking_m = or_zero(mean_present(by_side_m, axis=1))
    # The pelvis errs a little too, as where one sensor takes over from another.
    belief = lacking_m**2 / (lacking_m**2 + tuning.PELVIS_ERROR_M**2)
    return np.asarray(tuning.PELVIS_SHARE * belief * lacking_m)


def _step_errors(legs: Legs, strikes_s: Floats, sides: Ints, footfalls: Footfalls) -> Floats:
    """[strike after the first, (length, width, duration)]: the SDs of the errors at both ends together."""
    speeds_m_s = np.fmax(legs.speed_m_s[legs.indices(strikes_s)], tuning.MOVING_M_S)
    from_noise_s = np.hypot(footfalls.errors_m[:, 0], legs.noise_m) / speeds_m_s
    from_gaps_s = tuning.UNSEEN_STRIKE_S * screening.unseen_share(legs, sides, strikes_s)
    errors = np.column_stack([footfalls.errors_m, np.hypot(from_noise_s, from_gaps_s)])
    step_errors = np.hypot(errors[1:], errors[:-1])
    if legs.origin_m.any():
        from_ground_m = tuning.GROUND_SPEED_ERROR * speeds_m_s[1:] * np.diff(strikes_s)
        step_errors[:, 0] = np.hypot(step_errors[:, 0], from_ground_m)
    return np.asarray(step_errors)


def _headings(travel: Floats, places_m: Floats, reasons: Sequence[Reason]) -> Floats:
    """[step, xy]: from the middle of an earlier step to that of a later one, or else the `travel`."""

    def steady(k: int) -> bool:
        return 0 < k < len(reasons) and not reasons[k]

    spans = []
    for i in range(len(reasons)):
        first = last = i
        while steady(i) and i - first < HEADING_REACH and steady(first - 1):
            first -= 1
        while steady(i) and last - i < HEADING_REACH and steady(last + 1):
            last += 1
        spans.append((first, last))
    firsts, lasts = np.array(spans).T
    progress_m = places_m[lasts] + places_m[lasts - 1] - places_m[firsts] - places_m[firsts - 1]
    return np.where((lasts > firsts)[:, None], unit(progress_m), travel)


def _with_stride(step: Step, before: Step, offs_s: dict[str, list[float]]) -> Step:
    """The stride runs: own strike, other foot off, other strike, own off, own strike."""
    start_s = before.time_s - before.duration_s
    length_m = step.length_m + before.length_m
    other_off_s = _only(offs_s[before.side], start_s, before.time_s)
    own_off_s = _only(offs_s[step.side], before.time_s, step.time_s)
    lifted_early = not isnan(_only(offs_s[step.side], start_s, before.time_s))
    if lifted_early and not isnan(own_off_s):  # It cannot lift twice in one stride.
        return replace(step, reason=Reason.MISORDERED)
    return replace(
        step,
        stride_length_m=length_m,
        stride_time_s=step.time_s - start_s,
        stride_speed_m_s=length_m / (step.time_s - start_s),
        stance_s=own_off_s - start_s,
        swing_s=step.time_s - own_off_s,
        single_support_s=before.time_s - other_off_s,
        double_support_s=other_off_s - start_s + own_off_s - before.time_s,
    )


def _only(times_s: list[float], start_s: float, end_s: float) -> float:
    """The one time between these two, or NaN if there is none or more."""
    first, end = bisect_right(times_s, start_s), bisect_right(times_s, end_s)
    return times_s[first] if end - first == 1 else nan
