"""Where a leg's joints were while its foot stood."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from core_pkg.arrays import Floats
from core_pkg.skeletons import RATE_HZ
from gait_pkg.legs import Legs
from gait_pkg.results import SIDES


def stance_samples(legs: Legs, sides: Sequence[str], starts_s: Floats, ends_s: Floats) -> Floats:
    """[frame, span, (ankle, toe, knee), xy]; all NaN for a foot that was seen in fewer than two frames."""
    starts, ends = (np.rint((t - legs.times_s[0]) * RATE_HZ).astype(np.int64) for t in (starts_s, ends_s))
    samples = starts + np.arange(max((ends - starts).max(initial=0), 1) + 1)[:, None]
    inside = (samples <= ends) & (samples >= 0) & (samples < len(legs.times_s))
    at = samples * inside, np.array([SIDES.index(side) for side in sides], np.int64)
    seen = inside & legs.seen[at]
    seen &= seen.sum(axis=0) >= 2
    return np.where(
        seen[..., None, None], np.stack([legs.ankles_m[at], legs.toes_m[at], legs.knees_m[at]], 2), np.nan
    )
