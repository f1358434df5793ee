"""The Timed Up and Go, from the pelvis's height and its distance from the chair."""

from __future__ import annotations

from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np

from core_pkg import body
from core_pkg.signals import norm, smooth
from gait_pkg.protocols import Attempt, unfinished
from gait_pkg.protocols.start import rest_tick, start_of

NAME = "tug"
PHASES = ("rise", "walk_out", "turn", "walk_back", "sit")
_MIN_RISE_M, _TURN_M, _CHAIR_M, _SHORT_M = 0.15, 0.4, 0.5, 0.5
_UPRIGHT, _SEATED = 0.85, 0.05  # Shares of the rise from the seat to walking height.


@dataclass(frozen=True)
class TimedUpAndGo:
    distance_m: float = 3.0

    def __post_init__(self) -> None:
        if not 2 <= self.distance_m < inf:
            raise ValueError("distance_m is at least 2")

    def measure(self, attempt: Attempt) -> dict[str, Any]:
        if (rest := rest_tick(attempt)) is None:
            return unfinished(NAME, "the person was not seen setting off from rest")
        start_s, warnings = start_of(attempt, rest)
        pelvis_m = smooth(body.pelvis(attempt.track.positions_m), 2.0)[rest:]
        away_m, up_m = norm(pelvis_m[:, :2] - pelvis_m[0, :2]), pelvis_m[:, 2] - pelvis_m[0, 2]
        if not (far := away_m > self.distance_m - _SHORT_M).any():
            return unfinished(NAME, f"the person was not seen at the {self.distance_m:g} m mark")
        if (rise_m := np.median(up_m[far])) < _MIN_RISE_M:
            return unfinished(NAME, "the person did not start seated")
        seated = np.flatnonzero((up_m < _SEATED * rise_m) & (away_m < _CHAIR_M) & (np.cumsum(far) > 0))
        if not len(seated) or np.isnan(up_m[seated[0] - 5 : seated[0]]).any():
            return unfinished(NAME, "the person was not seen sitting down")
        end = seated[0]
        upright = np.flatnonzero(up_m[:end] > _UPRIGHT * rise_m)
        turning = np.flatnonzero(away_m[:end] > np.nanmax(away_m[:end]) - _TURN_M)
        edges = np.array([upright[0], turning[0], turning[-1], upright[-1], end])
        edges_s = [0.0, *(attempt.track.times_s[rest + edges] - start_s).tolist()]
        if np.isnan(up_m[:end]).any():
            warnings.append("the person was out of view for a while: the phases are uncertain")
        return {
            "name": NAME,
            "distance_m": self.distance_m,
            "complete": True,
            "valid": True,
            "start_s": start_s - attempt.origin_s,
            "time_s": edges_s[-1],
            "phases": {f"{name}_s": edges_s[i + 1] - edges_s[i] for i, name in enumerate(PHASES)},
            "warnings": warnings,
        }
