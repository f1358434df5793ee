"""Where each foot stood."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.recording import Event
from core_pkg.signals import dot, median_present
from core_pkg.skeletons import RATE_HZ
from gait_pkg.legs import Legs
from gait_pkg.results import SIDES, STRIKE

# As shares of the step that follows. Earlier the foot still settles; later the other leg hides it.
FLAT_FOOT = (0.15, 0.6)
TOE_SHARE = 0.5
_MAX_TOE_CORRECTION_M = 0.025
_LONGEST_STEP_S = 1.0


def locate(legs: Legs, events: Sequence[Event]) -> Floats:
    """[strike, xy] of the ankle while the foot is flat.

    A tracker's ankle creeps forwards with the shin, but its toe stays put, so the toe corrects the
    place along the walk. Across it, the toe would add the angle of the foot to the step's width.
    """
    strikes = [event for event in events if event.kind == STRIKE]
    if not strikes:
        return np.zeros((0, 2))
    times_s, sides = np.array([s.time_s for s in strikes]), [s.side for s in strikes]
    gaps_s = np.minimum(np.diff(times_s), _LONGEST_STEP_S)
    gaps_s = np.append(gaps_s, gaps_s[-1] if len(gaps_s) else 0.5)
    ankles_m, toes_m = median_places(
        legs, sides, times_s + FLAT_FOOT[0] * gaps_s, times_s + FLAT_FOOT[1] * gaps_s
    )
    forward = legs.forward[[legs.index(time_s) for time_s in times_s]]
    feet_m = dot(toes_m - ankles_m, forward)
    correction_m = np.nan_to_num(TOE_SHARE * (feet_m - median_present(feet_m)))
    return np.asarray(
        ankles_m + forward * np.clip(correction_m, -_MAX_TOE_CORRECTION_M, _MAX_TOE_CORRECTION_M)[:, None]
    )


def median_places(
    legs: Legs, sides: Sequence[str], starts_s: Floats, ends_s: Floats
) -> tuple[Floats, Floats]:
    """[span, xy] of the ankle and of the toe; NaN where the foot was seen in fewer than two frames."""
    starts, ends = (np.rint((t - legs.times_s[0]) * RATE_HZ).astype(np.int64) for t in (starts_s, ends_s))
    samples = starts + np.arange(max((ends - starts).max(initial=0), 1) + 1)[:, None]
    inside = (samples <= ends) & (samples >= 0) & (samples < len(legs.times_s))
    at = samples * inside, np.array([SIDES.index(side) for side in sides], np.int64)
    seen = inside & legs.seen[at]
    seen &= seen.sum(axis=0) >= 2
    ankles_m, toes_m = (
        median_present(np.where(seen[..., None], p[at], np.nan)) for p in (legs.ankles_m, legs.toes_m)
    )
    return ankles_m, toes_m
