"""Where each foot stood."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.recording import Event
from gait_pkg.legs import Legs
from gait_pkg.results import SIDES, STRIKE

# As shares of the step that follows. Earlier the foot still settles; later the other leg hides it.
FLAT_FOOT = (0.15, 0.6)
_LONGEST_STEP_S = 1.0


def locate(legs: Legs, events: Sequence[Event]) -> Floats:
    """[strike, xy]: the median of the ankle while the foot is flat."""
    strikes = [event for event in events if event.kind == STRIKE]
    gaps_s = np.minimum(np.diff([strike.time_s for strike in strikes]), _LONGEST_STEP_S).tolist()
    places = [
        median_place(
            legs, strike.side, strike.time_s + FLAT_FOOT[0] * gap_s, strike.time_s + FLAT_FOOT[1] * gap_s
        )
        for strike, gap_s in zip(strikes, [*gaps_s, *(gaps_s[-1:] or [0.5])], strict=False)
    ]
    return np.array(places).reshape(-1, 2)


def median_place(legs: Legs, side: str, start_s: float, end_s: float) -> Floats:
    span, foot = slice(legs.index(start_s), legs.index(end_s) + 1), SIDES.index(side)
    points_m = np.sort(legs.ankles_m[span, foot][legs.seen[span, foot]], axis=0)
    if len(points_m) < 2:
        return np.full(2, np.nan)
    return np.asarray((points_m[(len(points_m) - 1) // 2] + points_m[len(points_m) // 2]) / 2)
