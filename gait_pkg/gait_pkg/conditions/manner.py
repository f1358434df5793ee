"""What the person did, other than walk forwards on the level: run, climb, back away or stop."""

from __future__ import annotations

import numpy as np

from core_pkg import body
from core_pkg import joints as j
from core_pkg.arrays import Bools, Floats, Ints
from core_pkg.findings import Finding, Severity
from core_pkg.signals import dot, means_between, median_present, norm, or_zero, runs
from core_pkg.skeletons import RATE_HZ
from gait_pkg import tuning
from gait_pkg.body.backwards import FEWEST_SWINGS
from gait_pkg.conditions import codes
from gait_pkg.legs import Legs

_STAIR_STEPS = (2, 3, 4)  # Two stairs take four steps when both feet are put on each.
_MOST_SPANS = 20


def running(legs: Legs, times_s: Floats) -> list[Finding]:
    """A walker vaults over the standing leg and is highest there. A runner sinks into it."""
    swings, heights_m = legs.swings, body.pelvis(legs.track.positions_m)[:, 2]
    sinks_m = (heights_m[swings.firsts] + heights_m[swings.lasts]) / 2 - heights_m[swings.middles]
    quick = swings.lasts - swings.firsts < tuning.SLOWEST_RUNNING_STEP_S * RATE_HZ
    ran = _lasting(quick & (sinks_m > tuning.SINK_M))
    # Above this speed no leg can vault, which tells even in a step or two.
    too_fast = median_present(swings.mean(legs.speed_m_s)) > legs.pendulum_m_s
    if too_fast and or_zero(sinks_m) @ (swings.lasts - swings.firsts) > 0:
        ran[:] = True
    return [codes.RUNNING.found(f"the person ran {_during(legs, ran, times_s)}")] if ran.any() else []


def backwards(legs: Legs, times_s: Floats, *, measured: bool) -> list[Finding]:
    """Such steps never count, so the figures stand if others were `measured`."""
    backed = _lasting(legs.swings.mean(legs.facing) < tuning.FACING_AWAY)
    if not backed.any():
        return []
    text = f"the person walked backwards {_during(legs, backed, times_s)}"
    return [codes.BACKWARDS.found(text, severity=Severity.CAUTION if measured else Severity.BAD)]


def climbing(legs: Legs, times_s: Floats) -> list[Finding]:
    """The standing feet and the pelvis rise or sink together: steeply for some steps, or through a walk."""
    swings, positions_m = legs.swings, legs.track.positions_m
    pelvis_m = swings.mean(body.pelvis(positions_m))
    if not np.fmax.reduce(pelvis_m[:, 2]) - np.fmin.reduce(pelvis_m[:, 2]) > tuning.STAIRS_RISE_M:
        return []
    standing = np.arange(len(swings)), 1 - swings.sides
    feet_m = swings.mean(np.where(legs.seen, positions_m[:, j.ANKLES, 2], np.nan))[standing]

    def rises(firsts: Ints | int, lasts: Ints | int) -> tuple[Floats, Floats]:
        """In metres and degrees. A lost ankle jumps alone, and so does the pelvis of someone who sits."""
        moves_m = pelvis_m[lasts] - pelvis_m[firsts]
        both_m = np.stack([moves_m[..., 2], feet_m[lasts] - feet_m[firsts]])
        rises_m = np.maximum(np.maximum(both_m.min(axis=0), -both_m.max(axis=0)), 0)
        return rises_m, np.degrees(np.arctan2(rises_m, norm(moves_m[..., :2])))

    on_stairs = np.zeros(len(swings), bool)
    for steps in _STAIR_STEPS:
        firsts = np.arange(len(swings) - steps)
        rises_m, slopes_deg = rises(firsts, firsts + steps)
        # A body that the tracker loses at the edge of its view rises once. Stairs go on rising.
        middles = firsts + steps // 2
        twice = np.minimum(rises(firsts, middles)[0], rises(middles, firsts + steps)[0]) > rises_m / 5
        for first in firsts[twice & (rises_m > tuning.STAIRS_RISE_M) & (slopes_deg > tuning.STAIRS_DEG)]:
            on_stairs[first : first + steps + 1] = True
    if on_stairs.any():
        height_m, when = np.ptp(feet_m[on_stairs & np.isfinite(feet_m)]), _during(legs, on_stairs, times_s)
        return [codes.STAIRS.found(f"the person went up or down {height_m:.2f} m of stairs {when}")]

    for walk in swings.walks(legs.forward):
        inner = int(walk.stop - walk.start > FEWEST_SWINGS + 1)  # The outermost swings are seen worst.
        rise_m, slope_deg = rises(walk.start + inner, walk.stop - 1 - inner)
        if rise_m > tuning.STAIRS_RISE_M and slope_deg > tuning.SLOPE_DEG:
            text = f"the path slopes by {slope_deg:.0f}°, which shortens the steps; is z up?"
            return [codes.SLOPING_PATH.found(text)]
    return []


def pauses(legs: Legs, times_s: Floats) -> list[Finding]:
    """Those in which the walker stayed upright and in view."""
    if not legs.pauses.any():
        return []
    swings, heights_m = legs.swings, body.pelvis(legs.track.positions_m)[:, 2]
    starts, ends = swings.lasts[:-1], swings.firsts[1:]
    upright = heights_m > median_present(swings.mean(heights_m)) - tuning.SEATED_LEGS * legs.length_m
    stood = legs.pauses & (means_between(upright.astype(float), starts, ends) > tuning.MOSTLY)
    directions = legs.forward[swings.middles]
    straight_on = dot(directions[:-1], directions[1:]) > 0.5

    findings = []
    if (froze := stood & straight_on).any():
        when = _spans(times_s[starts[froze]], times_s[ends[froze]])
        total_s = (ends - starts)[froze].sum() / RATE_HZ
        findings.append(codes.PAUSE.found(f"the walker stopped or froze {when} ({total_s:.1f} s in all)"))
    if (turned := stood & ~straight_on).any():
        when = _spans(times_s[starts[turned]], times_s[ends[turned]])
        findings.append(codes.STOP_AT_TURN.found(f"the walker stood still at a turn {when}"))
    return findings


def _lasting(swings: Bools) -> Bools:
    """Those of the chosen swings that come several in a row."""
    lasting = np.zeros(len(swings), bool)
    for first, stop in runs(swings).tolist():
        lasting[first:stop] = stop - first >= FEWEST_SWINGS
    return lasting


def _during(legs: Legs, chosen: Bools, times_s: Floats) -> str:
    firsts, stops = runs(chosen).T
    return _spans(times_s[legs.swings.firsts[firsts]], times_s[legs.swings.lasts[stops - 1]])


def _spans(starts_s: Floats, ends_s: Floats) -> str:
    texts = [f"from {start_s:.1f} to {end_s:.1f} s" for start_s, end_s in zip(starts_s, ends_s, strict=True)]
    if len(texts) > _MOST_SPANS:
        texts[_MOST_SPANS:] = [f"and {len(texts) - _MOST_SPANS} more times"]
    return ", ".join(texts)
