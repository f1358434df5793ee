"""One host's clock offset, from round trips.

No message arrives before it was sent, so each round trip bounds the offset from both sides, whatever the
load. The tightest bounds are kept, and loosened with time by as much as clocks can drift.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

WARN_OFFSET_S = 0.002
MAX_DRIFT = 200e-6


@dataclass(frozen=True)
class Offset:
    """What to add to the host's stamps. The truth lies between the bounds."""

    value_s: float = 0.0
    low_s: float = -math.inf
    high_s: float = math.inf
    measured_s: float = 0.0  # On a steady clock.

    @property
    def uncertainty_s(self) -> float:
        return max(self.value_s - self.low_s, self.high_s - self.value_s)

    def updated(self, low_s: float, high_s: float, now_s: float) -> Offset:
        """With a round trip's bounds: asked minus heard, and returned minus answered."""
        if not low_s <= high_s:  # A clock was set while the probe was under way.
            return self
        slack_s = MAX_DRIFT * (now_s - self.measured_s)
        both_s = max(low_s, self.low_s - slack_s), min(high_s, self.high_s + slack_s)
        if both_s[0] <= both_s[1]:  # Otherwise a clock was set, and the past says nothing.
            low_s, high_s = both_s
        # Correct nothing that may be right, and stay put while that is possible.
        choices_s = (0.0, self.value_s, (low_s + high_s) / 2)
        return Offset(next(s for s in choices_s if low_s <= s <= high_s), low_s, high_s, now_s)
