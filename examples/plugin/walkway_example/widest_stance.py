"""An event detector."""

import numpy as np

from core_pkg.recording import Event
from gait_pkg.legs import Legs

MIN_LEAD_M = 0.2


class WidestStance:
    """A foot strikes when it is furthest ahead of the other."""

    def detect(self, legs: Legs) -> list[Event]:
        events = []
        for side, lead_m in (("left", legs.separation_m), ("right", -legs.separation_m)):
            ahead = np.flatnonzero(lead_m > MIN_LEAD_M)
            for stretch in np.split(ahead, np.flatnonzero(np.diff(ahead) > 3) + 1):
                if len(stretch) > 2:
                    time_s = float(legs.times_s[stretch[np.argmax(lead_m[stretch])]])
                    events.append(Event(time_s, side, "foot_strike"))
        return events
