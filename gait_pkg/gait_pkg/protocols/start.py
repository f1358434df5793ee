"""When a walk test starts."""

from __future__ import annotations

import numpy as np

from core_pkg import body
from core_pkg.signals import norm, slope, smooth
from core_pkg.skeletons import RATE_HZ
from gait_pkg.protocols import Attempt

NO_CUE = "no cue was recorded: timed from the start of movement, without the reaction time"
_MOVED_M, _STILL_M_S, _STILL_TICKS = 0.3, 0.1, 3


def rest_tick(attempt: Attempt) -> int | None:
    """The last sample at rest before the person sets off; None if that was not seen."""
    times_s, pelvis_m = attempt.track.times_s, body.pelvis(attempt.track.positions_m)
    first = 0 if attempt.cue_s is None else int(np.searchsorted(times_s, attempt.cue_s - 0.5))
    seen = first + np.flatnonzero(np.isfinite(pelvis_m[first:, 0]))
    if not len(seen) or (attempt.cue_s is not None and times_s[seen[0]] > attempt.cue_s + 0.2):
        return None
    moved = seen[norm(pelvis_m[seen] - pelvis_m[seen[0]]) > _MOVED_M]
    if not len(moved):
        return None
    before = seen[seen < moved[0]]
    still = before[norm(slope(smooth(pelvis_m, 2.0)))[before] * RATE_HZ < _STILL_M_S]
    return int(still[-1]) if len(still) >= _STILL_TICKS else None


def start_of(attempt: Attempt, rest: int | None) -> tuple[float, list[str]]:
    """The time, which needs a cue or a rest, and what to know about it."""
    rest_s = np.inf if rest is None else float(attempt.track.times_s[rest])
    if attempt.cue_s is None:
        return rest_s, [NO_CUE]
    return attempt.cue_s, ["the person moved before the cue"] if rest_s < attempt.cue_s - 0.2 else []
